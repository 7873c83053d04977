// The phone's database. docs/maintainer/formats.md describes it.

import { Problem } from "./problems.js";

const VERSION = 1;
// Two copies of the app on one origin, such as the demo and a real one, keep their data apart.
export const DATABASE_NAME = `paee ${new URL(".", location.href).pathname}`;
const STORES = {
  units: { keyPath: "id", autoIncrement: true },
  days: { keyPath: ["unit", "day"] },
  summaries: { keyPath: ["unit", "day"] },
};

/** @typedef {Record<keyof typeof STORES, IDBObjectStore>} Stores */

/** @type {Promise<IDBDatabase> | undefined} */
let opening;

/**
 * @param {IDBRequest} request
 * @returns {Promise<any>}
 */
export function result(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

async function open() {
  try {
    const request = indexedDB.open(DATABASE_NAME, VERSION);
    request.onupgradeneeded = () => Object.entries(STORES).forEach(([name, keys]) => request.result.createObjectStore(name, keys));
    /** @type {IDBDatabase} */
    const database = await result(request);
    // A newer release in another tab needs the database, or the wearer has cleared the site's data.
    database.onversionchange = database.onclose = () => {
      database.close();
      opening = undefined;
    };
    return database;
  } catch (error) {
    opening = undefined;
    const name = error instanceof DOMException ? error.name : "";
    throw name === "QuotaExceededError" ? error : new Problem(name === "VersionError" ? "newerData" : "noStorage");
  }
}

/**
 * Run `work` in one transaction, so that all of it is stored or none. It may await only `result`.
 * @template T
 * @param {IDBTransactionMode} mode
 * @param {(stores: Stores) => Promise<T>} work
 */
async function transact(mode, work) {
  const names = Object.keys(STORES);
  const transaction = (await (opening ??= open())).transaction(names, mode);
  const ended = new Promise((resolve) => (transaction.oncomplete = transaction.onabort = resolve));
  try {
    const value = await work(/** @type {Stores} */ (Object.fromEntries(names.map((name) => [name, transaction.objectStore(name)]))));
    if ((await ended).type === "abort") throw transaction.error ?? new Problem("noStorage");
    return value;
  } catch (error) {
    const cause = transaction.error ?? error;
    try {
      transaction.abort();
    } catch {
      // It has ended already.
    }
    throw cause;
  }
}

/** @type {<T>(work: (stores: Stores) => Promise<T>) => Promise<T>} */
export const reading = (work) => transact("readonly", work);

/** @type {<T>(work: (stores: Stores) => Promise<T>) => Promise<T>} */
export const writing = (work) => transact("readwrite", work);

/** Select a unit's dated days, or those from `first` to `last`. */
export const daysOf = (unitId, first = -Infinity, last = Infinity) => IDBKeyRange.bound([unitId, first], [unitId, last]);

/** Ask the browser not to clear the app's data when space is short. */
export async function keepStorage() {
  await navigator.storage.persist();
}
