// Shows one page of people at a time, so that the size of the cohort does not slow the page.
const PAGE_SIZE = 25;

/** @returns {any} */
const byId = (id) => document.getElementById(id);
const { people, titles, dayStartMin } = JSON.parse(byId("data").textContent);
let chosen = people;
let first = 0;

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

// `cells` has one character for each half hour: a level, or a space for no samples.
function dayStrip(cells) {
  const stops = [...cells.matchAll(/(.)\1*/g)].map((run) => {
    const colour = run[1] === " " ? "transparent" : `var(--level-${run[1]})`;
    return `${colour} 0 ${(100 * (run.index + run[0].length)) / cells.length}%`;
  });
  const strip = element("div", "day");
  strip.style.background = `linear-gradient(to right, ${stops.join(", ")})`;
  return strip;
}

function clockTime(minutes) {
  const parts = [Math.floor(minutes / 60) % 24, minutes % 60];
  return parts.map((part) => String(part).padStart(2, "0")).join(":");
}

function week(days) {
  const hours = [0, 6, 12, 18].map((hour) => element("span", "", clockTime(dayStartMin + 60 * hour)));
  const rows = days.flatMap(([label, isValid, cells]) => [
    element("span", "", isValid ? `${label} ✓` : label),
    dayStrip(cells),
  ]);
  const picture = element("div", "week", element("span", ""), element("div", "hours", ...hours), ...rows);
  const names = days.map(([label, isValid]) => `${label} ${isValid ? "valid" : "not valid"}`);
  picture.setAttribute("role", "img");
  picture.setAttribute("aria-label", `Wear and intensity by day: ${names.join(", ")}`);
  return picture;
}

function card({ name, figures, reasons, days }) {
  const lines = reasons.map(([kind, text]) => element("p", "", element("b", "", `${titles[kind]}.`), ` ${text}`));
  const words = element("div", "", element("h2", "", name), element("p", "faint", figures), ...lines);
  return element("li", "", words, ...(days.length ? [week(days)] : []));
}

function show() {
  const page = chosen.slice(first, first + PAGE_SIZE);
  const [from, to, total] = [first + 1, first + page.length, chosen.length].map((n) => n.toLocaleString("en"));
  byId("people").replaceChildren(...page.map(card));
  byId("shown").textContent = page.length ? `${from}–${to} of ${total}` : "Nobody matches";
  byId("previous").disabled = first === 0;
  byId("next").disabled = first + PAGE_SIZE >= chosen.length;
}

function filter() {
  const wanted = byId("kind").value;
  const text = byId("search").value.trim().toLowerCase();
  const hasReason = ({ reasons }) => reasons.some(([kind]) => wanted === "any" || kind === wanted);
  chosen = people.filter((one) => (wanted === "all" || hasReason(one)) && one.name.toLowerCase().includes(text));
  first = 0;
  show();
}

function turnPage(step) {
  first += step * PAGE_SIZE;
  show();
  byId("people").focus({ preventScroll: true });
  byId("people").scrollIntoView();
}

byId("kind").addEventListener("change", filter);
byId("search").addEventListener("input", filter);
byId("previous").addEventListener("click", () => turnPage(-1));
byId("next").addEventListener("click", () => turnPage(1));
filter();
