// The five questions about the wearer.

import { CONSTANTS } from "../constants.js";
import { html, number } from "../format.js";
import { aside, sheet } from "../ui.js";
import { numberField, radios } from "./fields.js";

const LIMITS = CONSTANTS.profile;
const DAG_PER_LB = 45.359237;
const MM_PER_INCH = 25.4;

/** @typedef {import("../history.js").Profile} Profile */

const tenths = (value) => Math.round(value * 10) / 10;
const within = ([lowest, highest], size) => [Math.ceil(lowest / size), Math.floor(highest / size)];

/**
 * @param {Profile} profile
 * @param {number} imperial
 */
export function describeWearer({ sex, age_years, weight_dag, height_mm }, imperial) {
  const inches = Math.round(height_mm / MM_PER_INCH);
  const weight = imperial ? `${number(weight_dag / DAG_PER_LB)} lb` : `${tenths(weight_dag / 100)} kg`;
  const height = imperial ? `${Math.floor(inches / 12)} ft ${inches % 12} in` : `${number(height_mm / 10)} cm`;
  return `${sex === LIMITS.MALE ? "Male" : "Female"}, ${age_years}, ${weight}, ${height}`;
}

/**
 * The weight and height fields. Each edit updates `size`, so a value that is left alone is not rounded.
 * @param {{weight_dag?: number, height_mm?: number}} size
 * @param {boolean} isImperial
 */
function sizeFields(size, isImperial) {
  const perWeight = isImperial ? DAG_PER_LB : 100;
  const { weight_dag: dag, height_mm: mm } = size;
  const inches = mm && Math.round(mm / MM_PER_INCH);
  const weight = numberField(`Weight (${isImperial ? "lb" : "kg"})`, "weight", dag && tenths(dag / perWeight), within(LIMITS.WEIGHT_DAG, perWeight), { step: 0.1 });
  const heights = isImperial
    ? [numberField("Height (ft)", "feet", inches && Math.floor(inches / 12), [3, 7]), numberField("and inches", "inches", inches && inches % 12, [0, 11])]
    : [numberField("Height (cm)", "height", mm && Math.round(mm / 10), within(LIMITS.HEIGHT_MM, 10))];
  const read = (label) => label.querySelector("input").valueAsNumber || 0;
  weight.oninput = () => (size.weight_dag = Math.round(read(weight) * perWeight) || undefined);
  for (const height of heights) {
    height.oninput = () => {
      size.height_mm = Math.round(isImperial ? (12 * read(heights[0]) + read(heights[1])) * MM_PER_INCH : 10 * read(height)) || undefined;
    };
  }
  return [weight, ...heights];
}

/**
 * @param {Profile | null} profile What is known so far.
 * @param {number} imperial
 * @param {string[]} extras The further values that the unit's parameter set needs.
 * @returns {Promise<{profile: Profile, imperial: number} | null>}
 */
export async function askWearer(profile, imperial, extras) {
  const size = { weight_dag: profile?.weight_dag, height_mm: profile?.height_mm };
  const sizes = html("div", { class: "pair" }, ...sizeFields(size, Boolean(imperial)));
  const units = radios("Units", "imperial", [[0, "kg, cm"], [1, "lb, ft"]], imperial);
  units.onchange = () => sizes.replaceChildren(...sizeFields(size, Boolean(units.querySelector("[value='1']:checked"))));
  const mostExtra = LIMITS.MAX_EXTRA_X1000 / 1000;
  const extra = (name, at) => numberField(name, `extra${at}`, profile?.extras_x1000[name] && profile.extras_x1000[name] / 1000, [-mostExtra, mostExtra], { step: 0.001 });
  const answers = await sheet(
    "About you",
    [
      aside("The unit needs these to work out your energy. They count from now on."),
      units,
      radios("Sex", "sex", [[LIMITS.FEMALE, "Female"], [LIMITS.MALE, "Male"]], profile?.sex),
      numberField("Age (years)", "age", profile?.age_years, LIMITS.AGE_YEARS),
      sizes,
      profile ? numberField("Resting heart rate, if you know it", "rest", profile.rest_hr_bpm || undefined, LIMITS.REST_HR_BPM, { isOptional: true }) : "",
      ...extras.map(extra),
    ],
    { submit: "Save" },
  );
  if (!answers) return null;
  const given = Object.fromEntries(extras.map((name, at) => [name, Math.round(Number(answers[`extra${at}`]) * 1000)]));
  return {
    imperial: Number(answers.imperial),
    profile: {
      sex: Number(answers.sex),
      age_years: Number(answers.age),
      weight_dag: Number(size.weight_dag),
      height_mm: Number(size.height_mm),
      rest_hr_bpm: Number(answers.rest ?? 0),
      extras_x1000: extras.length ? given : (profile?.extras_x1000 ?? {}),
    },
  };
}
