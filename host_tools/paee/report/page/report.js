// The cards. Each shows the period that holds the chosen day.

import { ActivityCharts, byActivity } from "./activities.js";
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

// A sync in the morning leaves a stub of a last day; the day before makes a better opening.
const isStub = DAYS.has(LAST - 1) && DAYS.get(LAST).measuredS < DAYS.get(LAST - 1).measuredS / 4;
let chosenDay = isStub ? LAST - 1 : LAST;
let chosenPeriod = "day";

const isPriced = (day) => day.unpricedS < day.measuredS;
const energyOf = (days) => (days.some(isPriced) ? energy(sum(days, (day) => day.cal)) : "–");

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
  const short = (day) => dateName(day, { day: "numeric", month: "short" });
  let name = `${short(from)} – ${short(to)}`;
  if (from === to) name = dayName(from);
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

function drawDay() {
  const day = DAYS.get(chosenDay);
  const rows = byActivity(day.rows);
  wireArrows("", period("day"));
  show("day-name", dayName(chosenDay, { weekday: innerWidth < 480 ? "short" : "long", day: "numeric", month: "long" }));
  show("day-energy", energyOf([day]));
  byId("day-energy").className = energyOf([day]).length > 4 ? "long" : "";
  show("day-goal", DATA.goalCal ? `of ${energy(DATA.goalCal)} ${UNIT}` : `${UNIT} above rest`);
  show("day-steps", number(day.steps));
  show("day-active", duration(day.moderateS + day.vigorousS));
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
    const { parts, headline, lines = [] } = describe(day);
    return { parts, tip: () => [[dayName(from + at), headline], ...lines], pick: () => choose(from + at) };
  });
}

function drawPeriod(kind, height, markText) {
  const span = period(kind);
  const worn = span.days.filter((day) => day.wornS && isPriced(day));
  const mean = `${energy(sum(worn, (day) => day.cal) / worn.length)} a day over ${worn.length} days worn`;
  wireArrows(`-${kind}`, span);
  show(`${kind}-name`, span.name);
  show(`${kind}-energy`, `${energyOf(span.days)} ${UNIT}`);
  show(`${kind}-mean`, worn.length > 1 ? mean : "");
  const columns = dayColumns(span, (day) => {
    const rows = byActivity(day.rows);
    return { parts: charts.stacked(rows), headline: `${energyOf([day])} ${UNIT}`, lines: charts.tipLines(rows) };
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

function drawActiveMinutes() {
  const week = period("week");
  const moderate = Math.round(sum(week.days, (day) => day.moderateS) / 60);
  const vigorous = Math.round(sum(week.days, (day) => day.vigorousS) / 60);
  const minutes = moderate + 2 * vigorous;
  const share = (value) => `${(100 * value) / Math.max(minutes, WHO_MINUTES * 1.1)}%`;
  const verdict = minutes >= WHO_MINUTES ? "the WHO's 150 are met" : `${WHO_MINUTES - minutes} short of the WHO's 150`;
  show("who-name", week.name);
  show("who-minutes", `${number(minutes)} min`);
  show("who-verdict", week.days.length < 7 ? `${verdict}, from ${week.days.length} of 7 days` : verdict);
  show("who-moderate", `${number(moderate)} min`);
  show("who-vigorous", `${number(vigorous)} min`);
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
    return line(name, row.seconds, span.days.some(isPriced) ? energy(row.cal) : "–");
  });
  show("activity-rows", ...lines);
  show("activity-total", line(["Total"], sum(rows, (row) => row.seconds), energyOf(span.days)));
}

function drawSingleSlope(dayRows) {
  const allRows = byActivity(dayRows).map(({ activity }) => {
    const own = dayRows.filter((row) => row[0] === activity);
    return { activity, comparedCal: sum(own, (row) => row[3]), slopeCal: sum(own, (row) => row[4]) };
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

function draw() {
  showTip();
  drawDay();
  drawPeriod("week", 200, (day) => dayName(day, { weekday: "short" }));
  drawActiveMinutes();
  drawPeriod("month", 190, (day) => dayName(day, { day: "numeric" }).replace("Day ", ""));
  drawWear();
  const span = period(chosenPeriod);
  const dayRows = span.days.flatMap((day) => day.rows);
  show("period-name", span.name);
  for (const button of byId("periods").querySelectorAll("button")) button.ariaPressed = String(button.value === chosenPeriod);
  drawActivities(span, byActivity(dayRows));
  drawSingleSlope(dayRows);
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
draw();
