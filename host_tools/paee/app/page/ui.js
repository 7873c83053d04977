// The parts that the screens are made of.

import { byId, html, show, svg } from "./format.js";
import { asProblem } from "./problems.js";

const TOAST_MS = 8000;
const ICONS = {
  today: "M12 3a9 9 0 1 1-9 9M12 8v4l3 2",
  trends: "M5 20v-7M12 20V4M19 20V9",
  sync: "M4 11a8 8 0 0 1 14.5-3.5M19 3v5h-5M20 13a8 8 0 0 1-14.5 3.5M5 21v-5h5",
  workouts: "M2 12h5l3-8 4 16 3-8h5",
  settings: "M4 7h9M19 7h1M4 17h1M11 17h9M16 4a3 3 0 1 0 .01 0M8 14a3 3 0 1 0 .01 0",
  earlier: "m14 6-6 6 6 6",
  later: "m10 6 6 6-6 6",
  battery: "M4 7h13a2 2 0 0 1 2 2v6a2 2 0 0 1-2 2H4a2 2 0 0 1-2-2V9a2 2 0 0 1 2-2M22 11v2",
  share: "M12 15V3M8 7l4-4 4 4M5 12v8h14v-8",
};

/** @typedef {{title: string, nodes: (Node | string)[], draw?: () => void}} Screen `draw` runs once the nodes are on the page. */

/** @param {keyof typeof ICONS} name */
export const icon = (name) => svg("svg", { class: "icon", viewBox: "0 0 24 24", "aria-hidden": true }, svg("path", { d: ICONS[name] }));

export const aside = (...children) => html("p", { class: "aside" }, ...children);
export const note = (...children) => html("div", { class: "note" }, ...children);
export const card = (title, ...children) => html("section", { class: "card" }, title && html("h2", {}, title), ...children);
export const rows = (...children) => html("div", { class: "rows" }, ...children);

/** Draw the screen again, here and in the app's other tabs. */
export const refresh = () => dispatchEvent(new Event("datachange"));

/**
 * Run something that the wearer asked for. If it fails, say why, and offer to try again.
 * @param {() => unknown} work
 */
export async function attempt(work) {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (error instanceof DOMException && error.name === "AbortError") return; // the wearer cancelled
      const { title, message, canRetry } = asProblem(error);
      if (!(await sheet(title, [html("p", {}, message)], { submit: canRetry ? "Try again" : "", cancel: "Close", isAlert: true }))) return;
    }
  }
}

/**
 * @param {string} label
 * @param {() => unknown} work
 */
export function button(label, work, kind = "") {
  return html("button", { type: "button", class: `button ${kind}`, onclick: () => attempt(work) }, label);
}

/**
 * A line of a list, which is a link, a button or only text.
 * @param {{label: string, detail?: string, value?: string, colour?: string, href?: string, work?: () => unknown, kind?: string}} row
 */
export function row({ label, detail, value, colour, href, work, kind = "" }) {
  return html(
    href ? "a" : work ? "button" : "div",
    { class: `row ${kind}`, href, onclick: work && (() => attempt(work)) },
    colour ? html("i", { class: "swatch", style: `background:${colour}` }) : "",
    html("span", {}, label, detail ? html("small", {}, detail) : ""),
    value ? html("b", {}, value) : "",
    href || work ? icon("later") : "",
  );
}

/** @param {Record<string, string>} figures By their labels. */
export function tiles(figures) {
  const pairs = Object.entries(figures).map(([label, value]) => html("div", {}, html("dt", {}, label), html("dd", {}, value)));
  return html("dl", { class: pairs.length % 3 ? "tiles two" : "tiles" }, ...pairs);
}

/**
 * A heading between two arrows. An arrow with no address is disabled.
 * @param {string} title
 * @param {string} noun
 * @param {{earlier?: string, later?: string}} addresses
 */
export function pager(title, noun, addresses) {
  const arrow = (way, label) => {
    const go = () => location.replace(addresses[way]);
    return html("button", { id: way, class: "round", "aria-label": `${label} ${noun}`, disabled: addresses[way] ? null : "", onclick: go }, icon(way));
  };
  return html("div", { class: "between pager" }, arrow("earlier", "Earlier"), html("h2", { "aria-live": "polite" }, title), arrow("later", "Later"));
}

/**
 * Show a form at the bottom of the screen. Resolve to its values, or to null if it is dismissed.
 * @param {string} title
 * @param {(Node | string)[]} children
 * @returns {Promise<Record<string, string> | null>}
 */
export function sheet(title, children, { submit = "OK", cancel = "Cancel", isAlert = false, isDanger = false } = {}) {
  const actions = html(
    "div",
    { class: "pair actions" },
    html("button", { type: "button", class: "button", onclick: () => dialog.close() }, cancel),
    submit && html("button", { class: isDanger ? "button danger" : "button primary", value: "submit" }, submit),
  );
  const form = html("form", { method: "dialog" }, ...children, actions);
  const heading = html("h2", { tabindex: -1, autofocus: "" }, title);
  const dialog = html("dialog", { class: "sheet", role: isAlert ? "alertdialog" : null, "aria-label": title }, heading, form);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      const values = [...new FormData(form)].map(([name, value]) => [name, String(value)]);
      dialog.remove();
      resolve(dialog.returnValue ? Object.fromEntries(values) : null);
    };
  });
}

let toastTimer = 0;

/**
 * Say briefly that something is done. With no text, take the last message away.
 * @param {() => unknown} [undo]
 */
export function toast(text = "", undo) {
  clearTimeout(toastTimer);
  const undoButton = undo ? html("button", { onclick: () => attempt(undo) }, "Undo") : "";
  show("toast", text && html("div", { class: "bubble" }, html("p", {}, text), undoButton));
  toastTimer = setTimeout(() => show("toast"), TOAST_MS);
}

/**
 * Show what the app is busy with. With no text, it is no longer busy.
 * @param {number} [share] From 0 to 1, if it is known.
 */
export function progress(text = "", share) {
  if (text) toast();
  byId("progress").hidden = !text;
  document.body.classList.toggle("busy", Boolean(text));
  if (byId("progress-text").textContent !== text) show("progress-text", text);
  if (share === undefined) byId("progress-bar").removeAttribute("value");
  else byId("progress-bar").setAttribute("value", String(share));
}
