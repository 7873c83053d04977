// The ring and the stacked bars, drawn at the size that they have on the screen.
// The report and the phone app share this file.

import { byId, filled, html, number, show, sum, svg } from "./format.js";

/**
 * @typedef {{colour: string, value: number}} Part
 * @typedef {(Node | string)[][]} Tip Lines, each with what goes on the left and on the right.
 * @typedef {{parts: Part[], ribbon?: string, tip: () => Tip, pick?: () => void, isUnknown?: boolean, isCorrected?: boolean}} Column
 * @typedef {{at: number, text: string, chosen?: boolean}} Mark `at` is counted in columns.
 * @typedef {object} Bars
 * @property {string} label
 * @property {Column[]} columns
 * @property {number} height
 * @property {Mark[]} [marks]
 * @property {number} [least] The axis reaches at least this value.
 * @property {number} [step] The value between two rules.
 * @property {number} [goal]
 * @property {number} [chosen] The column to highlight.
 */

export const AXIS_PX = 38;
const RIBBON_PX = 8;

/** @param {string} id */
export const chartWidth = (id) => Math.max(200, byId(id).clientWidth);

/**
 * @param {string} id
 * @param {Part[]} parts
 * @param {number} whole The parts fill the ring when they add up to this.
 */
export function drawRing(id, parts, whole) {
  const radius = 90;
  const round = 2 * Math.PI * radius;
  const scale = round / Math.max(whole, sum(parts, (part) => part.value), 1);
  const ring = svg("g", { transform: "rotate(-90)" }, svg("circle", { r: radius, stroke: "var(--well)" }));
  let at = 0;
  for (const { colour, value } of parts) {
    const length = value * scale;
    const gap = parts.length > 1 ? Math.min(2, length / 2) : 0;
    const dashes = { "stroke-dasharray": `${length - gap} ${round}`, "stroke-dashoffset": -at };
    ring.append(svg("circle", { r: radius, stroke: colour, ...dashes }));
    at += length;
  }
  show(id, svg("svg", { viewBox: "-98 -98 196 196", "aria-hidden": true }, ring));
}

/** @param {number} most */
function roundStep(most) {
  const power = 10 ** Math.floor(Math.log10(most / 5));
  return [1, 2, 5].map((factor) => factor * power).find((step) => step * 5 >= most) ?? 10 * power;
}

/**
 * @param {Part[]} parts
 * @param {number} leftPx
 * @param {number} widthPx
 * @param {(value: number) => number} y
 */
function stackedBar(parts, leftPx, widthPx, y) {
  const corner = Math.min(5, widthPx / 4);
  const stack = svg("g", { class: "stack", style: `clip-path: inset(0 round ${corner}px ${corner}px 0 0) fill-box` });
  let base = 0;
  for (const { colour, value } of parts) {
    stack.append(svg("rect", { x: leftPx, y: y(base + value), width: widthPx, height: y(base) - y(base + value), fill: colour }));
    base += value;
  }
  return stack;
}

/**
 * @param {string} id
 * @param {Bars} bars
 */
export function drawBars(id, { label, columns, marks = [], height, least = 1, step: fixedStep, goal, chosen }) {
  const width = chartWidth(id);
  const pitch = (width - AXIS_PX) / columns.length;
  const most = Math.max(least, (goal ?? 0) * 1.08, ...columns.map((column) => sum(column.parts, (part) => part.value)));
  const step = fixedStep ?? roundStep(most);
  const rules = Math.ceil(most / step);
  const hasRibbon = columns.some((column) => column.ribbon);
  const floor = height - (marks.length ? 22 : 6) - (hasRibbon ? RIBBON_PX + 5 : 0);
  const x = (at) => AXIS_PX + at * pitch;
  const y = (value) => floor - (value / (rules * step)) * (floor - 8);
  const across = (value, kind) => svg("line", { class: kind, x1: AXIS_PX, x2: width, y1: y(value), y2: y(value) });
  const chart = svg("svg", { width, height, viewBox: `0 0 ${width} ${height}`, "aria-label": label });

  if (chosen !== undefined) {
    chart.append(svg("rect", { x: x(chosen), y: 0, width: pitch, height: height + 2, rx: Math.min(8, pitch / 3), fill: "var(--well)" }));
  }
  for (let rule = 0; rule <= rules; rule++) {
    const text = number(rule * step, step < 1 ? 1 : 0);
    chart.append(across(rule * step, "rule"), svg("text", { x: AXIS_PX - 7, y: y(rule * step) + 4, "text-anchor": "end" }, text));
  }
  const barPx = Math.min(40, pitch * (pitch < 4 ? 0.9 : pitch < 12 ? 0.82 : 0.7));
  columns.forEach((column, at) => {
    const parts = column.parts.filter((part) => part.value > 0);
    if (parts.length) chart.append(stackedBar(parts, x(at + 0.5) - barPx / 2, barPx, y));
    if (column.isUnknown) chart.append(svg("line", { class: "unknown", x1: x(at + 0.5), x2: x(at + 0.5), y1: floor, y2: 8, "stroke-width": barPx }));
    if (column.isCorrected) chart.append(svg("rect", { class: "corrected", x: x(at), y: 1, width: pitch, height: 3 }));
    if (column.ribbon) {
      const place = { x: x(at), y: floor + 5, width: pitch, height: RIBBON_PX };
      chart.append(svg("rect", { ...place, fill: column.ribbon, "shape-rendering": "crispEdges" }));
    }
  });
  if (goal) chart.append(across(goal, "goal"), svg("text", { x: width, y: y(goal) - 5, "text-anchor": "end" }, "goal"));
  for (const mark of marks) {
    const anchor = width - x(mark.at) < 16 && mark.text.length > 3 ? "end" : "middle";
    const place = { x: x(mark.at), y: height - 4, "text-anchor": anchor };
    chart.append(svg("text", { ...place, class: mark.chosen ? "chosen" : "" }, mark.text));
  }
  replaceChart(id, chart, addCursor(chart, columns, pitch, floor));
}

/**
 * Picking a bar draws its chart again. The focus and the cursor move to the new drawing.
 * @param {string} id
 * @param {SVGSVGElement} chart
 * @param {(at: number) => void} point
 */
function replaceChart(id, chart, point) {
  const focused = byId(id).querySelector("svg:focus");
  const at = Number(focused?.getAttribute("aria-valuenow"));
  show(id, chart);
  if (!focused) return;
  chart.focus({ preventScroll: true });
  point(at);
}

/**
 * A mouse, a finger and the keys all move one cursor. To a screen reader the chart is a slider.
 * @param {SVGSVGElement} chart
 * @param {Column[]} columns
 * @param {number} pitch
 * @param {number} floor
 */
function addCursor(chart, columns, pitch, floor) {
  const cursor = svg("rect", { class: "cursor", y: 0, width: 0, height: floor, rx: 3 });
  const last = columns.length - 1;
  filled(chart, { role: "slider", tabindex: 0, "aria-valuemin": 0, "aria-valuemax": last }, [cursor]);
  let current = -1;

  /** @param {number} at */
  function describe(at) {
    const cells = columns[at].tip().flat();
    const text = cells.map((cell) => (typeof cell === "string" ? cell : cell.textContent)).join(", ");
    filled(chart, { "aria-valuenow": at, "aria-valuetext": text });
  }

  /** @param {number} at */
  function point(at) {
    const column = columns[at];
    current = column ? at : -1;
    if (column) describe(at);
    filled(cursor, { x: AXIS_PX + at * pitch, width: column ? pitch : 0 });
    chart.classList.toggle("picks", Boolean(column?.pick));
    const box = chart.getBoundingClientRect();
    showTip(column?.tip(), box.left + AXIS_PX + (at + 0.5) * pitch, box.top + 12);
  }

  /** @param {MouseEvent} event */
  const under = (event) => Math.floor((event.clientX - chart.getBoundingClientRect().left - AXIS_PX) / pitch);
  chart.onpointermove = chart.onpointerdown = (event) => point(under(event));
  chart.onpointerleave = (event) => event.pointerType === "mouse" && point(-1);
  chart.onpointercancel = () => point(-1);
  chart.addEventListener("blur", () => point(-1));
  chart.onclick = (event) => {
    chart.focus({ preventScroll: true }); // the figures then stay until the next tap elsewhere
    if (event.detail) point(under(event)); // a screen reader's click has no position
    columns[current]?.pick?.();
  };
  chart.onkeydown = (event) => {
    const [before, after] = [current - 1, current + 1];
    const to = { ArrowLeft: before, ArrowDown: before, ArrowRight: after, ArrowUp: after, Home: 0, End: last }[event.key];
    if (to !== undefined) point(Math.max(0, Math.min(last, to)));
    else if (event.key === "Enter" || event.key === " ") columns[current]?.pick?.();
    else if (event.key === "Escape") point(-1);
    else return;
    event.preventDefault();
  };
  describe(0);
  return point;
}

/**
 * The tip lies above the chart, clear of a finger. With no lines it is hidden.
 * @param {Tip} [lines]
 */
export function showTip(lines, middlePx = 0, bottomPx = 0) {
  const tip = byId("tip");
  tip.hidden = !lines;
  if (!lines) return;
  show("tip", ...lines.map((line) => html("p", {}, ...line.map((cell) => html("span", {}, cell)))));
  const rightmost = document.documentElement.clientWidth - tip.offsetWidth - 8;
  tip.style.left = `${scrollX + Math.max(8, Math.min(rightmost, middlePx - tip.offsetWidth / 2))}px`;
  tip.style.top = `${scrollY + Math.max(8, bottomPx - tip.offsetHeight)}px`;
}
