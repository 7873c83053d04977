// The unit's settings.

import { CONSTANTS } from "../constants.js";
import { EnergyUnit, html, timeOfDay } from "../format.js";
import { rows, sheet } from "../ui.js";
import { checkbox, field, numberField, radios, secondsOf } from "./fields.js";

const SWITCHES = {
  total_energy: ["Show the total with rest", "On the unit's first screen only"],
  right_wrist: ["Right wrist", "Turns the unit's picture round"],
  strap: ["Heart-rate strap", "Look for one while you move"],
  battery_saver: ["Battery saver", "Only the key lights the screen, and there is no hourly radio"],
};

const limits = (name) => CONSTANTS.settings[name].slice(1);

/**
 * Return only the settings that the wearer changed, so that a change made on the unit since the last sync stays.
 * @param {Record<string, number>} settings
 * @param {number} version Of the unit's protocol.
 * @returns {Promise<Record<string, number> | null>}
 */
export async function askSettings(settings, version) {
  const switches = Object.keys(SWITCHES).filter((key) => version > 1 || key !== "battery_saver");
  const { name, perKcal } = new EnergyUnit(Boolean(settings.kilojoules));
  const [least, most] = limits("goal_kcal");
  const answers = await sheet(
    "Goal and display",
    [
      numberField(`Daily goal (${name} above rest)`, "goal", Math.round(settings.goal_kcal * perKcal), [Math.ceil(least * perKcal), Math.floor(most * perKcal)]),
      radios("Energy in", "kilojoules", [[0, "kcal"], [1, "kJ"]], settings.kilojoules),
      html(
        "div",
        { class: "pair" },
        field("Your day starts at", { type: "time", name: "start", step: 900, value: timeOfDay(settings.day_start_min * 60) }),
        numberField("Brightness (%)", "brightness", settings.brightness_percent, limits("brightness_percent")),
      ),
      rows(...switches.map((key) => checkbox(SWITCHES[key][0], SWITCHES[key][1], key, settings[key]))),
    ],
    { submit: "Save" },
  );
  if (!answers) return null;
  const wanted = {
    goal_kcal: Math.round(Number(answers.goal) / perKcal),
    kilojoules: Number(answers.kilojoules),
    day_start_min: secondsOf(answers.start) / 60,
    brightness_percent: Number(answers.brightness),
    ...Object.fromEntries(switches.map((key) => [key, Number(key in answers)])),
  };
  return Object.fromEntries(Object.entries(wanted).filter(([key, value]) => value !== settings[key]));
}
