// A week, a month or a year: energy, active minutes and activities.

import { FULL_DAY_H } from "../activities.js";
import { drawBars } from "../charts.js";
import { bounds, dayName, today } from "../clock.js";
import { duration, html, number, show, sum } from "../format.js";
import { daysWithData, summariesOf } from "../summaries.js";
import { aside, card, pager, row, tiles } from "../ui.js";
import { Figures, UNKNOWN, dayFrom, header } from "./parts.js";

/** @typedef {import("../summaries.js").Summary} Summary */

const PERIODS = { week: "Week", month: "Month", year: "Year" };
const WHO_MINUTES = 150; // a week, by the WHO's 2020 guidelines

/** @param {Summary[]} days */
const energyOf = (days) => (days.some((day) => day.cal !== null) ? sum(days, (day) => day.cal ?? 0) : null);

/**
 * Return the periods next to this one that have data, as addresses.
 * @param {number[]} days Those with data, and today.
 */
export function neighbours(days, [first, last], prefix) {
  const address = (day) => (Number.isFinite(day) ? `${prefix}/${day}` : undefined);
  return { earlier: address(Math.max(...days.filter((day) => day < first))), later: address(Math.min(...days.filter((day) => day > last))) };
}

export function periodName(period, [first, last]) {
  if (period === "week") return [first, last].map((day) => dayName(day, { day: "numeric", month: "short" })).join(" – ");
  return dayName(first, period === "month" ? { month: "long", year: "numeric" } : { year: "numeric" });
}

/** Return the bars of a period: a year has one for each month, the others one for each day. */
function barsOf(period, [first, last]) {
  const bars = [];
  for (let from = first; from <= last; from = bars[bars.length - 1].to + 1) {
    if (period === "year") {
      const span = bounds("month", from);
      bars.push({ from, to: span[1], name: periodName("month", span), mark: dayName(from, { month: "narrow" }), href: `#trends/month/${from}` });
    } else {
      const mark = period === "week" ? dayName(from, { weekday: "short" }) : (from - first) % 7 ? "" : String(from - first + 1);
      bars.push({ from, to: from, name: dayName(from), mark, href: `#today/${from}` });
    }
  }
  return bars;
}

/**
 * @param {Summary[]} days
 * @param {boolean} isWeek
 */
function activeCard(days, isWeek) {
  const known = days.filter((day) => day.row.moderate_s !== null);
  if (!known.length) return "";
  const [moderateS, vigorousS] = ["moderate_s", "vigorous_s"].map((key) => sum(known, (day) => day.row[key]));
  const perWeek = isWeek ? 1 : 7 / known.length;
  const minutes = Math.floor(((moderateS + 2 * vigorousS) * perWeek) / 60);
  const part = (kind, seconds) => html("i", { class: kind, style: `width:${(100 * seconds * perWeek) / 60 / Math.max(minutes, WHO_MINUTES)}%` });
  const key = (kind, text) => html("li", {}, html("i", { class: `swatch ${kind}` }), text);
  return card(
    "Active minutes",
    html("p", {}, html("strong", { id: "active", class: "figure" }, number(minutes)), isWeek ? `of ${WHO_MINUTES}` : "a week, on average"),
    html("div", { class: "meter" }, part("moderate", moderateS), part("vigorous", 2 * vigorousS)),
    html("ul", { class: "legend" }, key("moderate", `Moderate, ${duration(moderateS)}`), key("vigorous", `Vigorous, ${duration(vigorousS)}`)),
    aside(`From ${known.length} ${known.length > 1 ? "days" : "day"}. The WHO advises ${WHO_MINUTES} moderate minutes a week. A vigorous minute counts as two.`),
  );
}

/**
 * @param {Summary[]} days
 * @param {Figures} figures
 */
function meanTiles(days, figures) {
  const whole = days.filter((day) => day.row.worn_s - day.row.unpriced_s >= FULL_DAY_H * 3600);
  const mean = (value) => sum(whole, value) / whole.length;
  return [
    tiles({
      [`${figures.unit.name} a day`]: whole.length ? figures.unit.text(mean((day) => day.cal)) : UNKNOWN,
      "Steps a day": whole.length ? number(mean((day) => day.row.steps)) : UNKNOWN,
      "Goal days": number(days.filter((day) => (day.cal ?? 0) >= figures.goalCal).length),
    }),
    whole.length < days.length ? aside(`The daily means leave out days with under ${FULL_DAY_H} hours of wear.`) : "",
  ];
}

/**
 * @param {import("../history.js").Unit} unit
 * @param {string} [asked] "week", "month" or "year".
 * @param {string} [askedDay]
 * @returns {Promise<import("../ui.js").Screen>}
 */
export async function trendsScreen(unit, asked = "", askedDay) {
  const period = Object.hasOwn(PERIODS, asked) ? asked : "week";
  const day = dayFrom(askedDay, today(unit));
  const span = bounds(period, day);
  const days = await summariesOf(unit, ...span);
  const figures = new Figures(unit, days);
  const rows = figures.rowsOf(days);
  const link = ([name, label]) => html("a", { id: name, href: `#trends/${name}/${day}`, "aria-current": name === period ? "true" : null }, label);
  const total = energyOf(days);

  const nodes = [
    header("Trends", unit),
    html("nav", { class: "segmented", "aria-label": "Period" }, ...Object.entries(PERIODS).map(link)),
    card(
      "",
      pager(periodName(period, span), period, neighbours([...(await daysWithData(unit)), today(unit)], span, `#trends/${period}`)),
      html("p", {}, html("strong", { id: "energy", class: "figure" }, total === null ? UNKNOWN : figures.unit.text(total)), `${figures.unit.name} above rest`),
      html("div", { id: "bars", class: "chart" }),
      html("ul", { class: "legend" }, ...figures.legendItems(rows.filter((each) => each.cal))),
      html("div", { id: "picked" }),
      ...(days.length ? meanTiles(days, figures) : []),
    ),
    activeCard(days, period === "week"),
    figures.amountsCard(rows),
  ];

  function draw() {
    const bars = barsOf(period, span);
    const columns = bars.map(({ from, to, name, href }) => {
      const own = days.filter((each) => from <= each.day && each.day <= to);
      if (!own.length) return { parts: [], tip: () => [[name, "no data"]] };
      const [ownRows, value] = [figures.rowsOf(own), figures.energy(energyOf(own))];
      const pick = () => show("picked", row({ label: `Open ${name}`, value, href }));
      return { parts: figures.stacked(ownRows), isUnknown: energyOf(own) === null, tip: () => [[name, value], ...figures.tipLines(ownRows)], pick };
    });
    const marks = bars.map((bar, at) => ({ at: at + 0.5, text: bar.mark, chosen: bar.from <= today(unit) && today(unit) <= bar.to }));
    const goal = period === "year" ? undefined : figures.unit.value(figures.goalCal);
    drawBars("bars", { label: `Energy through the ${period}`, columns, marks, height: 190, goal });
  }
  return { title: "Trends", nodes, draw };
}
