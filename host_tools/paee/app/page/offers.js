// Offers a signed update that lies beside the app, in the folder `updates`.

import { html } from "./format.js";
import { button, note, refresh } from "./ui.js";

/**
 * @typedef {import("./history.js").Unit} Unit
 * @typedef {{file: string, number: number, board: string, placement: number, firmware: string}} Offer
 */

/** @type {Offer[]} */
let offers = [];

/** Read the site's list of updates. With no network there are none. */
export async function lookForUpdates() {
  const response = await fetch("updates/index.json", { cache: "no-cache" }).catch(() => null);
  offers = response?.ok ? await response.json().catch(() => []) : [];
  if (offers.length) refresh();
}

/** @param {Unit} unit */
function offerFor({ release }) {
  if (!release?.has_key) return undefined;
  const fitting = offers.filter(({ board, placement }) => board === release.board && placement === release.placement);
  return fitting.find(({ number }) => number > Math.max(release.number, release.rolled_back));
}

/** @param {Unit} unit */
export function updateNote(unit) {
  const offer = offerFor(unit);
  if (!offer) return "";
  const what = offer.firmware ? `firmware ${offer.firmware}` : "a new calibration";
  const text = html("p", {}, html("b", {}, "There is an update for your unit: "), `${what}. Your history and settings stay.`);
  const install = async () => (await import("./update.js")).install(unit, offer);
  return note(text, button("Install", install, "primary"));
}
