// Puts what a unit sent into the phone's database, once each. Records are kept as they came, in base64.

import { python } from "./python.js";
import { daysOf, reading, result, writing } from "./storage.js";

/**
 * @typedef {{id: number, name: string, label: string, colour: string, isIdle?: boolean}} Activity
 * @typedef {{sex: number, age_years: number, weight_dag: number, height_mm: number, rest_hr_bpm: number, extras_x1000: Record<string, number>}} Profile
 *
 * @typedef {object} Log A unit's segments from one reset to the next.
 * @property {number} logId
 * @property {number} resumeSeq Where the next sync starts; 0 before the first.
 * @property {Record<number, string>} wearers Profile records, by the first segment fetched with each.
 *
 * @typedef {object} Unit
 * @property {number} id
 * @property {string} serial Only its end, unless `isSerialWhole`.
 * @property {boolean} isSerialWhole
 * @property {Log[]} logs
 * @property {Record<number, string>} sets Parameter sets, by id.
 * @property {Record<string, string>} corrections By id.
 * @property {{profile: string, settings: string, params: string}} records As they were at the last sync.
 * @property {{profile: Profile | null, settings: Record<string, number>, extras: string[], placement: number | null, choices: Activity[], labels: Activity[]}} decoded
 * @property {Record<string, number>} [status]
 * @property {{number: number, rolled_back: number, board: string, placement: number, has_key: boolean} | null} [release]
 * @property {string} [deviceId] The browser's name for it.
 * @property {number} [version] Of the protocol.
 * @property {number} [syncedAtMs]
 * @property {number} [shownAtMs]
 * @property {number} [clockAheadMs] Of the phone's, if the wearer kept the unit's own clock.
 * @property {boolean} [hasDropped] At the last sync, the unit had dropped segments that were never fetched.
 *
 * @typedef {{serial: string, isSerialWhole: boolean, logIds: number[]}} Identity
 * @typedef {[seq: number, day: number | null, record: string]} Indexed
 */

export const UNDATED = "undated"; // the key of what was measured with no clock

/** @returns {Promise<Unit[]>} The one that the wearer looked at last is first. */
export async function allUnits() {
  const units = await reading(({ units }) => result(units.getAll()));
  return units.sort((a, b) => (b.shownAtMs ?? 0) - (a.shownAtMs ?? 0));
}

/**
 * The first release tells a browser only the end of its serial number. A log's id is random, so
 * the two together identify a unit. After a reset only the browser's own id for it is left.
 * @param {Unit} unit
 * @param {Identity & {deviceId?: string}} other
 */
export function isSameUnit(unit, { serial, isSerialWhole, logIds, deviceId }) {
  if (unit.isSerialWhole && isSerialWhole) return unit.serial === serial;
  const endsAlike = unit.serial.endsWith(serial) || serial.endsWith(unit.serial);
  return endsAlike && (unit.logs.some((log) => logIds.includes(log.logId)) || Boolean(deviceId && deviceId === unit.deviceId));
}

/**
 * Change the unit of this identity, or add it.
 * @param {Identity & {deviceId?: string}} identity
 * @param {(unit: Unit) => void} change
 * @returns {Promise<Unit>}
 */
export function saveUnit(identity, change) {
  return writing(async ({ units }) => {
    const { serial, isSerialWhole } = identity;
    const known = (await result(units.getAll())).find((each) => isSameUnit(each, identity));
    const unit = known ?? { serial, isSerialWhole, logs: [], sets: {}, corrections: {} };
    if (isSerialWhole) Object.assign(unit, { serial, isSerialWhole });
    change(unit);
    return { ...unit, id: await result(units.put(unit)) };
  });
}

/**
 * Change a unit, and the days that `changeDays` is for, in one transaction.
 * @param {number} id
 * @param {(unit: Unit) => void} change
 * @param {(stores: import("./storage.js").Stores) => Promise<unknown>} [changeDays]
 * @returns {Promise<Unit>}
 */
export function changeUnit(id, change, changeDays) {
  return writing(async (stores) => {
    const unit = await result(stores.units.get(id));
    change(unit);
    await changeDays?.(stores);
    await result(stores.units.put(unit));
    return unit;
  });
}

/**
 * Mark a day's summary as out of date. Its neighbours' go too, since a workout can span two days.
 * @param {import("./storage.js").Stores} stores
 * @param {number} unit
 * @param {number | string} day
 */
export async function expire({ summaries }, unit, day) {
  const near = typeof day === "number" ? await result(summaries.getAllKeys(daysOf(unit, day - 1, day + 1))) : [];
  for (const each of new Set([day, ...near.map((key) => key[1])])) summaries.put({ unit, day: each, revision: crypto.randomUUID() });
}

/**
 * Check segment records, and find the number and the day of each.
 * @param {string[]} records
 * @returns {Promise<Indexed[]>}
 */
export async function indexSegments(records) {
  const places = records.length ? await python("records.index_segments", records) : [];
  return places.map(([seq, day], at) => [seq, day, records[at]]);
}

/**
 * Store segments and daily totals, and return how many segments were new. Each has its own place,
 * so storing it again changes nothing. `resumeSeq` moves in the same transaction.
 * @param {number} unitId
 * @param {number} log An index into the unit's logs.
 * @param {{segments?: Indexed[], totals?: Indexed[], resumeSeq?: number}} records The `seq` of totals is the last that they count.
 */
export async function addRecords(unitId, log, { segments = [], totals = [], resumeSeq = 0 }) {
  let added = 0;
  const advance = (unit) => (unit.logs[log].resumeSeq = Math.max(unit.logs[log].resumeSeq, resumeSeq));
  const [segmentsByDay, totalsByDay] = [segments, totals].map((list) => Map.groupBy(list, ([, day]) => day ?? UNDATED));
  await changeUnit(unitId, advance, async (stores) => {
    for (const day of new Set([...segmentsByDay.keys(), ...totalsByDay.keys()])) {
      const row = (await result(stores.days.get([unitId, day]))) ?? { unit: unitId, day, logs: {} };
      const held = (row.logs[log] ??= { segments: {}, totals: "", totalsSeq: 0 });
      const fresh = (segmentsByDay.get(day) ?? []).filter(([seq]) => !(seq in held.segments));
      const later = totalsByDay.get(day)?.find(([seq]) => seq > held.totalsSeq);
      if (!fresh.length && !later) continue;
      for (const [seq, , record] of fresh) held.segments[seq] = record;
      if (later) [held.totalsSeq, , held.totals] = later;
      added += fresh.length;
      stores.days.put(row);
      await expire(stores, unitId, day);
    }
  });
  return added;
}

export function deleteEverything() {
  return writing((stores) => Promise.all(Object.values(stores).map((store) => result(store.clear()))));
}
