// Charts of energy by activity. The report and the phone app share this file.

import { AXIS_PX, chartWidth, drawBars, drawRing } from "./charts.js";
import { duration, html, number, sum } from "./format.js";

export const FULL_DAY_H = 10; // of wear, the usual rule for a valid day in accelerometer studies

/**
 * @typedef {{name: string, colour: string}} Activity
 * @typedef {{activity: number, seconds: number, cal: number, unknownS: number, correctedS: number}} Row
 *   `activity` indexes a list of Activity. `unknownS` is time whose energy is not known.
 * @typedef {object} DayProfile
 * @property {number} fromS The start of the chart, after local midnight.
 * @property {number} toS
 * @property {number[][]} parts Each is a segment: its start in ms after that midnight, its activity,
 *   its duration in ms, small calories, and the sum of the marks UNKNOWN and CORRECTED.
 */

/**
 * Add up rows by activity, with the most energy first.
 * @param {number[][]} rows Each holds an activity, seconds and small calories, and may go on with
 *   the seconds of unknown energy and the seconds that were corrected.
 * @returns {Row[]}
 */
export function byActivity(rows) {
  const totals = new Map();
  for (const [activity, seconds, cal, unknownS = 0, correctedS = 0] of rows) {
    const total = totals.get(activity) ?? { activity, seconds: 0, cal: 0, unknownS: 0, correctedS: 0 };
    total.seconds += seconds;
    total.cal += cal;
    total.unknownS += unknownS;
    total.correctedS += correctedS;
    totals.set(activity, total);
  }
  return [...totals.values()].sort((a, b) => b.cal - a.cal || b.seconds - a.seconds);
}

const [UNKNOWN, CORRECTED] = [1, 2];

/**
 * Share segments out among columns by time. An hour that came twice shares its columns.
 * @param {number[][]} parts
 * @param {number} fromS
 * @param {number} columnS
 * @param {number} count
 */
function inColumns(parts, fromS, columnS, count) {
  /** @type {number[][][]} */
  const groups = Array.from({ length: count }, () => []);
  const columnMs = columnS * 1000;
  for (const [sinceMidnightMs, activity, durationMs, cal, marks] of parts) {
    const startMs = sinceMidnightMs - fromS * 1000;
    const endMs = startMs + durationMs;
    for (let at = Math.floor(startMs / columnMs); durationMs && at * columnMs < endMs; at++) {
      const ms = Math.min(endMs, (at + 1) * columnMs) - Math.max(startMs, at * columnMs);
      const marked = (mark) => (marks & mark ? ms / 1000 : 0);
      groups[Math.min(at, count - 1)].push([activity, ms / 1000, (cal * ms) / durationMs, marked(UNKNOWN), marked(CORRECTED)]);
    }
  }
  return groups;
}

export class ActivityCharts {
  /**
   * @param {Activity[]} activities
   * @param {import("./format.js").EnergyUnit} unit
   */
  constructor(activities, unit) {
    this.activities = activities;
    this.unit = unit;
  }

  /** @param {number} activity */
  colour = (activity) => this.activities[activity].colour;

  /** @param {number} activity */
  named = (activity) => {
    const { name, colour } = this.activities[activity];
    return html("span", {}, html("i", { class: "swatch", style: `background:${colour}` }), name);
  };

  /** @param {Row[]} rows */
  legendItems(rows) {
    return [...rows].sort((a, b) => a.activity - b.activity).map((row) => html("li", {}, this.named(row.activity)));
  }

  /**
   * @param {Row[]} rows
   * @param {(cal: number) => number} value
   */
  stacked(rows, value = this.unit.value) {
    const ordered = [...rows].sort((a, b) => a.activity - b.activity);
    return ordered.map((row) => ({ colour: this.colour(row.activity), value: value(row.cal) }));
  }

  /** @param {Row[]} rows */
  tipLines(rows) {
    const { text, name } = this.unit;
    const energy = (row) => (row.unknownS && row.unknownS >= row.seconds ? "not known" : `${text(row.cal)} ${name}`);
    const figures = (row) => `${duration(row.seconds)} · ${energy(row)}${row.correctedS ? " · corrected" : ""}`;
    return rows.slice(0, 6).map((row) => [this.named(row.activity), figures(row)]);
  }

  /**
   * @param {string} id
   * @param {Row[]} rows
   * @param {number} goalCal
   */
  drawRing(id, rows, goalCal) {
    drawRing(id, rows.filter((row) => row.cal).map((row) => ({ colour: this.colour(row.activity), value: row.cal })), goalCal);
  }

  /**
   * Draw the rate of energy through one day.
   * @param {string} id
   * @param {DayProfile} profile
   * @param {(sinceMidnightS: number, withSeconds?: boolean) => string} clock
   * @param {(fromS: number, toS: number) => void} [pick] Called when a measured column is picked.
   */
  drawProfile(id, { fromS: firstS, toS, parts }, clock, pick) {
    const widthPx = chartWidth(id) - AXIS_PX;
    const binS = [5, 10, 15, 30, 60].find((s) => toS - firstS <= s * 288) ?? 300;
    const fromS = firstS - (firstS % binS);
    const count = Math.max(1, Math.ceil((toS - fromS) / binS));
    const joined = [1, 2, 3, 4, 6].find((bins) => (widthPx * bins) / count >= 2.7) ?? 12;
    const columnS = binS * joined;
    const columns = inColumns(parts, fromS, columnS, Math.ceil(count / joined)).map((group, at) => {
      const rows = byActivity(group);
      const minutes = sum(rows, (row) => row.seconds - row.unknownS) / 60;
      const rate = (cal) => (minutes ? this.unit.value(cal) / minutes : 0);
      // The rate of a few seconds says little, so a nearly empty column gets a lower bar.
      const height = (cal) => rate(cal) * Math.min(1, (4 * 60 * minutes) / columnS);
      const longest = [...rows].sort((a, b) => b.seconds - a.seconds)[0];
      const [startS, endS] = [at, at + 1].map((edge) => fromS + edge * columnS);
      const times = [startS, endS].map((s) => clock(s, Boolean(columnS % 60 || fromS % 60))).join(" – ");
      let figure = longest ? "energy not known" : "not measured";
      if (minutes) figure = `${number(rate(sum(rows, (row) => row.cal)), 1)} ${this.unit.name}/min`;
      return {
        parts: this.stacked(rows, height),
        isUnknown: rows.length > 0 && !minutes,
        isCorrected: rows.some((row) => row.correctedS),
        ribbon: longest && this.colour(longest.activity),
        tip: () => [[times, figure], ...this.tipLines(rows)],
        pick: longest && pick && (() => pick(startS, endS)),
      };
    });

    const spanS = columns.length * columnS;
    const markS = 60 * ([1, 2, 5, 10, 15, 30, 60, 120, 180, 360].find((min) => (widthPx * min * 60) / spanS >= 60) ?? 720);
    const marks = [];
    for (let s = Math.ceil(fromS / markS) * markS; s <= fromS + spanS; s += markS) {
      marks.push({ at: (s - fromS) / columnS, text: clock(s) });
    }
    drawBars(id, { label: "Energy rate through the day", columns, marks, height: widthPx < 500 ? 200 : 260 });
  }
}
