// A month's workouts, and one workout with its figures.

import { fromBase64 } from "../bytes.js";
import { bounds, dateOf, dayName, today } from "../clock.js";
import { share } from "../files.js";
import { duration, html, number, timeOfDay } from "../format.js";
import { missingBluetooth } from "../link.js";
import { daysWithData, onDay, summariesOf } from "../summaries.js";
import { aside, button, card, pager, rows, sheet, tiles } from "../ui.js";
import { startWorkout, watchLive } from "./live.js";
import { Figures, dayFrom, header } from "./parts.js";
import { neighbours, periodName } from "./trends.js";

/** @typedef {import("../history.js").Unit} Unit */

const METRES_PER_MILE = 1609.344;
const FILE_TYPES = { fit: "application/vnd.ant.fit", tcx: "application/vnd.garmin.tcx+xml" };

/**
 * @param {Unit} unit
 * @param {Figures} figures
 * @param {import("../summaries.js").Workout} workout
 */
export function openWorkout(unit, figures, { id, day, activity, fromS, seconds, cal, steps, hrBpm, metres }) {
  const shareAs = (format) =>
    button(`Share as ${format.toUpperCase()}`, async () => {
      const bytes = fromBase64(await onDay("workout_file", unit.id, day, id, format));
      const name = `paee-${dateOf(day).toISOString().slice(0, 10)}-${timeOfDay(fromS).replace(":", "")}.${format}`;
      await share(new File([bytes], name, { type: FILE_TYPES[format] }));
    });
  const isImperial = unit.decoded.settings.imperial;
  const values = {
    Time: duration(seconds),
    "Energy above rest": figures.energy(cal),
    ...(steps ? { Steps: number(steps) } : {}),
    ...(hrBpm ? { "Mean pulse": `${hrBpm} bpm` } : {}),
    ...(metres ? { Distance: isImperial ? `${number(metres / METRES_PER_MILE, 2)} mi` : `${number(metres / 1000, 2)} km` } : {}),
  };
  const when = aside(`${dayName(day, { dateStyle: "full" })}, from ${timeOfDay(fromS)}`);
  const buttons = html("div", { class: "pair" }, ...Object.keys(FILE_TYPES).map(shareAs));
  return sheet(figures.activities[figures.indexOf(activity)].name, [when, tiles(values), buttons], { submit: "", cancel: "Close" });
}

/**
 * @param {Unit} unit
 * @param {string} [askedDay]
 * @returns {Promise<import("../ui.js").Screen>}
 */
export async function workoutsScreen(unit, askedDay) {
  const span = bounds("month", dayFrom(askedDay, today(unit)));
  const days = await summariesOf(unit, ...span);
  const figures = new Figures(unit, days);
  const lines = days.flatMap((day) => day.workouts).map((workout) => figures.workoutRow(workout, () => openWorkout(unit, figures, workout)));
  const canStart = (unit.version ?? 1) > 1 && unit.decoded.choices.length > 0;
  const buttons = [canStart ? button("Start", () => startWorkout(unit), "primary") : "", button("Watch live", () => watchLive(unit))];
  const nodes = [
    header("Workouts", unit),
    missingBluetooth() ? "" : card("", html("div", { class: "pair" }, ...buttons)),
    card(
      "",
      pager(periodName("month", span), "month", neighbours([...(await daysWithData(unit)), today(unit)], span, "#workouts")),
      lines.length ? rows(...lines.reverse()) : aside("No workouts in this month. Ten minutes of walking, running or cycling count as one, without being started."),
    ),
  ];
  return { title: "Workouts", nodes };
}
