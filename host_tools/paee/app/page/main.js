// Starts the app, and shows the screen that the address names.

import { showTip } from "./charts.js";
import { byId, html, show } from "./format.js";
import { allUnits } from "./history.js";
import { Problem, asProblem } from "./problems.js";
import { DATABASE_NAME } from "./storage.js";
import { attempt, button, card, icon } from "./ui.js";
import { lookForUpdates } from "./offers.js";
import { dayScreen } from "./views/day.js";

// The app opens on Today, so the rest of its code is loaded when it is needed.
const SCREENS = {
  today: async () => dayScreen,
  trends: async () => (await import("./views/trends.js")).trendsScreen,
  workouts: async () => (await import("./views/workouts.js")).workoutsScreen,
  settings: async () => (await import("./views/settings.js")).settingsScreen,
};

/** @type {import("./history.js").Unit | undefined} The one whose days are shown. */
let unit;
/** @type {import("./ui.js").Screen | undefined} */
let screen;
let shownName = "";
let latestRender = 0;

/** @returns {Promise<[name: string, screen: import("./ui.js").Screen]>} */
async function makeScreen() {
  try {
    if (!isSecureContext) throw new Problem("notSecure");
    [unit] = await allUnits();
    if (!unit) return ["welcome", (await import("./views/welcome.js")).welcomeScreen()];
    const [asked, ...details] = location.hash.slice(1).split("/");
    const name = Object.hasOwn(SCREENS, asked) ? asked : "today";
    const make = await SCREENS[name]();
    return [name, await make(unit, ...details)];
  } catch (error) {
    const { title, message } = asProblem(error);
    return ["problem", { title, nodes: [card("", html("h1", {}, title), html("p", {}, message), button("Try again", render))] }];
  }
}

async function render() {
  const ticket = ++latestRender;
  const [name, made] = await makeScreen();
  if (ticket !== latestRender) return;
  const focusedId = document.activeElement?.closest("main [id]")?.id;
  screen = made;
  showTip();
  show("view", ...screen.nodes);
  screen.draw?.();
  document.title = `${screen.title} · paee`;
  byId("tabs").hidden = !unit;
  for (const link of byId("tabs").querySelectorAll("a")) link.ariaCurrent = link.hash === `#${name}` ? "page" : null;
  if (name !== shownName) scrollTo(0, 0);
  if (shownName) restoreFocus(name === shownName ? focusedId : "title");
  shownName = name;
}

/** Drawing replaces every element, so a keyboard or a screen reader has to be given its place again. */
function restoreFocus(id) {
  const held = id && document.getElementById(id);
  if (!held) return;
  const target = held.querySelector("svg[tabindex]") ?? (held.matches(":disabled") ? byId("title") : held);
  target.focus({ preventScroll: true });
}

const tab = (name, label) => html("a", { href: `#${name}` }, icon(name), label);
const sync = async () => (await import("./actions.js")).sync(unit);
const syncButton = html("button", { id: "sync", onclick: () => attempt(sync) }, icon("sync"), "Sync");
show("tabs", tab("today", "Today"), tab("trends", "Trends"), syncButton, tab("workouts", "Workouts"), tab("settings", "Settings"));

const otherTabs = new BroadcastChannel(DATABASE_NAME);
otherTabs.onmessage = render;
addEventListener("datachange", () => {
  otherTabs.postMessage("changed");
  render();
});
addEventListener("hashchange", render);
document.addEventListener("visibilitychange", () => document.hidden || render()); // a new day may have begun
let drawnWidth = innerWidth; // a phone changes its height as it scrolls, which needs no drawing
addEventListener("resize", () => {
  if (innerWidth !== drawnWidth) screen?.draw?.();
  drawnWidth = innerWidth;
});
await render();
lookForUpdates();
navigator.serviceWorker?.register("sw.js").catch(console.warn);
