// Commands out and frames in, over one Web Bluetooth connection. docs/maker/ble.md has the protocol.

import { fromBase64, toBase64 } from "./bytes.js";
import { CONSTANTS } from "./constants.js";
import { Problem } from "./problems.js";

export const KINDS = CONSTANTS.messages;
const uuid = (number) => KINDS.UUID.replace("%d", number);

const PATIENCE_MS = 20_000; // for any sign of life
const TYPING_MS = 120_000; // as long as the unit stays open to pairing
const RETRY_MS = 1_000;
const KEEP_ALIVE_MS = 20_000; // the unit hangs up on a phone that is silent for a minute

/** @typedef {(kind: number, body: string) => void} OnFrame Bodies are in base64. */

/** Return why this browser can never reach a unit, or null if it can. */
export function missingBluetooth() {
  if (!isSecureContext) return new Problem("notSecure");
  return navigator.bluetooth ? null : new Problem("noWebBluetooth");
}

/** Show the browser's list of units. The browser allows this only just after a tap. */
export async function chooseDevice() {
  try {
    return await navigator.bluetooth.requestDevice({ filters: [{ services: [uuid(KINDS.SERVICE)] }] });
  } catch (error) {
    if (!(error instanceof DOMException)) throw error;
    if (error.name !== "NotFoundError" || /permission|disabled/i.test(error.message)) throw new Problem("notAllowed");
    throw new Problem(/cancel/i.test(error.message) ? "cancelled" : "bluetoothOff");
  }
}

export class Link {
  /** @type {OnFrame | null} Takes each frame that is not an answer. */
  onFrame = null;
  /** @type {BluetoothRemoteGATTCharacteristic[]} */
  #characteristics = [];
  /** @type {{kind: number, then?: OnFrame, settle: (frame: Uint8Array) => void} | null} */
  #pending = null;
  /** @type {Promise<unknown>} The browser allows one operation at a time. */
  #turn = Promise.resolve();
  #ending = Promise.withResolvers();
  #listeners = new AbortController();
  #received = new Uint8Array();
  #number = -1; // of the last notification; -1 until a stream starts
  #heardAtMs = 0;
  #keepAlive = 0;

  /** @param {BluetoothDevice} device */
  constructor(device) {
    this.device = device;
    /** @type {Promise<never>} It is rejected when the link ends. */
    this.ended = /** @type {Promise<never>} */ (this.#ending.promise);
    this.ended.catch(() => {}); // nobody need be waiting at that moment
  }

  /**
   * Connect, and pair if need be.
   * @param {() => void} onPairing Called when the phone is about to ask for the passkey.
   */
  async open(onPairing) {
    const gatt = /** @type {BluetoothRemoteGATTServer} */ (this.device.gatt);
    await this.wait(gatt.connect()).catch(async () => {
      throw new Problem((await navigator.bluetooth.getAvailability()) ? "asleep" : "bluetoothOff");
    });
    const { signal } = this.#listeners;
    this.device.addEventListener("gattserverdisconnected", () => this.close(), { signal });
    const service = await this.wait(gatt.getPrimaryService(uuid(KINDS.SERVICE)));
    for (const number of [KINDS.ACCESS, KINDS.COMMAND, KINDS.STREAM]) {
      this.#characteristics[number] = await this.wait(service.getCharacteristic(uuid(number)));
    }
    const stream = this.#characteristics[KINDS.STREAM];
    stream.addEventListener("characteristicvaluechanged", () => this.#onNotification(stream.value), { signal });
    const access = await this.wait(this.#characteristics[KINDS.ACCESS].readValue());
    if (access.getUint8(0) > KINDS.PROTOCOL) throw new Problem("newerUnit");
    const isPairing = access.getUint8(1) === 1;
    if (isPairing) onPairing();
    await this.#greet(isPairing);
    this.#keepAlive = setInterval(() => this.ask(KINDS.STATUS).catch(() => this.close()), KEEP_ALIVE_MS);
  }

  /** End the link. The unit cannot sleep while a phone stays connected. */
  close() {
    clearInterval(this.#keepAlive);
    this.#listeners.abort();
    this.#ending.reject(new Problem("linkLost"));
    this.device.gatt?.disconnect();
  }

  /**
   * Send a command and return its answer. Both are in base64.
   * @param {number} kind
   * @param {OnFrame} [then] From the answer on, frames go to this.
   * @returns {Promise<string>}
   */
  ask(kind, body = "", then) {
    const answer = this.#turn.then(() => this.wait(this.#exchange(kind, body, then)));
    this.#turn = answer.catch(() => {}); // the caller gets the error
    return answer;
  }

  /**
   * Wait for as long as the link holds and the unit goes on sending.
   * @template T
   * @param {Promise<T>} work
   * @returns {Promise<T>}
   */
  async wait(work) {
    try {
      return await this.#race(work, PATIENCE_MS);
    } catch (error) {
      throw error instanceof DOMException ? new Problem("linkLost") : error;
    }
  }

  /**
   * @template T
   * @param {Promise<T>} work
   * @param {number} patienceMs
   */
  async #race(work, patienceMs) {
    this.#heardAtMs = performance.now();
    const watchdog = setInterval(() => performance.now() - this.#heardAtMs > patienceMs && this.close(), 1000);
    try {
      return await Promise.race([work, this.ended]);
    } finally {
      clearInterval(watchdog);
    }
  }

  /**
   * There is no call to pair: the first protected write makes the phone ask for the passkey. Some
   * phones fail that write even though the pairing succeeds, so it is sent again.
   * @param {boolean} isPairing
   */
  async #greet(isPairing) {
    const untilMs = performance.now() + (isPairing ? TYPING_MS : 2 * RETRY_MS);
    const hello = async () => {
      await this.#characteristics[KINDS.STREAM].startNotifications();
      return this.#exchange(KINDS.HELLO, "");
    };
    for (;;) {
      try {
        return await this.#race(hello(), isPairing ? TYPING_MS : PATIENCE_MS);
      } catch (error) {
        const isFinal = !(error instanceof DOMException) || /^Authentication/.test(error.message);
        if (isFinal || performance.now() > untilMs) throw new Problem(isPairing ? "wrongPasskey" : "notPaired");
      }
      await new Promise((resume) => setTimeout(resume, RETRY_MS));
    }
  }

  /**
   * @param {number} kind
   * @param {string} body
   * @param {OnFrame} [then]
   */
  async #exchange(kind, body, then) {
    const bytes = fromBase64(body);
    /** @type {Promise<Uint8Array>} */
    const answered = new Promise((settle) => (this.#pending = { kind, then, settle }));
    await this.#characteristics[KINDS.COMMAND].writeValueWithResponse(Uint8Array.of(kind, bytes.length, bytes.length >> 8, ...bytes));
    const frame = await answered;
    const answer = frame.subarray(KINDS.HEAD_SIZE + 1);
    if (frame[0] === KINDS.REFUSED) throw new Problem("refused", new TextDecoder().decode(answer));
    return toBase64(answer);
  }

  /** @param {DataView | undefined} value */
  #onNotification(value) {
    if (!value?.byteLength) return;
    this.#heardAtMs = performance.now();
    const [number, ...bytes] = new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
    if (number === 0) this.#received = new Uint8Array();
    else if (this.#number < 0) return;
    else if (number !== (this.#number % 255) + 1) return this.close(); // one was missed
    this.#number = number;
    let data = Uint8Array.of(...this.#received, ...bytes);
    for (let size; data.length >= (size = KINDS.HEAD_SIZE + (data[1] | (data[2] << 8))); data = data.slice(size)) {
      this.#take(data.subarray(0, size));
    }
    this.#received = data;
  }

  /** @param {Uint8Array} frame */
  #take(frame) {
    const body = frame.subarray(KINDS.HEAD_SIZE);
    const pending = this.#pending;
    if (frame[0] !== KINDS.DONE && frame[0] !== KINDS.REFUSED) {
      this.onFrame?.(frame[0], toBase64(body));
    } else if (pending?.kind === body[0]) {
      this.#pending = null;
      if (pending.then && frame[0] === KINDS.DONE) this.onFrame = pending.then;
      pending.settle(frame);
    }
  }
}
