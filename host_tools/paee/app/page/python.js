// Calls the firmware's own Python. So the records and the energy arithmetic have one definition,
// for the unit, the computer and the phone.

import { Problem } from "./problems.js";

/** Python raised ValueError: a record is damaged, or a value is out of range. */
export class BadValue extends Error {}

/** @type {ReturnType<typeof start> | undefined} */
let starting;
const waiting = new Map();
let lastId = 0;

async function download(path) {
  const response = await fetch(path).catch(() => null);
  if (!response?.ok) throw new Problem("offline");
  return response;
}

async function start() {
  const [wasm, modules] = await Promise.all([download("micropython.wasm"), download("modules.json")]);
  const program = await WebAssembly.compile(await wasm.arrayBuffer()).catch(() => {
    throw new Problem("oldBrowser");
  });
  const worker = new Worker("interpreter.js", { type: "module" });
  worker.onmessage = ({ data }) => waiting.get(data.id).resolve(data);
  worker.onerror = () => {
    starting = undefined;
    for (const call of waiting.values()) call.reject(new Problem("offline"));
  };
  return { worker, program, modules: await modules.json() };
}

/**
 * Call a function of the package paee.app.in_browser. Arguments and result pass as JSON.
 * @param {string} name Such as "records.decode_profile".
 * @param {...unknown} values
 * @returns {Promise<any>}
 */
export async function python(name, ...values) {
  const { worker, program, modules } = await (starting ??= start()).catch((error) => {
    starting = undefined;
    throw error;
  });
  const [id, call] = [++lastId, Promise.withResolvers()];
  waiting.set(id, call);
  worker.postMessage({ id, program, modules, request: JSON.stringify([...name.split("."), values]) });
  const { result, refusal, printed } = await call.promise.finally(() => waiting.delete(id));
  if (refusal !== undefined) throw new BadValue(refusal);
  if (result === undefined) throw new Error(`${name} failed: ${printed}`);
  return JSON.parse(result);
}
