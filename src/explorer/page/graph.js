// The state graph: which states are expanded, and what is selected.

import { Channel, explain } from "./api.js";
import { bounded, counted, fill, find, part, svg } from "./dom.js";
import { downloadPicture, renamed } from "./download.js";
import { drawArrow, drawState } from "./drawing.js";
import { inspect } from "./inspector.js";
import { changes, current } from "./model.js";
import { emphasise, spotlightSteps } from "./steps.js";
import * as tabs from "./tabs.js";
import * as viewport from "./viewport.js";

/** @type {Record<string, Point | undefined>} */
const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** A graph with more states than this that has been expanded at once is first shown whole, from afar. */
const MANY = 24;

const channel = new Channel();
const minimize = find("minimize", HTMLSelectElement);
const network = find("network", HTMLInputElement);
const termsToggle = find("show-terms", HTMLInputElement);
const toggles = ["blocked", "blocking", "prediction"].map((name) => find(`show-${name}`, HTMLInputElement));

/** @type {Answers["graph"] | null} */
let graph = null;
/** @type {SVGElement[]} */
let nodes = [];
/** @type {SVGElement[][]} */
let arrows = [];
/** @type {boolean | null} Until the user chooses, the size of the graph does. */
let terms = null;
/** @type {number | null} The bound of an "Expand all" that is still to be answered. */
let all = null;
let [opened, selected, valid, outdated] = [[0], 0, false, false];

/**
 * @param {number} number
 * @param {number[]} [steps]
 */
function select(number, steps = []) {
  if (!graph) return;
  const state = graph.states[number];
  if (number !== selected || steps.length === 0) {
    inspect(number, state, { pick: (step) => select(number, [step]), visit });
  }
  selected = number;
  nodes.forEach((node, index) => {
    node.classList.toggle("selected", index === number);
    node.tabIndex = index === number ? 0 : -1;
  });
  graph.arrows.forEach((arrow, index) => {
    const chosen = arrow.source === number && arrow.steps.some((step) => steps.includes(step));
    for (const piece of arrows[index]) piece.classList.toggle("selected", chosen);
  });
  emphasise(part("inspector"), steps)?.scrollIntoView({ block: "nearest" });
  const chosen = steps.flatMap((step) => state.steps?.[step] ?? []);
  if (!outdated) spotlightSteps(chosen);
}

/** @param {number} number */
function focus(number) {
  select(number);
  nodes[number].focus({ preventScroll: true });
  if (graph) viewport.reveal(graph.states[number]);
}

/** @param {number} number */
function visit(number) {
  focus(number);
  if (graph?.states[number].steps !== null) return;
  opened = [...opened, number];
  void refresh(true);
}

/** @param {Answers["graph"]} answer */
function draw(answer) {
  const focused = viewport.canvas.contains(document.activeElement);
  graph = answer;
  termsToggle.checked = answer.terms;
  // A minimised graph has other numbers.
  if (!minimize.value) opened = answer.opened;
  nodes = answer.states.map((state, number) => {
    const node = drawState(state, number);
    node.addEventListener("click", () => visit(number));
    return node;
  });
  arrows = answer.arrows.map((arrow) => {
    const { line, label } = drawArrow(arrow);
    const steps = arrow.steps.flatMap((step) => answer.states[arrow.source].steps?.[step] ?? []);
    const sets = steps.flatMap((one) => (one.blocking ? `blocking ${one.blocking}, prediction ${one.prediction}` : []));
    if (sets.length > 0) label.append(svg("title", {}, [...new Set(sets)].join("\n")));
    for (const piece of [line, label]) piece.addEventListener("click", () => select(arrow.source, arrow.steps));
    return [line, label];
  });
  fill(viewport.scene, ...arrows.map(([line]) => line), ...arrows.map(([, label]) => label), ...nodes);
  viewport.resize(answer.size, answer.states.map(({ centre }) => centre));
  select(selected < nodes.length ? selected : 0);
  if (focused) nodes[selected].focus({ preventScroll: true });

  const closed = answer.states.filter(({ steps }) => steps === null).length;
  const size = `${counted(nodes.length, "state")}, ${counted(answer.arrows.filter((one) => !one.blocked).length, "edge")}`;
  const whole = answer.states.some(({ more }) => more) ? "some steps are left out" : minimize.value ? "minimal" : "complete";
  const rest = answer.full ? `${closed} left at the bound` : `${closed} to expand`;
  part("census").textContent = `${size} · ${closed > 0 ? rest : whole}`;
}

/** @param {Node | string | null} message */
function say(message) {
  fill(part("graph-message"), message).hidden = message === null;
  part("graph").classList.toggle("stale", message !== null);
}

const showsInstants = () => current().language === "esterel" && !network.checked;

/** Shows the controls that apply. */
function arrange() {
  const { language } = current();
  part("wires").hidden = language !== "esterel";
  part("graph").classList.toggle("automaton", showsInstants());
  part("graph").classList.toggle("plain", showsInstants() || minimize.value !== "" || ["ccs", "aut"].includes(language));
  for (const id of ["expand", "bound", "collapse"]) part(id).toggleAttribute("disabled", minimize.value !== "");
}

function request() {
  const shown = Object.fromEntries(toggles.map(({ id, checked }) => [id.replace("show-", ""), checked]));
  const show = { ...shown, terms, room: viewport.room() };
  return channel.ask("graph", { ...current(), opened, all, instants: showsInstants(), minimize: minimize.value || null, show });
}

/** @param {boolean} [following] Whether to keep to the selected state, if the whole would be too small. */
async function refresh(following = false) {
  if (!valid || !tabs.isShown("graph")) return;
  part("graph").setAttribute("aria-busy", "true");
  try {
    const answer = await request();
    if (!answer) return;
    [outdated, all] = [false, null];
    say(null);
    draw(answer);
    if (!following) viewport.fit();
    if (following || answer.states.length <= MANY) viewport.follow(answer.states[selected].centre);
  } catch (error) {
    if (!minimize.value) opened = graph?.opened ?? [0];
    all = null;
    say(explain(error));
  }
  part("graph").setAttribute("aria-busy", "false");
}

/**
 * Follows the text, once the server has read it.
 * @param {string | null} obstacle What the model lacks.
 */
export function update(obstacle) {
  valid = obstacle === null;
  if (valid) return void refresh();
  say(`The graph follows once ${obstacle}.`);
  part("graph").setAttribute("aria-busy", "false");
}

/**
 * The state that lies nearest in a direction, with a step aside counted double.
 * @param {State[]} states
 * @param {Point} direction
 */
function neighbour(states, [right, down]) {
  const [x, y] = states[selected].centre;
  const distances = states.map(({ centre }) => {
    const [dx, dy] = [centre[0] - x, centre[1] - y];
    const ahead = dx * right + dy * down;
    return ahead > 1 ? ahead + 2 * Math.abs(dx * down + dy * right) : Infinity;
  });
  const least = Math.min(...distances);
  return least === Infinity ? selected : distances.indexOf(least);
}

viewport.canvas.addEventListener("keydown", (event) => {
  const direction = DIRECTIONS[event.key];
  if (!graph || event.ctrlKey || event.metaKey || event.altKey) return;
  if (direction && event.shiftKey) viewport.pan(-60 * direction[0], -60 * direction[1]);
  else if (direction) focus(neighbour(graph.states, direction));
  else if (event.key === "Enter" || event.key === " ") visit(selected);
  else return;
  event.preventDefault();
});

/** An automaton of instants is small, so it starts expanded. */
function restart() {
  [graph, opened, selected, terms] = [null, [0], 0, null];
  all = showsInstants() ? MANY : null;
  for (const old of [viewport.scene, part("inspector"), part("census")]) fill(old);
  arrange();
}

changes.addEventListener("open", () => {
  minimize.value = "";
  network.checked = false;
  restart();
});
network.addEventListener("change", () => {
  restart();
  void refresh();
});
minimize.addEventListener("change", () => {
  selected = 0;
  arrange();
  void refresh();
});
changes.addEventListener("edit", () => {
  [valid, outdated] = [false, true];
  channel.cancel();
  part("graph").setAttribute("aria-busy", "true");
});
tabs.shown.addEventListener("graph", () => outdated && refresh());
termsToggle.addEventListener("change", () => (terms = termsToggle.checked));
for (const toggle of [termsToggle, ...toggles]) toggle.addEventListener("change", () => refresh(true));
part("expand").addEventListener("click", () => {
  all = bounded(find("bound", HTMLInputElement)) ?? 100;
  void refresh();
});
part("collapse").addEventListener("click", () => {
  [opened, selected, all] = [[0], 0, null];
  void refresh();
});
part("save-graph").addEventListener("click", () => {
  viewport.closely(() => downloadPicture(renamed(current().name, "svg"), viewport.scene));
});
