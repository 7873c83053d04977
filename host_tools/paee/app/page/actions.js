// What the wearer can ask of the unit.

import { isBusy, withUnit } from "./connection.js";
import { CONSTANTS } from "./constants.js";
import { activityRadios } from "./forms/fields.js";
import { askSettings } from "./forms/settings.js";
import { askWearer } from "./forms/wearer.js";
import { KINDS } from "./link.js";
import { python } from "./python.js";
import { aside, attempt, sheet, toast } from "./ui.js";

/**
 * @typedef {import("./history.js").Unit} Unit
 * @typedef {import("./sync.js").Session} Session
 */

const AUTOMATIC = { id: CONSTANTS.automatic, name: "", label: "Automatic", colour: "var(--accent)" };

/** @type {Awaited<ReturnType<typeof askWearer>>} Answers that a lost connection kept from the unit. */
let unsent = null;

/**
 * @param {Session} session
 * @param {Record<string, number>} changes
 */
async function sendSettings({ link, unit }, changes) {
  await link.ask(KINDS.SETTINGS, await python("records.change_settings", unit.records.settings, changes));
}

/**
 * @param {Session} session
 * @param {NonNullable<typeof unsent>} answers
 */
async function sendWearer(session, { profile, imperial }) {
  await session.link.ask(KINDS.PROFILE, await python("records.encode_profile", profile));
  await sendSettings(session, { imperial });
  await session.describe();
}

/**
 * Sync, and ask the five questions if the unit has no wearer yet.
 * @param {Unit} [unit] With none, the wearer picks any unit.
 */
export async function sync(unit) {
  if (isBusy()) return; // a double tap
  await withUnit(unit, async (session) => {
    const { profile, settings, extras } = session.unit.decoded;
    if (!profile || extras.some((name) => !(name in profile.extras_x1000))) {
      const known = unsent ?? { profile: profile ?? unit?.decoded.profile ?? null, imperial: settings.imperial };
      unsent = await askWearer(known.profile, known.imperial, extras);
      if (!unsent) return;
      await sendWearer(session, unsent);
      unsent = null;
      toast("Your unit is ready. Wear it, and sync whenever you like.");
    } else {
      toast(session.added ? "Synced." : "Synced. There was nothing new.");
    }
  });
}

/**
 * Change something on the unit. If that fails, "Try again" sends the same answers.
 * @param {Unit} unit
 * @param {(session: Session) => Promise<unknown>} send
 */
function change(unit, send) {
  return attempt(() =>
    withUnit(unit, async (session) => {
      await send(session);
      await session.describe();
      toast("Saved on the unit.");
    }),
  );
}

/** @param {Unit} unit */
export async function editWearer(unit) {
  const { profile, settings, extras } = unit.decoded;
  const answers = await askWearer(profile, settings.imperial, extras);
  if (answers) await change(unit, (session) => sendWearer(session, answers));
}

/** @param {Unit} unit */
export async function editSettings(unit) {
  const changes = await askSettings(unit.decoded.settings, unit.version ?? 1);
  if (changes && Object.keys(changes).length) await change(unit, (session) => sendSettings(session, changes));
}

/** @param {Unit} unit */
export const chosenActivity = (unit) => unit.decoded.choices.find((each) => each.id === unit.status?.choice) ?? AUTOMATIC;

/** @param {Unit} unit */
export async function chooseActivity(unit) {
  const choices = [AUTOMATIC, ...unit.decoded.choices];
  const hint = aside("The unit recognises everyday activities by itself. Choose one that it cannot tell.");
  const answers = await sheet("What are you doing?", [hint, activityRadios(choices, chosenActivity(unit).name)], { submit: "Choose" });
  const chosen = choices.find((each) => each.name === answers?.activity);
  if (chosen) await change(unit, ({ link }) => link.ask(KINDS.CHOOSE, btoa(String.fromCharCode(chosen.id))));
}
