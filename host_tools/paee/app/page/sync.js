// From a unit's log into the phone's database.

import { momentName, timeToSet } from "./clock.js";
import { CONSTANTS, EPOCH_MS } from "./constants.js";
import { html } from "./format.js";
import { addRecords, changeUnit, indexSegments, saveUnit } from "./history.js";
import { KINDS, Link } from "./link.js";
import { Problem } from "./problems.js";
import { python } from "./python.js";
import { progress, sheet } from "./ui.js";

const BATCH = 200; // segments in one transaction
const LARGE_STEP_MS = 15 * 3_600_000; // a clock that was set by hand, with no zone, can be 14 hours off

/** A connected unit, and the place of its segments in the database. */
export class Session {
  /** @type {import("./history.js").Unit} */
  unit = /** @type {any} */ (null); // `describe` sets it
  /** @type {Record<string, number>} */
  status = {};
  added = 0;
  isCancelled = false;
  #log = 0;
  #storing = Promise.resolve();

  /** @param {BluetoothDevice} device */
  constructor(device) {
    this.link = new Link(device);
    this.version = 1;
    const serial = (device.name ?? "").replace(/^paee/, "");
    this.identity = { serial, isSerialWhole: false, logIds: /** @type {number[]} */ ([]), deviceId: device.id };
  }

  async reconnect() {
    this.link.close();
    this.link = new Link(this.link.device);
    await this.open();
  }

  cancel() {
    this.isCancelled = true;
    this.link.close();
  }

  /** Connect, and find out which unit this is. The first release cannot say, so its name has to do. */
  async open() {
    await this.link.open(() => progress("If the phone asks for a passkey, type the six digits on the unit."));
    const answer = await this.#askIfKnown(KINDS.IDENTIFY, btoa(String.fromCharCode(KINDS.VERSION)));
    if (answer) {
      const [version, serial] = await python("records.decode_identity", answer);
      this.version = version;
      Object.assign(this.identity, { serial, isSerialWhole: Boolean(serial) });
    }
    this.identity.logIds = [(await this.readStatus()).log_id];
  }

  async readStatus() {
    return (this.status = await python("records.decode_status", await this.link.ask(KINDS.STATUS)));
  }

  /** Set the clock, and fetch what the phone lacks. What came before a failure is kept. */
  async sync() {
    const clockAheadMs = await this.#setClock(); // first, since it dates what was logged with no clock
    await this.link.ask(KINDS.FLUSH);
    await this.describe();
    const { resumeSeq } = this.unit.logs[this.#log];
    const hasDropped = this.status.first_seq > Math.max(resumeSeq, 1);
    if (hasDropped) await this.#fetchTotals(resumeSeq);
    await this.#change({ clockAheadMs, hasDropped });
    await this.fetchSegments();
    await this.#change({ syncedAtMs: Date.now() });
  }

  /** Read and store what the unit says of itself. */
  async describe() {
    const { link } = this;
    const status = await this.readStatus();
    const records = { profile: await link.ask(KINDS.PROFILE), settings: await link.ask(KINDS.SETTINGS), params: await link.ask(KINDS.PARAMS) };
    const decoded = await python("records.describe", records, CONSTANTS.shippedSets);
    const answer = this.version > 1 ? await this.#askIfKnown(KINDS.UPDATE, "") : "";
    const release = answer ? await python("updates.decode_release", answer) : null;
    this.unit = await saveUnit(this.identity, (unit) => {
      // A log that has shrunk was put back from a copy, and will use its numbers again.
      this.#log = unit.logs.findLastIndex((log) => log.logId === status.log_id);
      if (this.#log < 0 || unit.logs[this.#log].resumeSeq > status.next_seq) {
        this.#log = unit.logs.push({ logId: status.log_id, resumeSeq: 0, wearers: {} }) - 1;
      }
      const { wearers, resumeSeq } = unit.logs[this.#log];
      if (records.profile && Object.values(wearers).at(-1) !== records.profile) wearers[resumeSeq] = records.profile;
      if (records.params) unit.sets[status.params_id] = records.params;
      Object.assign(unit, { records, decoded, status, release, version: this.version, deviceId: link.device.id, shownAtMs: Date.now() });
    });
  }

  /**
   * Fetch and store segments until the phone has them all.
   * @param {{everyS: number, onRunning: (record: string) => void}} [follow] Go on afterwards, until the link ends.
   */
  async fetchSegments(follow) {
    const firstSeq = Math.max(this.unit.logs[this.#log].resumeSeq, this.status.first_seq);
    const caughtUp = Promise.withResolvers();
    /** @type {string[]} */
    const batch = [];
    let [count, isCaughtUp] = [0, false];
    const store = (caughtUpBody = "") => this.#store(batch.splice(0), caughtUpBody).catch(caughtUp.reject);
    const onFrame = (kind, body) => {
      if (kind === KINDS.SEGMENT) {
        batch.push(body);
        if (!isCaughtUp) progress("Fetching your activity…", ++count / Math.max(1, this.status.next_seq - firstSeq));
        if (isCaughtUp || batch.length >= BATCH) store();
      } else if (kind === KINDS.CAUGHT_UP) {
        isCaughtUp = true;
        store(body);
        caughtUp.resolve(null);
      } else if (kind === KINDS.RUNNING) {
        follow?.onRunning(body);
      }
    };
    try {
      await this.link.ask(KINDS.SYNC, await python("records.encode_sync", firstSeq, follow?.everyS ?? 0), onFrame);
      await this.link.wait(caughtUp.promise);
    } finally {
      await this.#store(batch.splice(0), "");
    }
  }

  /** Wait until all that has come is stored. */
  stored() {
    return this.#storing;
  }

  /** Batches are stored in order, and none after one that failed, so `resumeSeq` never passes a gap. */
  #store(records, caughtUpBody) {
    return (this.#storing = this.#storing.then(async () => {
      if (!records.length && !caughtUpBody) return;
      const segments = await indexSegments(records);
      if (records.length) await this.#fetchSets(records);
      const resumeSeq = caughtUpBody ? await python("records.decode_caught_up", caughtUpBody) : segments[segments.length - 1][0] + 1;
      this.added += await addRecords(this.unit.id, this.#log, { segments, resumeSeq });
    }));
  }

  /** Fetch the earlier parameter sets that these segments were measured under. */
  async #fetchSets(records) {
    if (this.version < 2) return;
    for (const [id, body] of await python("records.missing_sets", records, Object.keys(this.unit.sets))) {
      const record = await this.#askIfKnown(KINDS.PARAMS, body);
      if (record) await this.#change({ sets: { ...this.unit.sets, [id]: record } });
    }
  }

  /** The daily totals outlive the segments, so they stand in for those that the unit has dropped. */
  async #fetchTotals(resumeSeq) {
    const [kind, bodies] = await python("records.day_requests", this.version);
    const answers = [];
    for (const body of bodies) {
      progress("Fetching the totals of earlier days…", answers.length / bodies.length);
      answers.push(await this.link.ask(kind, body));
    }
    const totals = await python("records.index_totals", answers);
    await addRecords(this.unit.id, this.#log, { totals: totals.filter(([lastSeq]) => lastSeq >= resumeSeq) });
  }

  /** Return how far the unit's clock is ahead of the phone's afterwards. */
  async #setClock() {
    const unitMs = EPOCH_MS + this.status.utc_s * 1000;
    const aheadMs = unitMs - Date.now();
    if (Math.abs(aheadMs) > LARGE_STEP_MS && !(this.status.faults & CONSTANTS.faults.FAULT_CLOCK_UNSET)) {
      const text = `The unit says ${momentName(unitMs)}. This phone says ${momentName(Date.now())}. A wrong date files your activity under the wrong days.`;
      if (!(await sheet("Which date is right?", [html("p", {}, text)], { submit: "The phone's", cancel: "The unit's" }))) return aheadMs;
    }
    if (Date.now() < EPOCH_MS) throw new Problem("wrongDate");
    await this.link.ask(KINDS.SET_TIME, await python("records.encode_time", ...timeToSet(this.version > 1)));
    return 0;
  }

  /** @param {Partial<import("./history.js").Unit>} changes */
  async #change(changes) {
    this.unit = await changeUnit(this.unit.id, (unit) => Object.assign(unit, changes));
  }

  /** Send a command that a unit may refuse, and return nothing if it does. */
  #askIfKnown(kind, body) {
    return this.link.ask(kind, body).catch((error) => {
      if (error instanceof Problem && error.kind === "refused") return "";
      throw error;
    });
  }
}
