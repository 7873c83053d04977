// A backup is one JSON file of the records as the units sent them. `paee import` reads it too.
// docs/maintainer/formats.md describes it.

import { exclusively } from "./connection.js";
import { CONSTANTS } from "./constants.js";
import { download, pickFile, share } from "./files.js";
import { number } from "./format.js";
import { addRecords, allUnits, changeUnit, indexSegments, saveUnit } from "./history.js";
import { Problem } from "./problems.js";
import { BadValue, python } from "./python.js";
import { keepStorage, reading, result } from "./storage.js";
import { summariesOf, undatedOf } from "./summaries.js";
import { progress, toast } from "./ui.js";

const FORMAT = "paee-backup";
const VERSION = 1;
const BATCH = 5000; // segments in one call of Python, and in one transaction

const allOf = (unitId) => IDBKeyRange.bound([unitId], [unitId, []]);
const dateStamp = () => new Date().toLocaleDateString("sv"); // which is ISO 8601

/**
 * A segment record has no checksum of its own.
 * @param {string[]} records
 */
async function checksum(records) {
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(records.join("")));
  return [...new Uint8Array(digest)].map((byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** @param {number} unitId */
async function unitBackup(unitId) {
  const [unit, rows] = await reading(({ units, days }) => Promise.all([result(units.get(unitId)), result(days.getAll(allOf(unitId)))]));
  const logs = unit.logs.map(async (log, index) => {
    const held = rows.map((row) => row.logs[index]).filter(Boolean);
    const segments = held.flatMap((day) => Object.entries(day.segments)).sort(([a], [b]) => a - b).map(([, record]) => record);
    return { ...log, totals: held.map((day) => day.totals).filter(Boolean), sha256: await checksum(segments), segments };
  });
  const { serial, isSerialWhole, records, sets, corrections } = unit;
  return { serial, isSerialWhole, records, sets, corrections, logs: await Promise.all(logs) };
}

export async function backUp() {
  const units = await Promise.all((await allUnits()).map((unit) => unitBackup(unit.id)));
  const text = JSON.stringify({ format: FORMAT, version: VERSION, units });
  download(new File([text], `paee-backup-${dateStamp()}.json`, { type: "application/json" }));
  toast("The backup is in your downloads. Keep a copy away from this phone.");
}

/** Check every record of one unit of a backup, before anything is stored. */
async function checkedUnit(unit) {
  const logs = [];
  for (const log of unit.logs) {
    if ((await checksum(log.segments)) !== log.sha256) throw new BadValue("its checksum does not match");
    const batches = [];
    for (let at = 0; at < log.segments.length; at += BATCH) {
      progress("Checking the backup…", at / log.segments.length);
      batches.push(await indexSegments(log.segments.slice(at, at + BATCH)));
    }
    logs.push({ ...log, batches, totals: await python("records.index_totals", log.totals) });
  }
  await python("entries.check_unit", { ...unit, logs: unit.logs.map(({ logId, resumeSeq, wearers }) => ({ logId, resumeSeq, wearers })) });
  return { ...unit, logs, decoded: await python("records.describe", unit.records, CONSTANTS.shippedSets) };
}

/** @param {File} file */
async function readBackup(file) {
  try {
    const backup = JSON.parse(await file.text());
    if (backup.format !== FORMAT) throw new Problem("notBackup");
    if (backup.version > VERSION) throw new Problem("newerData");
    const units = [];
    for (const unit of backup.units) units.push(await checkedUnit(unit));
    return units;
  } catch (error) {
    if (error instanceof Problem) throw error;
    throw new Problem("notBackup", error instanceof BadValue ? error.message : "");
  }
}

/** Merge one checked unit into the database, and return how many segments were new. */
async function mergeUnit({ serial, isSerialWhole, records, decoded, sets, corrections, logs }) {
  /** @type {number[]} */
  const places = [];
  const unit = await saveUnit({ serial, isSerialWhole, logIds: logs.map((log) => log.logId) }, (held) => {
    if (!held.status) Object.assign(held, { records, decoded }); // else the unit itself has given them
    held.sets = { ...sets, ...held.sets };
    for (const { logId, wearers } of logs) {
      let place = held.logs.findIndex((log, index) => log.logId === logId && !places.includes(index));
      if (place < 0) place = held.logs.push({ logId, resumeSeq: 0, wearers }) - 1;
      held.logs[place].wearers = { ...wearers, ...held.logs[place].wearers };
      places.push(place);
    }
  });
  let added = 0;
  for (const [index, { batches, totals, resumeSeq }] of logs.entries()) {
    for (const [at, segments] of batches.entries()) {
      progress("Restoring…", at / batches.length);
      added += await addRecords(unit.id, places[index], { segments });
    }
    await addRecords(unit.id, places[index], { totals, resumeSeq });
  }
  const merged = await python("entries.merge_corrections", unit.corrections, corrections);
  await changeUnit(unit.id, (held) => Object.assign(held.corrections, merged), async ({ summaries }) => {
    if (!Object.keys(merged).length) return;
    for (const [, day] of await result(summaries.getAllKeys(allOf(unit.id)))) summaries.put({ unit: unit.id, day, revision: crypto.randomUUID() });
  });
  return added;
}

/** Add a backup to what the phone has. Restoring the same file again changes nothing. */
export async function restore() {
  const file = await pickFile();
  if (!file) return;
  await exclusively(async () => {
    progress("Checking the backup…");
    let added = 0;
    for (const unit of await readBackup(file)) added += await mergeUnit(unit);
    keepStorage();
    toast(added ? `Restored ${number(added)} stretches of activity.` : "Restored. This phone had all of its activity already.");
  });
}

/** Share the same table as `paee export --by day` writes. */
export async function shareDays() {
  const rows = [];
  for (const unit of await allUnits()) {
    const days = [...(await summariesOf(unit)), await undatedOf(unit)];
    rows.push(...days.flatMap((day) => (day ? [{ ...day.row, unit: unit.serial }] : [])));
  }
  await share(new File([await python("tables.days_csv", rows)], `paee-days-${dateStamp()}.csv`, { type: "text/csv" }));
}
