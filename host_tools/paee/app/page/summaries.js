// The figures of each day. Python works them out from the day's records, and they are kept until those change.

import { CONSTANTS } from "./constants.js";
import { UNDATED, changeUnit, expire } from "./history.js";
import { python } from "./python.js";
import { daysOf, reading, result, writing } from "./storage.js";
import { progress } from "./ui.js";

/**
 * @typedef {import("./history.js").Unit} Unit
 * @typedef {{id: string, day: number, activity: string, fromS: number, seconds: number, cal: number | null, steps: number, hrBpm: number, metres: number}} Workout
 * @typedef {{fromMs: number, toMs: number, fromS: number, activity: string, cal: number | null}} Stretch A run of one activity.
 *
 * @typedef {object} Summary paee.app.in_browser.days makes it. A figure that is not known is null.
 * @property {number} day Counted from the unit's epoch.
 * @property {number | null} cal
 * @property {Record<string, any>} row The day's row of `paee export --by day`.
 * @property {Record<string, import("./history.js").Activity>} activities By name.
 * @property {[activity: string, seconds: number, cal: number, unknownS: number][]} amounts
 * @property {Workout[]} workouts
 * @property {{id: string, activity: string, timesS: number[]}[]} corrections
 * @property {string} chart In JSON, which is quicker to load where it is not needed.
 */

const MANY_DAYS = 4;

/**
 * Call a function of paee.app.in_browser.days on one day's records.
 * @param {string} name
 * @param {number} unitId
 * @param {number | string} day
 * @param {...unknown} values
 */
export async function onDay(name, unitId, day, ...values) {
  const near = typeof day === "number" ? daysOf(unitId, day - 1, day + 1) : [unitId, day];
  const [unit, rows] = await reading(({ units, days }) => Promise.all([result(units.get(unitId)), result(days.getAll(near))]));
  return python(`days.${name}`, { unit, rows, day, shipped: CONSTANTS.shippedSets }, ...values);
}

/** @returns {Promise<Summary>} */
async function workOut({ unit, day, revision }) {
  const summary = await onDay("summarise", unit, day);
  summary.chart = JSON.stringify(summary.chart);
  // If the storage is full, the summary is worked out again next time.
  await writing(async ({ summaries }) => {
    const held = await result(summaries.get([unit, day]));
    if (held?.revision === revision) summaries.put({ unit, day, revision, summary, modulesHash: CONSTANTS.modulesHash });
  }).catch(console.warn);
  return summary;
}

/** Another release of the app may work a summary out differently, or give it another shape. */
const isCurrent = (row) => row.modulesHash === CONSTANTS.modulesHash;

/**
 * Return the days that have data, in order.
 * @param {Unit} unit
 * @returns {Promise<Summary[]>}
 */
export async function summariesOf(unit, first = -Infinity, last = Infinity) {
  const rows = await reading(({ summaries }) => result(summaries.getAll(daysOf(unit.id, first, last))));
  const missing = rows.filter((row) => !isCurrent(row));
  const isSlow = missing.length >= MANY_DAYS;
  try {
    for (const [at, row] of missing.entries()) {
      if (isSlow) progress("Adding up your days…", at / missing.length);
      row.summary = await workOut(row);
    }
  } finally {
    if (isSlow) progress();
  }
  return rows.map((row) => row.summary);
}

/**
 * Return what was measured with no date, if anything was.
 * @param {Unit} unit
 * @returns {Promise<Summary | undefined>}
 */
export async function undatedOf(unit) {
  const row = await reading(({ summaries }) => result(summaries.get([unit.id, UNDATED])));
  return row && (isCurrent(row) ? row.summary : workOut(row));
}

/**
 * @param {Unit} unit
 * @returns {Promise<number[]>} The days that have data, in order.
 */
export async function daysWithData(unit) {
  return (await reading(({ summaries }) => result(summaries.getAllKeys(daysOf(unit.id))))).map((key) => key[1]);
}

/**
 * Store a new correction of a day, or one that has been marked as undone.
 * @param {Unit} unit
 * @param {number} day
 * @param {string} id
 * @param {string} record
 */
export function saveCorrection(unit, day, id, record) {
  return changeUnit(unit.id, (held) => (held.corrections[id] = record), (stores) => expire(stores, unit.id, day));
}
