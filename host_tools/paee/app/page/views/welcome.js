// The first screen, until the phone has a unit or a backup.

import { sync } from "../actions.js";
import { restore } from "../backup.js";
import { html } from "../format.js";
import { missingBluetooth } from "../link.js";
import { aside, button, note } from "../ui.js";

const STEPS = [
  "Hold the unit's main key for 2 seconds, until it shows Pairing.",
  "Tap Find my unit, and pick it from the list.",
  "Type the six digits that the unit shows.",
];

/** @returns {import("../ui.js").Screen} */
export function welcomeScreen() {
  const missing = missingBluetooth();
  const start = missing
    ? [note(html("b", {}, `${missing.title}. `), missing.message)]
    : [html("ol", { class: "steps" }, ...STEPS.map((text) => html("li", {}, text))), button("Find my unit", () => sync(), "primary")];
  const welcome = html(
    "section",
    { class: "card welcome" },
    html("img", { src: "icon-192.png", alt: "", width: 72, height: 72 }),
    html("h1", { id: "title", tabindex: -1 }, "See what your day cost"),
    html("p", {}, "paee shows the energy of each thing that you do."),
    ...start,
    button("Open a backup", restore, missing ? "primary" : ""),
    aside("There is no account. Your data stays on this phone, and goes only where you send it."),
  );
  return { title: "Welcome", nodes: [welcome] };
}
