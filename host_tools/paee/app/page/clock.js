// The phone's clock and calendar, as the unit counts them.

import { CONSTANTS, EPOCH_MS } from "./constants.js";
import { DAY_MS, dateName } from "./format.js";

const MINUTE_MS = 60_000;
const RULE_YEARS = 8;

/** @param {number} unixMs */
const offsetMin = (unixMs) => 0 - new Date(unixMs).getTimezoneOffset();

/** Return the coming changes of the phone's clocks: each a time in the unit's seconds, and the new offset. */
function clockChanges() {
  const changes = [];
  const nowMs = Math.floor(Date.now() / MINUTE_MS) * MINUTE_MS;
  for (let weekMs = nowMs; weekMs < nowMs + RULE_YEARS * 365 * DAY_MS; weekMs += 7 * DAY_MS) {
    let [beforeMs, afterMs] = [weekMs, weekMs + 7 * DAY_MS];
    if (offsetMin(beforeMs) === offsetMin(afterMs)) continue;
    while (afterMs - beforeMs > MINUTE_MS) {
      const middleMs = beforeMs + Math.floor((afterMs - beforeMs) / 2 / MINUTE_MS) * MINUTE_MS;
      if (offsetMin(middleMs) === offsetMin(beforeMs)) beforeMs = middleMs;
      else afterMs = middleMs;
    }
    changes.push([(afterMs - EPOCH_MS) / 1000, offsetMin(afterMs)]);
  }
  return changes.slice(0, CONSTANTS.messages.MAX_CLOCK_CHANGES);
}

/**
 * Return the arguments of SET_TIME.
 * @param {boolean} withChanges The first release does not take them.
 */
export function timeToSet(withChanges) {
  const changes = withChanges ? clockChanges() : null;
  const sinceEpochMs = Date.now() - EPOCH_MS;
  return [Math.floor(sinceEpochMs / 1000), sinceEpochMs % 1000, offsetMin(Date.now()), changes];
}

/**
 * Return the wearer's present day, which starts at the time that the unit's settings give.
 * @param {import("./history.js").Unit} unit
 */
export function today(unit) {
  const nowMs = Date.now() + (unit.clockAheadMs ?? 0);
  return Math.floor((nowMs - EPOCH_MS + (offsetMin(nowMs) - unit.decoded.settings.day_start_min) * MINUTE_MS) / DAY_MS);
}

/** @param {number} day */
export const dateOf = (day) => new Date(EPOCH_MS + day * DAY_MS);

/**
 * @param {number} day
 * @param {Intl.DateTimeFormatOptions} parts
 */
export function dayName(day, parts = { weekday: "short", day: "numeric", month: "short" }) {
  return dateName(day + CONSTANTS.epochUnixDays, parts);
}

/** @param {number} unixMs */
export const momentName = (unixMs) => new Date(unixMs).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });

/**
 * Return the first and the last day of the week, month or year that holds `day`. A week starts on Monday.
 * @param {string} period
 * @param {number} day
 * @returns {[first: number, last: number]}
 */
export function bounds(period, day) {
  const date = dateOf(day);
  const monday = day - ((date.getUTCDay() + 6) % 7);
  if (period === "week") return [monday, monday + 6];
  const [month, months] = period === "year" ? [0, 12] : [date.getUTCMonth(), 1];
  const start = (later) => (Date.UTC(date.getUTCFullYear(), month + later) - EPOCH_MS) / DAY_MS;
  return [start(0), start(months) - 1];
}
