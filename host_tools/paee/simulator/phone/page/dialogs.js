// The two dialogs that a phone itself would show: the list of devices, and the passkey prompt.

/** @typedef {import("./radio.js").Radio} Radio */

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function open(title, ...children) {
  const cancel = element("button", { type: "button", className: "button", onclick: () => dialog.close("") }, "Cancel");
  const note = element("p", { className: "aside" }, "The simulator shows this in place of your phone.");
  const dialog = element("dialog", { className: "sheet", ariaLabel: title }, element("h2", {}, title), note, ...children, cancel);
  document.body.append(dialog);
  dialog.showModal();
  /** @type {Promise<string>} */
  const closed = new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue)));
  return { dialog, closed: closed.finally(() => dialog.remove()) };
}

/**
 * Return the device that the visitor picks, or undefined.
 * @param {Radio} radio
 * @param {(device: {services: string[]}) => boolean} isWanted
 */
export async function choose(radio, isWanted) {
  const found = new Map();
  const list = element("div", { className: "stack" });
  const hold = element("button", { className: "button", onclick: () => radio.ask("hold_key") }, "Hold the simulated unit's key");
  const { dialog, closed } = open("Bluetooth devices", list, hold);
  try {
    while (dialog.open) {
      for (const device of await radio.ask("scan")) {
        if (!isWanted(device) || found.has(device.address)) continue;
        found.set(device.address, device);
        list.append(element("button", { className: "button primary", onclick: () => dialog.close(device.address) }, device.name));
      }
    }
  } finally {
    dialog.close();
  }
  return found.get(await closed);
}

/**
 * Ask for the passkey, beside a picture of the unit's screen. Return a function that takes the dialog away.
 * @param {Radio} radio
 */
export function askPasskey(radio) {
  const screen = element("canvas", { className: "unit-screen", role: "img", ariaLabel: "The unit's screen" });
  const input = element("input", { inputMode: "numeric", pattern: "[0-9]{3} ?[0-9]{3}", required: true, autocomplete: "off" });
  const pair = element("button", { className: "button primary" }, "Pair");
  const form = element("form", { method: "dialog", className: "stack" }, element("label", { className: "field" }, "Passkey", input), pair);
  const { dialog, closed } = open("Pair with the unit", screen, form);
  form.onsubmit = () => (pair.value = input.value.replace(" ", ""));

  async function watch() {
    while (dialog.open) {
      const { png, passkey } = await radio.ask("screen");
      const picture = await createImageBitmap(new Blob([Uint8Array.from(atob(png), (letter) => letter.charCodeAt(0))]));
      Object.assign(screen, { width: picture.width, height: picture.height });
      screen.getContext("2d").drawImage(picture, 0, 0);
      if (passkey !== null) screen.ariaLabel = `The unit's screen shows ${String(passkey).padStart(6, "0")}`;
      await Promise.race([closed, new Promise((resume) => setTimeout(resume, 500))]);
    }
    await radio.ask("passkey", { passkey: dialog.returnValue ? Number(dialog.returnValue) : null });
  }
  watch().catch(() => dialog.close()); // the connection has ended, which the app is told
  return () => dialog.close();
}
