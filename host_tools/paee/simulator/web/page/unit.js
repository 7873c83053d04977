// Shows what the simulator sends, and passes on the visitor's presses. Text is only ever set as text.

const MOST_ROWS = 200;
const KEYBOARD = { ArrowRight: "main", ArrowLeft: "power", Enter: "side" };

const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const buttons = (selector) => /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(selector));
const display = /** @type {HTMLCanvasElement} */ (byId("display"));
const glances = /** @type {HTMLInputElement} */ (byId("glances"));
const plugged = /** @type {HTMLInputElement} */ (byId("plugged"));
const battery = /** @type {HTMLInputElement} */ (byId("battery"));
const rows = /** @type {HTMLTableSectionElement} */ (byId("rows"));
const socket = new WebSocket(`ws://${location.host}/socket`);
const totals = { kcal: 0, steps: 0, count: 0 };
let hasTouch = false;
let isPowered = true;

function send(request) {
  if (socket.readyState === WebSocket.OPEN) socket.send(JSON.stringify(request));
}

function setUp(about) {
  hasTouch = about.touch;
  display.width = about.width;
  display.height = about.height;
  byId("title").textContent = about.title;
  byId("unit").classList.toggle("touch", hasTouch);
  for (const button of buttons("[data-key]")) {
    button.hidden = !about.keys.includes(button.dataset.key);
  }
  for (const speed of about.speeds) {
    const button = byId("speeds").appendChild(document.createElement("button"));
    button.textContent = speed ? `${speed}×` : "Pause";
    button.dataset.speed = speed;
    button.onclick = () => send({ speed });
  }
}

function paint(rgb) {
  const image = new ImageData(display.width, display.height);
  image.data.fill(255);
  for (let at = 0; at < rgb.length; at++) image.data[at + Math.floor(at / 3)] = rgb[at];
  display.getContext("2d")?.putImageData(image, 0, 0);
}

function hint(state) {
  if (!state.powered) return "The unit is off.";
  if (state.passkey !== null) return `The passkey is ${String(state.passkey).padStart(6, "0")}.`;
  if (state.guest) return "A command is using the unit, at 1×.";
  if (state.waiting) return "Time runs at 1× while the unit starts or waits to pair.";
  if (state.in_hand) return "Time runs at 1× until the display goes dark.";
  if (state.played_s >= state.length_s) return "The recording is over: the unit lies on a table.";
  return hasTouch ? "Tap or swipe the display." : "Click the keys, or use ←, → and Enter.";
}

function showState(state) {
  byId("clock").textContent = state.clock;
  byId("played").setAttribute("max", state.length_s);
  byId("played").setAttribute("value", state.played_s);
  byId("hint").textContent = hint(state);
  byId("link").textContent = state.connected ? "Connected" : "Not connected";
  byId("dark").hidden = state.lit;
  byId("dark").textContent = state.powered ? "Dark. Press a key." : "Switched off";
  byId("unit").classList.toggle("turned", state.turned);
  isPowered = state.powered;
  byId("power").textContent = isPowered ? "Cut the power" : "Switch on";
  byId("restart").toggleAttribute("disabled", !isPowered);
  byId("percent").textContent = `${state.battery}%`;
  if (document.activeElement !== battery) battery.value = state.battery;
  if (document.activeElement !== plugged) plugged.checked = state.plugged;
  if (document.activeElement !== glances) glances.checked = state.glances;
  for (const button of buttons("#speeds button")) {
    button.setAttribute("aria-pressed", String(Number(button.dataset.speed) === state.speed));
  }
}

function addRow(segment) {
  const row = rows.insertRow(0);
  const seconds = Math.round(segment.duration_s);
  const cells = [
    segment.start || "–",
    segment.activity.replaceAll("_", " "),
    segment.source,
    `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`,
    segment.ac_gs.toFixed(1),
    segment.steps,
    segment.paee_kcal?.toFixed(2) ?? "–",
  ];
  for (const text of cells) row.insertCell().textContent = text;
  row.style.setProperty("--colour", segment.colour);
  if (rows.rows.length > MOST_ROWS) rows.deleteRow(-1);
}

function addSegments(segments) {
  for (const segment of segments) {
    totals.kcal += segment.paee_kcal ?? 0;
    totals.steps += segment.steps;
    totals.count += 1;
  }
  segments.slice(-MOST_ROWS).forEach(addRow);
  for (const [name, total] of Object.entries(totals)) {
    byId(`total-${name}`).textContent = Math.round(total).toLocaleString("en");
  }
  byId("none").hidden = totals.count > 0;
}

function startAgain() {
  Object.assign(totals, { kcal: 0, steps: 0, count: 0 });
  rows.replaceChildren();
  addSegments([]);
}

socket.binaryType = "arraybuffer";
socket.onclose = () => (byId("gone").hidden = false);
socket.onmessage = ({ data }) => {
  if (typeof data !== "string") return paint(new Uint8Array(data));
  const message = JSON.parse(data);
  if (message.about) return setUp(message.about);
  if (message.reset) return startAgain();
  showState(message.state);
  addSegments(message.segments);
};

function setKey(button, down) {
  if (button.hidden || button.classList.contains("down") === down) return;
  button.classList.toggle("down", down);
  send({ key: button.dataset.key, down });
}

for (const button of buttons("[data-key]")) {
  button.onpointerdown = (event) => {
    event.preventDefault(); // or it would take the focus, and with it the Enter key
    button.setPointerCapture(event.pointerId);
    setKey(button, true);
  };
  button.onlostpointercapture = () => setKey(button, false);
}

function onKeyboard(event) {
  const focused = event.target.dataset?.key;
  const key = focused && [" ", "Enter"].includes(event.key) ? focused : KEYBOARD[event.key];
  const isForControl = !focused && event.target.matches(event.key === "Enter" ? "button, a" : "[type=range]");
  if (!key || isForControl || event.altKey || event.metaKey) return;
  event.preventDefault();
  setKey(document.querySelector(`[data-key="${key}"]`), event.type === "keydown");
}

onkeydown = onkeyup = onKeyboard;
onblur = () => buttons(".down").forEach((button) => setKey(button, false));

let movedAt = 0;

function sendFinger(event) {
  const box = display.getBoundingClientRect();
  const pixel = (share, size) => Math.min(size - 1, Math.max(0, Math.floor(share * size)));
  const x = pixel((event.clientX - box.left) / box.width, display.width);
  const y = pixel((event.clientY - box.top) / box.height, display.height);
  movedAt = event.timeStamp;
  send({ finger: [x, y] });
}

display.onpointerdown = (event) => {
  if (!hasTouch) return;
  display.setPointerCapture(event.pointerId);
  sendFinger(event);
};
display.onpointermove = (event) => {
  if (display.hasPointerCapture(event.pointerId) && event.timeStamp > movedAt + 60) sendFinger(event);
};
display.onpointerup = (event) => display.hasPointerCapture(event.pointerId) && sendFinger(event);
display.onlostpointercapture = () => send({ finger: null });
glances.onchange = () => send({ glances: glances.checked });
plugged.onchange = () => send({ plugged: plugged.checked });
battery.onchange = () => send({ battery: Number(battery.value) });
byId("power").onclick = () => send({ power: !isPowered });
byId("restart").onclick = () => send({ restart: true });

// A control that was used with the pointer gives up the focus, so that the keyboard works the unit.
addEventListener("click", (event) => {
  if (event.detail) setTimeout(() => buttons(":is(button, input):focus").forEach((each) => each.blur()));
});
