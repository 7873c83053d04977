// Sends a signed update to the unit.

import { fromBase64, toBase64 } from "./bytes.js";
import { withUnit } from "./connection.js";
import { CONSTANTS } from "./constants.js";
import { KINDS } from "./link.js";
import { Problem } from "./problems.js";
import { python } from "./python.js";
import { progress, toast } from "./ui.js";

/**
 * @typedef {import("./history.js").Unit} Unit
 * @typedef {import("./offers.js").Offer} Offer
 */

const STATES = CONSTANTS.release;
const POLL_MS = 500; // while the unit works, or waits for the wearer
const TRIES = 6; // connections in a row that may get no further

/**
 * Give the unit what it asks for on one link, and return its final answer.
 * @param {import("./link.js").Link} link
 * @param {Offer} offer
 * @param {Uint8Array} update
 * @param {Set<string>} answers Collects them, to show whether a connection got any further.
 */
async function serve(link, offer, update, answers) {
  for (let answer = ""; ; ) {
    const step = await python("updates.next_step", offer.number, answer);
    if (step.state >= STATES.INSTALLED) return step;
    if (step.state === STATES.ASKING) progress("Accept the update on the unit's screen.");
    else if (step.state === STATES.WORKING) progress("The unit is installing the update…");
    else if (answer) progress(`Sending the update… ${step.percent}%`, step.percent / 100);
    if (step.state !== STATES.RECEIVING) await new Promise((resume) => setTimeout(resume, POLL_MS));
    const body = Uint8Array.of(...fromBase64(step.head), ...update.subarray(step.offset, step.offset + step.size));
    answers.add((answer = await link.ask(KINDS.UPDATE, toBase64(body))));
  }
}

/**
 * Connect again after each drop, and after the unit has restarted. It keeps its place.
 * @param {import("./sync.js").Session} session
 * @param {Offer} offer
 * @param {Uint8Array} update
 */
async function send(session, offer, update) {
  const answers = new Set();
  for (let [failures, isOpen] = [0, true]; ; isOpen = false) {
    const before = answers.size;
    try {
      if (!isOpen) await session.reconnect();
      return await serve(session.link, offer, update, answers);
    } catch (error) {
      failures = answers.size > before ? 0 : failures + 1;
      const isDrop = error instanceof Problem && ["linkLost", "asleep", "notPaired"].includes(error.kind);
      if (!isDrop || session.isCancelled || failures >= TRIES) throw error;
      progress("Waiting for the unit… It restarts near the end of an update.");
    }
  }
}

/**
 * @param {Unit} unit
 * @param {Offer} offer
 */
export function install(unit, offer) {
  return withUnit(unit, async (session) => {
    progress("Downloading the update…");
    const response = await fetch(`updates/${encodeURIComponent(offer.file)}`, { cache: "no-cache" }).catch(() => null);
    const update = new Uint8Array((await response?.arrayBuffer().catch(() => null)) ?? new ArrayBuffer(0));
    if (!(await python("updates.is_whole", toBase64(update)))) throw new Problem("noDownload");
    const screenLock = await navigator.wakeLock?.request().catch(() => null);
    const outcome = await send(session, offer, update).finally(() => screenLock?.release());
    await session.describe();
    if (outcome.state === STATES.REFUSED) throw new Problem("updateRefused", outcome.reason);
    if (outcome.state === STATES.ROLLED_BACK) throw new Problem("rolledBack");
    toast("The update is installed.");
  });
}
