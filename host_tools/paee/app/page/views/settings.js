// The wearer, the unit's settings, the units, and the wearer's data.

import { chooseActivity, chosenActivity, editSettings, editWearer, sync } from "../actions.js";
import { backUp, restore, shareDays } from "../backup.js";
import { momentName } from "../clock.js";
import { exclusively, forgetDevices } from "../connection.js";
import { CONSTANTS } from "../constants.js";
import { EnergyUnit, duration, html } from "../format.js";
import { describeWearer } from "../forms/wearer.js";
import { allUnits, changeUnit, deleteEverything } from "../history.js";
import { missingBluetooth } from "../link.js";
import { undatedOf } from "../summaries.js";
import { aside, card, note, refresh, row, rows, sheet, toast } from "../ui.js";
import { faultsOf, header } from "./parts.js";

/** @typedef {import("../history.js").Unit} Unit */

const NOT_KEPT = "The browser has not promised to keep your data, and may clear it when space is short. Add the app to your home screen, and back up often.";

/** @param {Unit} unit */
const unitName = (unit) => (unit.isSerialWhole ? unit.serial : `…${unit.serial}`);

/** @param {Unit} unit */
function unitDetail({ status, syncedAtMs }) {
  if (!status) return "From a backup";
  const battery = `Battery ${status.battery_percent}%${status.charging ? ", charging" : ""}`;
  return syncedAtMs ? `${battery} · ${momentName(syncedAtMs)}` : battery;
}

/** @param {Unit} unit */
async function showUnit(unit) {
  await changeUnit(unit.id, (held) => (held.shownAtMs = Date.now()));
  location.hash = "#today";
  refresh();
}

async function confirmAndDelete() {
  const text = "This removes every day, workout and correction from this phone. The unit keeps its own log, and your backups stay where they are.";
  if (!(await sheet("Delete everything?", [html("p", {}, text)], { submit: "Delete", isAlert: true, isDanger: true }))) return;
  await exclusively(async () => {
    await deleteEverything();
    await forgetDevices();
    location.hash = "";
    toast("Everything is deleted.");
  });
}

/** @param {Unit} unit */
function settingsCard(unit) {
  const { profile, settings } = unit.decoded;
  const energy = new EnergyUnit(Boolean(settings.kilojoules));
  return card(
    "",
    rows(
      row({ label: "About you", detail: profile ? describeWearer(profile, settings.imperial) : "Not set", work: () => editWearer(unit) }),
      row({ label: "Goal and display", detail: `${energy.text(settings.goal_kcal * 1000)} ${energy.name} a day`, work: () => editSettings(unit) }),
      row({ label: "Activity now", detail: chosenActivity(unit).label, work: () => chooseActivity(unit) }),
    ),
  );
}

/**
 * @param {Unit} unit
 * @returns {Promise<import("../ui.js").Screen>}
 */
export async function settingsScreen(unit) {
  const [units, undated, isKept] = await Promise.all([allUnits(), undatedOf(unit), navigator.storage.persisted()]);
  const missing = missingBluetooth();
  const others = units.filter((each) => each.id !== unit.id);
  const nodes = [
    header("Settings", unit),
    missing ? note(html("b", {}, `${missing.title}. `), missing.message) : settingsCard(unit),
    card(
      others.length ? "Units" : "Unit",
      rows(
        row({ label: unitName(unit), detail: unitDetail(unit), value: others.length ? "Shown" : "" }),
        ...others.map((each) => row({ label: `Show ${unitName(each)}`, detail: unitDetail(each), work: () => showUnit(each) })),
        missing ? "" : row({ label: "Add a unit", detail: "Each unit's days are kept apart", work: () => sync() }),
      ),
      ...faultsOf(unit).map((text) => note(text)),
      undated ? aside(`${duration(undated.row.duration_s)} were measured with no clock, and are in no day. Backups and the CSV file have them.`) : "",
    ),
    card(
      "Your data",
      isKept ? aside("The browser has promised to keep your data.") : note(NOT_KEPT),
      rows(
        row({ label: "Back up", detail: "One file with everything", work: backUp }),
        row({ label: "Restore", detail: "Adds a backup to what is here", work: restore }),
        row({ label: "Share days as CSV", detail: "For a spreadsheet", work: shareDays }),
        row({ label: "Delete everything", work: confirmAndDelete, kind: "danger" }),
      ),
    ),
    html("p", { class: "aside pager" }, `paee ${CONSTANTS.version}. Energy is an estimate; this is not a medical device. `, html("a", { href: "licences.txt" }, "Licences")),
  ];
  return { title: "Settings", nodes };
}
