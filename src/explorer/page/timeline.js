// Runs an Esterel module: toggles for its inputs, and its signals over the instants.

import { Channel, explain } from "./api.js";
import { button, fill, find, html, part } from "./dom.js";
import { spotlight } from "./editor.js";
import { changes, current } from "./model.js";
import * as tabs from "./tabs.js";

const channel = new Channel();

/** @type {string[][]} The inputs that are present in each instant. */
let instants = [];
let valid = false;

const toggles = () => [...part("inputs").querySelectorAll("input")];

/** @param {string[][]} inputs */
export function replay(inputs) {
  instants = inputs;
  tabs.show("timeline");
  part("tab-timeline").focus();
}

/**
 * @param {string} name
 * @param {number} time
 */
function flip(name, time) {
  const others = instants[time].filter((other) => other !== name);
  instants = instants.with(time, instants[time].includes(name) ? others : [...others, name]);
  void refresh();
}

/** @param {Answers["react"]} answer */
function table({ inputs, outputs, reactions, stuck }) {
  const times = instants.map((_, time) => time);
  /** @type {(name: string, time: number) => HTMLElement} */
  const input = (name, time) => {
    const present = instants[time].includes(name);
    const label = { id: `${name} ${time}`, "aria-label": `${name} in instant ${time + 1}`, "aria-pressed": `${present}` };
    return html("td", { class: present ? "present" : "absent" }, button(label, () => flip(name, time)));
  };
  /** @type {(name: string, time: number) => HTMLElement} */
  const output = (name, time) => {
    const status = time >= reactions.length ? "undecided" : reactions[time].includes(name) ? "present" : "absent";
    return html("td", { class: status, "aria-label": status });
  };
  /** @type {(title: string, names: string[], cell: typeof input) => HTMLElement} */
  const group = (title, names, cell) => {
    const row = (/** @type {string} */ name) =>
      html("tr", {}, html("th", { scope: "row" }, name), ...times.map((time) => cell(name, time)));
    const heading = html("tr", { class: "group" }, html("th", { scope: "rowgroup" }, title));
    return html("tbody", { class: title.toLowerCase() }, names.length > 0 && heading, ...names.map(row));
  };
  const number = (/** @type {number} */ time) =>
    html("th", { scope: "col", class: stuck && time === reactions.length ? "stuck" : "" }, String(time + 1));
  const head = html("thead", {}, html("tr", {}, html("th", {}, "Instant"), ...times.map(number)));
  return html("table", {}, head, group("Inputs", inputs, input), group("Outputs", outputs, output));
}

/** @param {Answers["react"]} answer */
function draw(answer) {
  const { inputs, reactions, stuck } = answer;
  if (toggles().map(({ name }) => name).join() !== inputs.join()) {
    fill(part("inputs"), ...inputs.map((name) => html("label", {}, html("input", { type: "checkbox", name }), name)));
  }
  const focused = part("signals").contains(document.activeElement) && document.activeElement?.id;
  fill(part("signals"), table(answer));
  if (focused) document.getElementById(focused)?.focus();
  else part("signals").scrollLeft = part("signals").scrollWidth;
  find("react", HTMLButtonElement).ariaDisabled = String(stuck !== null);
  spotlight(stuck?.marks ?? []);
  const last = reactions.at(-1);
  const news = last
    ? `Instant ${reactions.length} emits ${last.join(", ") || "nothing"}. Click an earlier input to change it.`
    : "Choose the inputs that are present, and press Next instant.";
  fill(
    part("reaction"),
    stuck && html("p", { class: "failure" }, html("strong", {}, `Instant ${reactions.length + 1}: ${stuck.message}`)),
    stuck ? html("pre", { class: "details" }, stuck.details) : html("p", { class: "hint" }, news),
  );
}

async function refresh() {
  if (!tabs.isShown("timeline")) return;
  part("timeline").classList.toggle("stale", !valid);
  if (!valid) return void fill(part("reaction"), "The timeline follows once the program has no error.");
  try {
    const answer = await channel.ask("react", { ...current(), instants });
    if (answer) draw(answer);
  } catch (error) {
    fill(part("reaction"), explain(error));
  }
}

/**
 * Follows the text, once the server has read it.
 * @param {boolean} isValid
 */
export function update(isValid) {
  valid = isValid;
  void refresh();
}

/** @param {string[][]} next */
function runWith(next) {
  instants = next;
  void refresh();
}

changes.addEventListener("open", () => (instants = []));
changes.addEventListener("edit", () => {
  valid = false;
  channel.cancel();
});
tabs.shown.addEventListener("timeline", refresh);
part("react").addEventListener("click", () => {
  const present = toggles().flatMap(({ checked, name }) => (checked ? name : []));
  if (part("react").ariaDisabled !== "true") runWith([...instants, present]);
});
part("undo").addEventListener("click", () => runWith(instants.slice(0, -1)));
part("restart").addEventListener("click", () => runWith([]));
