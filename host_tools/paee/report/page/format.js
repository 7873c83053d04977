// Numbers as text, and helpers that make elements. The report and the phone app share this file.
// Text only ever enters the page as text nodes.

export const DAY_MS = 86_400_000;
const KJ_PER_KCAL = 4.184;

/** @typedef {Record<string, string | number | boolean | EventListener | null | undefined>} Attributes */

/** @param {string} id */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`The page has no element "${id}".`);
  return element;
}

/** @type {<T>(items: T[], value: (item: T) => number) => number} */
export const sum = (items, value) => items.reduce((total, item) => total + value(item), 0);

/** @param {number} value */
export const twoDigits = (value) => String(value).padStart(2, "0");

/** @type {Intl.NumberFormat[]} By the number of decimals. One is slow to make. */
const numberFormats = [];

/** @param {number} value */
export function number(value, digits = 0) {
  numberFormats[digits] ??= new Intl.NumberFormat("en", { minimumFractionDigits: digits, maximumFractionDigits: digits });
  return numberFormats[digits].format(value);
}

/** Converts small calories to the unit that the wearer chose: kcal or kJ. */
export class EnergyUnit {
  /** @param {boolean} isKilojoules */
  constructor(isKilojoules) {
    this.name = isKilojoules ? "kJ" : "kcal";
    this.perKcal = isKilojoules ? KJ_PER_KCAL : 1;
  }

  /** @param {number} cal */
  value = (cal) => (cal / 1000) * this.perKcal;

  /** @param {number} cal */
  text = (cal) => {
    const value = this.value(cal);
    return number(value, value > 0 && value < 9.95 ? 1 : 0);
  };
}

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds > 0 && seconds < 59.5) return `${Math.round(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 60 ? `${minutes} min` : `${number(Math.floor(minutes / 60))} h ${twoDigits(minutes % 60)} min`;
}

/** @param {number} sinceMidnightS It may be more than 24 hours. */
export function timeOfDay(sinceMidnightS, withSeconds = false) {
  const s = Math.floor(sinceMidnightS) % 86_400;
  const text = `${twoDigits(Math.floor(s / 3600))}:${twoDigits(Math.floor(s / 60) % 60)}`;
  return withSeconds ? `${text}:${twoDigits(s % 60)}` : text;
}

/**
 * Days are counted from 1970, and named in UTC so that the reader's zone cannot shift them.
 * @param {number} day
 * @param {Intl.DateTimeFormatOptions} parts
 */
export function dateName(day, parts) {
  return new Date(day * DAY_MS).toLocaleDateString("en-GB", { timeZone: "UTC", ...parts });
}

/**
 * Set an element's attributes and append its children. A function, such as `onclick`, becomes a
 * listener. An attribute that is null or undefined is left out.
 * @template {HTMLElement | SVGElement} T
 * @param {T} element
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function filled(element, attributes, children = []) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === null || value === undefined) continue;
    if (typeof value === "function") element.addEventListener(name.slice("on".length), value);
    else if (name === "style") element.style.cssText = String(value); // a strict CSP blocks the attribute
    else element.setAttribute(name, String(value));
  }
  element.append(...children);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {...(Node | string)} children
 */
export function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {...(Node | string)} children
 */
export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * @param {string} id
 * @param {...(Node | string)} children
 */
export function show(id, ...children) {
  byId(id).replaceChildren(...children);
}
