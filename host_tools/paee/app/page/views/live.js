// The live view: the workout's figures as the unit measures them.

import { withUnit } from "../connection.js";
import { CONSTANTS } from "../constants.js";
import { EnergyUnit, html, number, twoDigits } from "../format.js";
import { activityRadios } from "../forms/fields.js";
import { KINDS } from "../link.js";
import { python } from "../python.js";
import { aside, attempt, progress, sheet, tiles, toast } from "../ui.js";
import { UNKNOWN } from "./parts.js";

/**
 * @typedef {import("../history.js").Unit} Unit
 * @typedef {import("../sync.js").Session} Session
 */

const EVERY_S = 1;
const { WORKOUT_PAUSED } = CONSTANTS.status;

function stopwatch(durationMs) {
  const s = Math.floor(durationMs / 1000);
  const text = `${twoDigits(Math.floor(s / 60) % 60)}:${twoDigits(s % 60)}`;
  return s < 3600 ? text : `${Math.floor(s / 3600)}:${text}`;
}

/** @param {Session} session */
const sendWorkout = ({ link }, action, activity = 0) => link.ask(KINDS.WORKOUT, btoa(String.fromCharCode(action, activity)));

/**
 * @param {Session} session
 * @param {{activity: number, calPerMin: number | null, hrBpm: number, speedCmS: number | null} | null} running
 */
function figuresOf({ status, unit }, running) {
  const { settings, labels } = unit.decoded;
  const energy = new EnergyUnit(Boolean(settings.kilojoules));
  const isWorkout = Boolean(status.workout_state);
  const activity = labels.find(({ id }) => id === (isWorkout ? status.workout_activity : running?.activity))?.label ?? "Measuring";
  const [speedName, perCmS] = settings.imperial ? ["mph", 0.0223694] : ["km/h", 0.036];
  const hasEnergy = Boolean(unit.decoded.profile && status.params_id);
  return [
    html("p", { class: "pager" }, status.workout_state === WORKOUT_PAUSED ? `${activity}, paused` : activity),
    isWorkout ? html("p", { class: "stopwatch", role: "timer" }, stopwatch(status.workout_ms)) : "",
    tiles({
      [isWorkout ? energy.name : `${energy.name} today`]: hasEnergy ? energy.text(isWorkout ? status.workout_cal : status.today_cal) : UNKNOWN,
      [`${energy.name} a minute`]: running && running.calPerMin !== null ? number(energy.value(running.calPerMin), 1) : UNKNOWN,
      Pulse: running?.hrBpm ? String(running.hrBpm) : UNKNOWN,
      ...(running && running.speedCmS !== null ? { [speedName]: number(running.speedCmS * perCmS, 1) } : { "Steps today": number(status.today_steps) }),
    }),
  ];
}

/**
 * Show the view until the wearer closes it or finishes the workout.
 * @param {Session} session
 */
async function showLive(session) {
  let [record, isOpen, isFinished] = ["", true, false];
  await session.fetchSegments({ everyS: EVERY_S, onRunning: (body) => (record = body) });
  progress();
  const isPaused = () => session.status.workout_state === WORKOUT_PAUSED;
  const control = (label, work) => html("button", { type: "button", class: "button", onclick: () => attempt(work) }, label);
  const pause = control("Pause", () => sendWorkout(session, isPaused() ? KINDS.WORKOUT_RESUME : KINDS.WORKOUT_PAUSE));
  const finish = control("Finish", () => (isFinished = true));
  const [figures, controls] = [html("div", { id: "live", class: "stack" }), html("div", { class: "pair", hidden: "" }, pause, finish)];
  const closed = sheet("Live", [figures, controls, aside("The unit goes on measuring when you close this.")], { submit: "", cancel: "Close" });
  closed.then(() => (isOpen = false));
  const screenLock = await navigator.wakeLock?.request().catch(() => null);
  try {
    while (isOpen && !isFinished) {
      await session.readStatus();
      figures.replaceChildren(...figuresOf(session, record ? await python("records.decode_running", record) : null));
      controls.hidden = !session.status.workout_state;
      pause.textContent = isPaused() ? "Resume" : "Pause";
      await Promise.race([closed, new Promise((resume) => setTimeout(resume, EVERY_S * 1000))]);
    }
  } finally {
    figures.closest("dialog")?.close();
    screenLock?.release();
  }
  if (isFinished) await sendWorkout(session, KINDS.WORKOUT_STOP);
  await session.stored();
  await session.sync();
  if (isFinished) toast("The workout is saved.");
}

/** @param {Unit} unit */
export const watchLive = (unit) => withUnit(unit, showLive);

/** @param {Unit} unit */
export async function startWorkout(unit) {
  const choices = unit.decoded.choices.filter((each) => !each.isIdle);
  const answers = await sheet("Start a workout", [activityRadios(choices, undefined)], { submit: "Start" });
  const chosen = choices.find((each) => each.name === answers?.activity);
  if (!chosen) return;
  let hasStarted = false; // after a lost connection, "Try again" must not start a second one
  await attempt(() =>
    withUnit(unit, async (session) => {
      if (!hasStarted && !session.status.workout_state) await sendWorkout(session, KINDS.WORKOUT_START, chosen.id);
      hasStarted = true;
      await showLive(session);
    }),
  );
}
