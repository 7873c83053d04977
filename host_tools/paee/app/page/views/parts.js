// The cards that several screens have.

import { ActivityCharts, byActivity } from "../activities.js";
import { dayName } from "../clock.js";
import { CONSTANTS } from "../constants.js";
import { EnergyUnit, duration, html, svg, timeOfDay } from "../format.js";
import { card, icon, row } from "../ui.js";

/**
 * @typedef {import("../history.js").Unit} Unit
 * @typedef {import("../summaries.js").Summary} Summary
 */

export const UNKNOWN = "–";

const FAULTS = {
  FAULT_NOT_CALIBRATED: "The unit is not calibrated, so it logs movement but no energy. Ask its maker.",
  FAULT_DAMAGED_SET: "The unit's calibration is damaged. Ask its maker.",
  FAULT_NO_PROFILE: "The unit needs your weight and height to work out energy. Sync, and answer the questions.",
  FAULT_CLOCK_UNSET: "The unit's clock is not set. Sync to set it.",
  FAULT_SENSOR: "The unit's motion sensor does not work. Restart the unit.",
  FAULT_LOW_BATTERY: "The unit's battery is low. Charge it.",
  FAULT_STORAGE: "The unit could not save its data. Restart it.",
  FAULT_SAFE_MODE: "The unit is in safe mode after several crashes. Restart it, and tell its maker if this comes back.",
  FAULT_NEWER_DATA: "The unit holds data from a later release. It needs an update.",
  FAULT_ROLLED_BACK: "An update did not work, so the unit went back to what it had. Tell its maker.",
};

/** @param {Unit} unit */
export function faultsOf({ status }) {
  const found = Object.entries(CONSTANTS.faults).filter(([name, bit]) => name.startsWith("FAULT_") && bit & (status?.faults ?? 0));
  return found.map(([name]) => FAULTS[name] ?? "The unit has a fault. Its Status page says more.");
}

/** @param {number} percent */
function battery(percent) {
  const outline = icon("battery");
  outline.append(svg("rect", { x: 4.5, y: 9.5, width: 0.12 * percent, height: 5, fill: "currentColor", stroke: "none" }));
  return outline;
}

/**
 * @param {string} title
 * @param {Unit} unit
 */
export function header(title, { status, serial }) {
  const text = status ? `${status.battery_percent}%` : serial;
  const label = `Unit ${serial}${status ? `, battery ${text}` : ""}`;
  const chip = html("a", { class: "chip", href: "#settings", "aria-label": label }, status ? battery(status.battery_percent) : "", text);
  return html("header", {}, html("h1", { id: "title", tabindex: -1 }, title), chip);
}

/** Read a day's number from the address. */
export const dayFrom = (text, otherwise) => (/^-?\d{1,5}$/.test(text ?? "") ? Number(text) : otherwise);

/** The activities of some days, numbered as the shared charts need them. */
export class Figures extends ActivityCharts {
  /**
   * @param {Unit} unit
   * @param {Summary[]} days
   */
  constructor(unit, days) {
    const byName = Object.assign(Object.create(null), ...days.map((day) => day.activities));
    const all = Object.values(byName).sort((a, b) => a.id - b.id);
    super(all.map(({ label, colour }) => ({ name: label, colour })), new EnergyUnit(Boolean(unit.decoded.settings.kilojoules)));
    this.index = new Map(all.map(({ name }, at) => [name, at]));
    this.goalCal = unit.decoded.settings.goal_kcal * 1000;
  }

  /** @param {string} name */
  indexOf = (name) => Number(this.index.get(name));

  /** @param {number | null} cal */
  energy = (cal) => (cal === null ? UNKNOWN : `${this.unit.text(cal)} ${this.unit.name}`);

  /** @param {Summary[]} days */
  rowsOf(days) {
    return byActivity(days.flatMap((day) => day.amounts.map(([name, ...amount]) => [this.indexOf(name), ...amount])));
  }

  /** @param {import("../activities.js").Row[]} rows */
  amountsCard(rows) {
    const lines = rows.map(({ activity, seconds, cal, unknownS }) => {
      const figures = [html("span", { class: "aside" }, duration(seconds)), html("b", {}, this.energy(unknownS < seconds ? cal : null))];
      const bar = cal ? html("i", { class: "bar", style: `width:${(100 * cal) / rows[0].cal}%;background:${this.colour(activity)}` }) : "";
      return html("li", {}, html("p", {}, this.named(activity), ...figures), bar);
    });
    return rows.length ? card("By activity", html("ul", { id: "amounts", class: "amounts" }, ...lines)) : "";
  }

  /**
   * @param {import("../summaries.js").Workout} workout
   * @param {() => unknown} open
   */
  workoutRow({ day, activity, fromS, seconds, cal }, open) {
    const { name, colour } = this.activities[this.indexOf(activity)];
    return row({ label: name, detail: `${dayName(day)}, ${timeOfDay(fromS)} · ${duration(seconds)}`, value: this.energy(cal), colour, work: open });
  }
}
