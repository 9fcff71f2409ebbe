// Runs an Esterel module: toggles and values for its inputs, and its signals over the instants.

import { Channel, explain } from "./api.js";
import { button, fill, find, html, part } from "./dom.js";
import { spotlight } from "./editor.js";
import { changes, current } from "./model.js";
import * as tabs from "./tabs.js";

const channel = new Channel();

/** @type {string[][]} The inputs that are present in each instant, as `A` or `I(3)`. */
let instants = [];
/** @type {string[][]} Those that Undo has taken away, the last first. */
let undone = [];
let valid = false;
/** The interface that the toggles were made for. */
let drawn = "";

const FIRST_VALUES = new Map([["boolean", "true"], ["integer", "0"], ["float", "0.0"], ["double", "0.0"]]);

const toggles = () => [...part("inputs").querySelectorAll("input")].filter(({ type }) => type === "checkbox");

/** @param {string} signal */
const nameOf = (signal) => signal.split("(")[0];

/**
 * There is none if the signal is absent, and an empty one if it is pure.
 * @param {string[]} present
 * @param {string} name
 */
const valueIn = (present, name) => present.find((signal) => nameOf(signal) === name)?.slice(name.length + 1, -1);

/**
 * An input as the next instant would have it.
 * @param {string} name
 */
function chosen(name) {
  const field = document.getElementById(`value of ${name}`);
  return field instanceof HTMLInputElement ? `${name}(${field.value.trim()})` : name;
}

/**
 * @param {string} name
 * @param {string | undefined} type
 */
function toggle(name, type) {
  const box = html("input", { type: "checkbox", name });
  if (type === undefined) return html("label", {}, box, name);
  const value = FIRST_VALUES.get(type) ?? '""';
  const field = html("input", { class: "value", id: `value of ${name}`, "aria-label": `value of ${name}`, title: type, value });
  field.addEventListener("input", () => toggles().forEach((one) => (one.checked ||= one === box)));
  return html("label", {}, box, name, field);
}

/** @param {string[][]} inputs */
export function replay(inputs) {
  instants = inputs;
  undone = [];
  tabs.show("timeline");
  part("tab-timeline").focus();
}

/**
 * @param {string} name
 * @param {number} time
 * @param {string[]} own What the instant is to have of this input.
 */
function change(name, time, own) {
  instants = instants.with(time, [...instants[time].filter((other) => nameOf(other) !== name), ...own]);
  void refresh();
}

/**
 * The cell of an input with a value. It is absent while its field is empty.
 * @param {string} name
 * @param {number} time
 */
function valuedInput(name, time) {
  const value = valueIn(instants[time], name);
  const field = html("input", { id: `${name} ${time}`, "aria-label": `${name} in instant ${time + 1}`, value: value ?? "" });
  field.addEventListener("change", () => {
    const text = find(field.id, HTMLInputElement).value.trim();
    change(name, time, text ? [`${name}(${text})`] : []);
  });
  return html("td", { class: value === undefined ? "absent valued" : "present valued" }, field);
}

/** @param {Answers["react"]} answer */
function table({ inputs, outputs, types, reactions, stuck }) {
  const valued = new Map(types);
  const times = instants.map((_, time) => time);
  /** @type {(name: string, time: number) => HTMLElement} */
  const input = (name, time) => {
    if (valued.has(name)) return valuedInput(name, time);
    const present = valueIn(instants[time], name) !== undefined;
    const label = { id: `${name} ${time}`, "aria-label": `${name} in instant ${time + 1}`, "aria-pressed": `${present}` };
    return html("td", { class: present ? "present" : "absent" }, button(label, () => change(name, time, present ? [] : [name])));
  };
  /** @type {(name: string, time: number) => HTMLElement} */
  const output = (name, time) => {
    const value = valueIn(reactions[time] ?? [], name);
    if (value) return html("td", { class: "present valued" }, value);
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
  const { inputs, types, reactions, stuck } = answer;
  if (drawn !== JSON.stringify([inputs, types])) {
    drawn = JSON.stringify([inputs, types]);
    const valued = new Map(types);
    fill(part("inputs"), ...inputs.map((name) => toggle(name, valued.get(name))));
  }
  const focused = part("signals").contains(document.activeElement) && document.activeElement?.id;
  fill(part("signals"), table(answer));
  if (focused) document.getElementById(focused)?.focus();
  else part("signals").scrollLeft = part("signals").scrollWidth;
  find("react", HTMLButtonElement).ariaDisabled = String(stuck !== null);
  part("undo").ariaDisabled = String(instants.length === 0);
  part("redo").ariaDisabled = String(undone.length === 0);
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

/**
 * @param {string[][]} next
 * @param {string[][]} [later] What Redo brings back.
 */
function runWith(next, later = []) {
  instants = next;
  undone = later;
  void refresh();
}

changes.addEventListener("open", () => ([instants, undone] = [[], []]));
changes.addEventListener("edit", () => {
  valid = false;
  channel.cancel();
});
tabs.shown.addEventListener("timeline", refresh);
part("react").addEventListener("click", () => {
  const present = toggles().flatMap(({ checked, name }) => (checked ? chosen(name) : []));
  if (part("react").ariaDisabled !== "true") runWith([...instants, present]);
});
part("undo").addEventListener("click", () => runWith(instants.slice(0, -1), [...undone, ...instants.slice(-1)]));
part("redo").addEventListener("click", () => runWith([...instants, ...undone.slice(-1)], undone.slice(0, -1)));
part("restart").addEventListener("click", () => runWith([]));
