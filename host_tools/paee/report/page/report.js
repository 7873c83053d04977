// The cards. Each shows the period that holds the chosen day.

import { ActivityCharts, FULL_DAY_H, byActivity } from "./activities.js";
import { chartWidth, drawBars, showTip } from "./charts.js";
import { DAY_MS, EnergyUnit, byId, dateName, duration, html, number, show, sum, timeOfDay } from "./format.js";

const DATA = JSON.parse(byId("data").textContent);
const charts = new ActivityCharts(DATA.activities, new EnergyUnit(DATA.kilojoules));
const { colour: colourOf, named } = charts;
const { name: UNIT, text: energy, value: inUnit } = charts.unit;
const WHO_MINUTES = 150;
const DAYS = new Map(DATA.days.map((day) => [Date.parse(day.date) / DAY_MS, day]));
const NUMBERS = [...DAYS.keys()];
const [FIRST, LAST] = [NUMBERS[0], NUMBERS[NUMBERS.length - 1]];

let chosenDay = Date.parse(DATA.openingDate) / DAY_MS;
let chosenPeriod = "day";

const energyOf = (days) => (days.some((day) => day.hasEnergy) ? energy(sum(days, (day) => day.cal)) : "–");
const isFull = (day) => day.wornS - day.noEnergyS >= FULL_DAY_H * 3600;
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
const yearOf = (day) => new Date(day * DAY_MS).getUTCFullYear();
/** @type {Intl.DateTimeFormatOptions} */
const YEAR = yearOf(FIRST) === yearOf(LAST) ? {} : { year: "numeric" };

// A recording with no clock is laid out from 06:00, and is shown as time since its start.
function clock(sinceMidnightS, withSeconds = false) {
  if (DATA.hasCalendar) return timeOfDay(sinceMidnightS, withSeconds);
  return `${Math.floor(sinceMidnightS / 3600) - 6}${timeOfDay(sinceMidnightS, withSeconds).slice(2)}`;
}

/**
 * @param {number} day
 * @param {Intl.DateTimeFormatOptions} parts
 */
function dayName(day, parts = { weekday: "short", day: "numeric", month: "short" }) {
  return DATA.hasCalendar ? dateName(day, parts) : `Day ${day - FIRST + 1}`;
}

function bounds(kind) {
  if (kind === "day") return [chosenDay, chosenDay];
  if (kind === "all") return [FIRST, LAST];
  const when = new Date(chosenDay * DAY_MS);
  if (kind === "month" && DATA.hasCalendar) {
    const start = (later) => Date.UTC(when.getUTCFullYear(), when.getUTCMonth() + later) / DAY_MS;
    return [start(0), start(1) - 1];
  }
  const length = kind === "week" ? 7 : 28;
  const from = chosenDay - (DATA.hasCalendar ? (when.getUTCDay() + 6) % 7 : (chosenDay - FIRST) % length);
  return [from, from + length - 1];
}

function period(kind) {
  const [from, to] = bounds(kind);
  const year = kind === "all" ? "numeric" : YEAR.year;
  const short = (day, hasYear) => dateName(day, { day: "numeric", month: "short", year: hasYear ? year : undefined });
  let name = `${short(from, yearOf(from) !== yearOf(to))} – ${short(to, true)}`;
  if (from === to) name = dayName(from, { weekday: "short", day: "numeric", month: "short", year });
  else if (!DATA.hasCalendar) name = `Days ${from - FIRST + 1} – ${to - FIRST + 1}`;
  else if (kind === "month") name = dateName(from, { month: "long", year: "numeric" });
  return { from, to, name, days: NUMBERS.filter((day) => from <= day && day <= to).map((day) => DAYS.get(day)) };
}

function choose(day) {
  chosenDay = day;
  draw();
}

function wireArrows(suffix, { from, to }) {
  const targets = { earlier: NUMBERS.findLast((day) => day < from), later: NUMBERS.find((day) => day > to) };
  for (const [id, day] of Object.entries(targets)) {
    byId(id + suffix).toggleAttribute("disabled", day === undefined);
    byId(id + suffix).onclick = () => choose(day);
  }
}

// What a reader must know to judge a day's figures, as pairs of words and a time.
function remarks(day) {
  const times = { "Energy not known": day.noEnergyS, "Known only from totals": day.totalsOnlyS, Corrected: day.correctedS };
  return Object.entries(times).filter(([, seconds]) => seconds).map(([what, seconds]) => [what, duration(seconds)]);
}

function drawDay() {
  const day = DAYS.get(chosenDay);
  const rows = byActivity(day.rows);
  wireArrows("", period("day"));
  show("day-name", dayName(chosenDay, { weekday: innerWidth < 480 ? "short" : "long", day: "numeric", month: "long", ...YEAR }));
  show("day-energy", energyOf([day]));
  byId("day-energy").className = energyOf([day]).length > 4 ? "long" : "";
  show("day-goal", DATA.goalCal ? `of ${energy(DATA.goalCal)} ${UNIT}` : `${UNIT} above rest`);
  show("day-steps", number(day.steps));
  show("day-active", day.hasIntensity ? duration(day.moderateS + day.vigorousS) : "–");
  show("day-remarks", remarks(day).map(([what, time]) => `${what}: ${time}.`).join(" "));
  show("day-worn", duration(day.wornS));
  show("day-top", day.cal ? DATA.activities[rows[0].activity].name : "–");
  charts.drawRing("ring", rows, DATA.goalCal ?? 0);
  show("legend", ...charts.legendItems(rows));
  if (day.profile) charts.drawProfile("profile", day.profile, clock);
  else show("profile", html("p", { class: "aside" }, "Only the totals of this day were kept."));
}

// One column for each day of a period, from what `describe` says of a day that has data.
function dayColumns({ from, to }, describe) {
  return Array.from({ length: to - from + 1 }, (_, at) => {
    const day = DAYS.get(from + at);
    if (!day) return { parts: [], tip: () => [[dayName(from + at), "no data"]] };
    const { headline, lines = [], ...column } = describe(day);
    return { ...column, tip: () => [[dayName(from + at), headline], ...lines], pick: () => choose(from + at) };
  });
}

function dailyMean(days) {
  const full = days.filter(isFull);
  if (days.length < 2) return "";
  if (!full.length) return `No daily mean: no day has ${FULL_DAY_H} h of wear.`;
  const mean = `${energy(sum(full, (day) => day.cal) / full.length)} a day over ${counted(full.length, "full day")}.`;
  const left = days.length - full.length;
  return left ? `${mean} Left out: ${counted(left, "part day")}, with under ${FULL_DAY_H} h measured.` : mean;
}

function drawPeriod(kind, height, markText) {
  const span = period(kind);
  wireArrows(`-${kind}`, span);
  show(`${kind}-name`, span.name);
  show(`${kind}-energy`, `${energyOf(span.days)} ${UNIT}`);
  show(`${kind}-mean`, dailyMean(span.days));
  const columns = dayColumns(span, (day) => {
    const rows = byActivity(day.rows);
    return {
      parts: charts.stacked(rows),
      isUnknown: !day.hasEnergy,
      isCorrected: day.correctedS > 0,
      headline: day.hasEnergy ? `${energy(day.cal)} ${UNIT}` : "energy not known",
      lines: [...charts.tipLines(rows), ...remarks(day)],
    };
  });
  show(`${kind}-legend`, ...charts.legendItems(byActivity(span.days.flatMap((day) => day.rows)).filter((row) => row.cal)));
  const chosen = chosenDay - span.from;
  const every = Math.ceil((22 * columns.length) / chartWidth(`${kind}-chart`));
  const marks = columns
    .map((_, at) => ({ at: at + 0.5, text: markText(span.from + at), chosen: at === chosen }))
    .filter((_, at) => (at - chosen) % every === 0);
  const goal = DATA.goalCal && inUnit(DATA.goalCal);
  drawBars(`${kind}-chart`, { label: `Energy on each day of the ${kind}`, columns, marks, height, goal, chosen });
}

function drawWear() {
  const month = period("month");
  const columns = dayColumns(month, (day) => ({
    parts: [{ colour: "var(--moderate)", value: Math.min(24, day.wornS / 3600) }],
    headline: `worn ${duration(day.wornS)}`,
  }));
  show("month-worn", `${duration(sum(month.days, (day) => day.wornS) / month.days.length)} a day`);
  drawBars("wear-chart", { label: "Hours worn on each day", columns, height: 64, least: 24, step: 12 });
}

// Time of unknown intensity may have been active, so it never counts as a shortfall.
function whoVerdict(minutes, days) {
  const unknownS = sum(days, (day) => day.noIntensityS);
  if (minutes >= WHO_MINUTES) return "the WHO's 150 are met";
  if (!days.some((day) => day.hasIntensity)) return "not known for this week";
  if (unknownS >= 60) return `or more: ${duration(unknownS)} of wear have no known intensity`;
  const short = `${Math.ceil(WHO_MINUTES - minutes)} short of the WHO's 150`;
  return days.length < 7 ? `${short}, from ${days.length} of 7 days` : short;
}

function drawActiveMinutes() {
  const week = period("week");
  const totalMinutes = (seconds) => sum(week.days, (day) => Math.round(seconds(day) * 1000)) / 60_000;
  const moderate = totalMinutes((day) => day.moderateS);
  const vigorous = totalMinutes((day) => day.vigorousS);
  const minutes = totalMinutes((day) => day.moderateS + 2 * day.vigorousS);
  const share = (value) => `${(100 * value) / Math.max(minutes, WHO_MINUTES * 1.1)}%`;
  const whole = (value) => (week.days.some((day) => day.hasIntensity) ? `${number(Math.floor(value))} min` : "–");
  show("who-name", week.name);
  show("who-minutes", whole(minutes));
  show("who-verdict", whoVerdict(minutes, week.days));
  show("who-moderate", whole(moderate));
  show("who-vigorous", whole(vigorous));
  byId("who-moderate-bar").style.width = share(moderate);
  byId("who-vigorous-bar").style.width = share(2 * vigorous);
  byId("who-mark").style.left = share(WHO_MINUTES);
}

function bar(cal, mostCal, colour) {
  const style = `width:${(100 * cal) / (mostCal || 1)}%;` + (colour ? `background:${colour}` : "");
  return html("i", { class: colour ? "bar" : "bar hatched", style });
}

function drawActivities(span, rows) {
  const line = (name, seconds, text) => html("tr", {}, html("th", {}, ...name), html("td", {}, duration(seconds)), html("td", {}, text));
  const lines = rows.map((row) => {
    const name = [named(row.activity), row.cal ? bar(row.cal, rows[0].cal, colourOf(row.activity)) : ""];
    return line(name, row.seconds, row.unknownS < row.seconds ? energy(row.cal) : "–");
  });
  show("activity-rows", ...lines);
  show("activity-total", line(["Total"], sum(rows, (row) => row.seconds), energyOf(span.days)));
}

function drawSingleSlope(dayRows) {
  const allRows = byActivity(dayRows.map(([activity, cal]) => [activity, 0, cal])).map(({ activity }) => {
    const own = dayRows.filter((row) => row[0] === activity);
    return { activity, comparedCal: sum(own, (row) => row[1]), slopeCal: sum(own, (row) => row[2]) };
  });
  const rows = allRows.filter((row) => Math.max(row.comparedCal, row.slopeCal) >= 50);
  const ours = sum(allRows, (row) => row.comparedCal);
  const theirs = sum(allRows, (row) => row.slopeCal);
  const most = Math.max(...rows.flatMap((row) => [row.comparedCal, row.slopeCal]));
  const percent = ours && Math.round((100 * (theirs - ours)) / ours);
  const relation = percent ? `${number(Math.abs(percent))}% ${percent < 0 ? "less" : "more"} than` : "against";
  show("slope-energy", rows.length ? `${energy(theirs)} ${UNIT}` : "–");
  show("slope-verdict", rows.length ? `${relation} paee's ${energy(ours)}` : "nothing to compare");
  const pair = (row) => [
    html("p", {}, named(row.activity), html("span", {}, `${energy(row.slopeCal)} against ${energy(row.comparedCal)}`)),
    bar(row.slopeCal, most),
    bar(row.comparedCal, most, colourOf(row.activity)),
  ];
  show("slope-rows", ...rows.map((row) => html("li", {}, ...pair(row))));
}

function drawWorkouts() {
  const line = ({ activity, date, startS, seconds, cal, isCorrected }) => {
    const when = `${dayName(Date.parse(date) / DAY_MS + Math.floor(DATA.hasCalendar ? startS / 86_400 : 0))}, ${clock(startS)}`;
    const figures = [when, duration(seconds), cal === null ? "energy not known" : `${energy(cal)} ${UNIT}`];
    return html("li", {}, html("p", {}, named(activity), html("span", {}, figures.concat(isCorrected ? "corrected" : []).join(" · "))));
  };
  byId("workouts").hidden = !DATA.workouts.length;
  show("workout-rows", ...DATA.workouts.map(line));
}

function draw() {
  showTip();
  drawDay();
  drawPeriod("week", 200, (day) => dayName(day, { weekday: "short" }));
  drawActiveMinutes();
  drawPeriod("month", 190, (day) => dayName(day, { day: "numeric" }).replace("Day ", ""));
  drawWear();
  const span = period(chosenPeriod);
  show("period-name", span.name);
  for (const button of byId("periods").querySelectorAll("button")) button.ariaPressed = String(button.value === chosenPeriod);
  drawActivities(span, byActivity(span.days.flatMap((day) => day.rows)));
  drawSingleSlope(span.days.flatMap((day) => day.compared));
}

for (const button of byId("periods").querySelectorAll("button")) {
  button.onclick = () => {
    chosenPeriod = button.value;
    draw();
  };
}
if (DAYS.size === 1) byId("charts").append(byId("month"));
byId("charts").hidden = false;
byId("all-days").removeAttribute("open");
let drawnWidth = innerWidth; // a phone changes its height as it scrolls, which needs no drawing
addEventListener("resize", () => {
  if (innerWidth !== drawnWidth) draw();
  drawnWidth = innerWidth;
});
drawWorkouts();
draw();
