// One day: its energy against the goal, its profile, its activities and its workouts.

import { dayName, momentName, today } from "../clock.js";
import { duration, html, number, timeOfDay } from "../format.js";
import { daysWithData, summariesOf } from "../summaries.js";
import { updateNote } from "../offers.js";
import { aside, attempt, card, note, pager, rows, tiles } from "../ui.js";
import { Figures, UNKNOWN, dayFrom, faultsOf, header } from "./parts.js";

/**
 * @typedef {import("../history.js").Unit} Unit
 * @typedef {import("../summaries.js").Summary} Summary
 */

const corrections = () => import("../forms/correction.js");
const DROPPED = "The unit's memory was full, so it had dropped its oldest activity. Those days' totals are kept. Sync more often.";

/**
 * @param {Figures} figures
 * @param {Summary} [summary]
 */
function dial({ unit, goalCal }, summary) {
  const cal = summary?.cal ?? null;
  const text = html(
    "p",
    {},
    html("strong", { id: "energy" }, cal === null ? UNKNOWN : unit.text(cal)),
    html("span", { class: "aside" }, `of ${unit.text(goalCal)} ${unit.name}`),
    cal !== null && cal >= goalCal ? html("span", { class: "met" }, "Goal reached") : "",
  );
  return html("div", { class: "dial" }, html("div", { id: "ring" }), text);
}

/** @param {Summary} summary */
function dayTiles({ row }) {
  const active = row.moderate_s === null ? UNKNOWN : duration(row.moderate_s + row.vigorous_s);
  return tiles({ Steps: number(row.steps), Active: active, Worn: duration(row.worn_s) });
}

/** @param {Summary} summary */
function limitsOf({ row }) {
  return [
    row.totals_only_s ? aside(`Only the totals of ${duration(row.totals_only_s)} were kept. That time has no chart and no active minutes.`) : "",
    row.unpriced_s ? aside(`The energy of ${duration(row.unpriced_s)} is not known: the unit lacked your details, its calibration or the activity.`) : "",
  ];
}

/**
 * @param {Unit} unit
 * @param {Summary} summary
 * @param {Figures} figures
 */
function profileCard(unit, summary, figures) {
  const lines = summary.corrections.map(({ id, activity, timesS }) => {
    const times = timesS.map((s) => timeOfDay(s)).join(" – ");
    const undo = async () => (await corrections()).undo(unit, summary.day, id);
    const button = html("button", { class: "link", "aria-label": `Undo ${times}`, onclick: () => attempt(undo) }, "Undo");
    return html("div", { class: "row" }, html("span", {}, `Corrected to ${activity}`, html("small", {}, times)), button);
  });
  return card(
    "Through the day",
    aside(`${figures.unit.name} a minute. Tap a stretch to correct it.`),
    html("div", { id: "profile", class: "chart" }),
    html("ul", { class: "legend" }, ...figures.legendItems(figures.rowsOf([summary]))),
    lines.length ? rows(...lines) : "",
  );
}

/**
 * @param {Unit} unit
 * @param {string} [asked] The day's number. With none it is today.
 * @returns {Promise<import("../ui.js").Screen>}
 */
export async function dayScreen(unit, asked) {
  const now = today(unit);
  const day = dayFrom(asked, now);
  const [[summary], days] = await Promise.all([summariesOf(unit, day, day), daysWithData(unit)]);
  const figures = new Figures(unit, summary ? [summary] : []);
  const chart = summary && JSON.parse(summary.chart);
  const stops = [...days, now].sort((a, b) => a - b);
  const address = (to) => (to === undefined ? undefined : to === now ? "#today" : `#today/${to}`);
  const addresses = { earlier: address(stops.findLast((each) => each < day)), later: address(stops.find((each) => each > day)) };
  const title = day === now ? "Today" : day === now - 1 ? "Yesterday" : dayName(day, { day: "numeric", month: "short", year: "numeric" });
  const startsAt = timeOfDay(unit.decoded.settings.day_start_min * 60);
  const synced = unit.syncedAtMs ? ` Synced ${momentName(unit.syncedAtMs)}.` : "";
  const open = async (workout) => (await import("./workouts.js")).openWorkout(unit, figures, workout);
  const workouts = summary?.workouts.map((workout) => figures.workoutRow(workout, () => open(workout))) ?? [];

  const nodes = [
    header(title, unit),
    ...(day === now ? [...faultsOf(unit).map((text) => note(text)), unit.hasDropped ? note(DROPPED) : "", updateNote(unit)] : []),
    card(
      "",
      pager(dayName(day, { weekday: "short", day: "numeric", month: "long" }), "day", addresses),
      dial(figures, summary),
      summary ? dayTiles(summary) : html("p", { class: "pager" }, "Nothing from this day yet. Wear the unit, then tap Sync."),
      ...(summary ? limitsOf(summary) : []),
    ),
    chart ? profileCard(unit, summary, figures) : "",
    summary ? figures.amountsCard(figures.rowsOf([summary])) : "",
    workouts.length ? card("Workouts", rows(...workouts)) : "",
    html("p", { class: "aside pager" }, `Energy is counted above rest. Your day starts at ${startsAt}.${synced}`),
  ];

  function draw() {
    figures.drawRing("ring", figures.rowsOf(summary ? [summary] : []), figures.goalCal);
    if (!chart) return;
    const parts = chart.parts.map(([startMs, name, ...amount]) => [startMs, figures.indexOf(name), ...amount]);
    const pick = (fromS, toS) => attempt(async () => (await corrections()).correct(unit, summary, chart, figures, fromS, toS));
    figures.drawProfile("profile", { ...chart, parts }, timeOfDay, pick);
  }
  return { title, nodes, draw };
}
