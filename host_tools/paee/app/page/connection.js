// One use of the unit: find it, connect, sync, do what the wearer asked for, and disconnect.

import { byId } from "./format.js";
import { isSameUnit } from "./history.js";
import { chooseDevice, missingBluetooth } from "./link.js";
import { Problem } from "./problems.js";
import { DATABASE_NAME, keepStorage } from "./storage.js";
import { Session } from "./sync.js";
import { progress, refresh } from "./ui.js";

/** @type {Map<string, BluetoothDevice>} Those picked since the app started, which need no second choice. */
const picked = new Map();
let isBusyHere = false;

export const isBusy = () => isBusyHere;

/** @param {import("./history.js").Unit | undefined} unit */
async function findDevice(unit) {
  const allowed = (await navigator.bluetooth.getDevices?.().catch(() => [])) ?? [];
  const device = [...picked.values(), ...allowed].find((each) => each.id === unit?.deviceId) ?? (await chooseDevice());
  picked.set(device.id, device);
  return device;
}

/**
 * Run `work` unless this tab or another is using the unit or replacing the data.
 * @param {() => Promise<unknown>} work
 */
export async function exclusively(work) {
  if (isBusyHere) throw new Problem("busy");
  isBusyHere = true;
  try {
    await navigator.locks.request(DATABASE_NAME, { ifAvailable: true }, (lock) => {
      if (!lock) throw new Problem("otherTab");
      return work();
    });
  } finally {
    isBusyHere = false;
    progress();
    refresh();
  }
}

/**
 * @param {import("./history.js").Unit | undefined} unit With none, the wearer picks any unit.
 * @param {(session: Session) => Promise<unknown>} work It runs after the sync.
 */
export async function withUnit(unit, work) {
  const missing = missingBluetooth();
  if (missing) throw missing;
  await exclusively(async () => {
    const session = new Session(await findDevice(unit));
    byId("progress-cancel").hidden = false;
    byId("progress-cancel").onclick = () => session.cancel();
    try {
      progress("Connecting… If it takes long, hold the unit's main key for 2 seconds.");
      await session.open();
      if (unit && !isSameUnit(unit, session.identity)) {
        picked.delete(session.link.device.id);
        throw new Problem("otherUnit");
      }
      progress("Syncing…");
      await session.sync();
      keepStorage().then(refresh);
      progress();
      await work(session);
    } catch (error) {
      if (!session.isCancelled) throw error;
    } finally {
      byId("progress-cancel").hidden = true;
      session.link.close();
    }
  });
}

/** Take back the browser's permission for every unit. */
export async function forgetDevices() {
  const allowed = (await navigator.bluetooth?.getDevices?.().catch(() => [])) ?? [];
  await Promise.all([...picked.values(), ...allowed].map((device) => device.forget?.()));
  picked.clear();
}
