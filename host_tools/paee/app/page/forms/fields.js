// The fields that the forms are made of.

import { html } from "../format.js";

/**
 * @param {string} label
 * @param {import("../format.js").Attributes} attributes
 */
export const field = (label, attributes) => html("label", { class: "field" }, label, html("input", { required: "", ...attributes }));

/**
 * @param {string} label
 * @param {string} name
 * @param {number | undefined} value
 * @param {number[]} limits The lowest and the highest value.
 */
export function numberField(label, name, value, [min, max], { step = 1, isOptional = false } = {}) {
  const inputmode = min < 0 ? null : step < 1 ? "decimal" : "numeric";
  return field(label, { type: "number", name, value, min, max, step, inputmode, required: isOptional ? null : "" });
}

/**
 * @param {string} legend
 * @param {string} name
 * @param {[value: string | number, ...label: (Node | string)[]][]} options
 * @param {string | number | undefined} chosen
 */
export function radios(legend, name, options, chosen, kind = "segmented") {
  const labels = options.map(([value, ...label]) => {
    const input = html("input", { type: "radio", name, value, required: "", checked: value === chosen ? "" : null });
    return html("label", {}, input, html("span", { class: "option" }, ...label));
  });
  return html("fieldset", {}, html("legend", {}, legend), html("div", { class: kind }, ...labels));
}

/**
 * @param {string} label
 * @param {string} detail
 * @param {string} name
 * @param {number} value
 */
export function checkbox(label, detail, name, value) {
  const input = html("input", { type: "checkbox", name, value: 1, checked: value ? "" : null });
  return html("label", { class: "row" }, html("span", {}, label, html("small", {}, detail)), input);
}

/**
 * @param {import("../history.js").Activity[]} activities
 * @param {string | undefined} chosen An activity's name.
 */
export function activityRadios(activities, chosen) {
  const swatch = (colour) => html("i", { class: "swatch", style: `background:${colour}` });
  return radios("Activity", "activity", activities.map((each) => [each.name, swatch(each.colour), each.label]), chosen, "options");
}

/** @param {string} text A time input's value. */
export function secondsOf(text) {
  const [hours, minutes] = text.split(":").map(Number);
  return hours * 3600 + minutes * 60;
}
