// Gives a stretch of a day another activity. The unit's own record is kept, so it can be undone.

import { EPOCH_MS } from "../constants.js";
import { duration, html, timeOfDay } from "../format.js";
import { Problem } from "../problems.js";
import { python } from "../python.js";
import { onDay, saveCorrection } from "../summaries.js";
import { refresh, sheet, toast } from "../ui.js";
import { activityRadios, field, secondsOf } from "./fields.js";

/**
 * @typedef {import("../history.js").Unit} Unit
 * @typedef {import("../summaries.js").Stretch} Stretch
 */

const DAY_S = 86_400;

/** @param {Stretch} stretch */
const endOf = ({ fromS, fromMs, toMs }) => fromS + (toMs - fromMs) / 1000;

/**
 * Return the stretch that has most of this local time. Of two, as when the clocks go back, the one nearer to `nearMs`.
 * @param {Stretch[]} stretches
 */
function stretchAt(stretches, fromS, toS, nearMs = 0) {
  const overlap = (each) => Math.min(toS, endOf(each)) - Math.max(fromS, each.fromS);
  return stretches.toSorted((a, b) => overlap(b) - overlap(a) || Math.abs(a.fromMs - nearMs) - Math.abs(b.fromMs - nearMs))[0];
}

/**
 * @param {Unit} unit
 * @param {import("../summaries.js").Summary} summary
 * @param {{fromS: number, stretches: Stretch[]}} chart
 * @param {import("../views/parts.js").Figures} figures
 * @param {number} tappedFromS
 * @param {number} tappedToS
 */
export async function correct(unit, { day }, { fromS: dayStartS, stretches }, figures, tappedFromS, tappedToS) {
  const stretch = stretchAt(stretches, tappedFromS, tappedToS);
  const shown = { from: timeOfDay(stretch.fromS), to: timeOfDay(endOf(stretch)) };
  const now = html("p", {}, figures.named(figures.indexOf(stretch.activity)), ` · ${duration(endOf(stretch) - stretch.fromS)} · ${figures.energy(stretch.cal)}`);
  const times = html("div", { class: "pair" }, field("From", { type: "time", name: "from", value: shown.from }), field("To", { type: "time", name: "to", value: shown.to }));
  const answers = await sheet("What was this?", [now, times, activityRadios(unit.decoded.labels, stretch.activity)], { submit: "Correct" });
  if (!answers || (answers.activity === stretch.activity && answers.from === shown.from && answers.to === shown.to && stretch.cal !== null)) return;

  // A typed time is local. The stretch that holds it knows its offset from UTC.
  const timeMs = (text, isEnd) => {
    const intoDayS = (secondsOf(text) - dayStartS + DAY_S) % DAY_S;
    const localS = dayStartS + (intoDayS || (isEnd ? DAY_S : 0));
    const near = stretchAt(stretches, localS, localS, stretch.fromMs);
    return Math.round(near.fromMs + (localS - near.fromS) * 1000);
  };
  const fromMs = answers.from === shown.from ? stretch.fromMs : timeMs(answers.from, false);
  const toMs = answers.to === shown.to ? stretch.toMs : timeMs(answers.to, true);
  const id = crypto.randomUUID();
  const record = await onDay("relabel", unit.id, day, fromMs, toMs, answers.activity, id, Math.floor((Date.now() - EPOCH_MS) / 1000));
  if (!record) throw new Problem("emptyStretch");
  await saveCorrection(unit, day, id, record);
  refresh();
  toast("Corrected.", () => undo({ ...unit, corrections: { [id]: record } }, day, id));
}

/**
 * @param {Unit} unit
 * @param {number} day
 * @param {string} id
 */
export async function undo(unit, day, id) {
  await saveCorrection(unit, day, id, await python("entries.undone", unit.corrections[id]));
  refresh();
  toast("The correction is undone.");
}
