// One run of the process, which the user can extend and go back and forth in. It can start as a counterexample.

import { Channel, explain } from "./api.js";
import { button, counted, fill, html, part, prose } from "./dom.js";
import { changes, current } from "./model.js";
import { emphasise, noteOfMore, spotlightSteps, table } from "./steps.js";
import * as tabs from "./tabs.js";

/** @typedef {Replay & { claim: string, text: string }} Replayed */

const channel = new Channel();

/** @type {string[]} */
let keys = [];
/** The same, without a step for which the server has not answered yet. */
let settled = keys;
/** The state on show is that after so many steps. */
let at = 0;
/** How many of the steps can be taken. */
let length = 0;
/** @type {Replayed | null} */
let replayed = null;
/** @type {string | null} */
let obstacle = "the model is read";

/** Whether the counterexample is about an earlier text. */
const isStale = () => replayed?.text !== current().text;

/** The ways on from the state on show that are to blame, if it is the last of a counterexample. */
function forksHere() {
  const isAtFault = replayed && !isStale() && keys.slice(0, at).join() === replayed.keys.join();
  return replayed && isAtFault ? replayed.forks : null;
}

/** @param {number} wanted */
function go(wanted) {
  at = Math.min(Math.max(wanted, 0), length);
  void refresh();
}

/**
 * @param {string} key
 * @param {number} from The state whose table offers it, which a second click may find left already.
 */
function take(key, from) {
  if (from !== at) return;
  const fork = forksHere()?.find(([first]) => first === key);
  if (keys[at] !== key) keys = [...keys.slice(0, at), ...(fork ?? [key])];
  length = keys.length;
  go(at + 1);
}

function title() {
  if (!replayed && current().language === "esterel") return ["These are single steps of the module's network. The Timeline runs whole instants."];
  if (!replayed) return ["Take a step to extend the run."];
  const values = Object.entries(replayed.parameters).map(([name, value]) => `${name} = ${value}`).join(", ");
  return [
    isStale() ? "Before the edit, a counterexample to " : "A counterexample to ",
    html("code", {}, replayed.claim),
    values && !replayed.claim.includes(values) && `, at ${values}`,
  ];
}

/** @param {Step[]} taken */
function drawTrail(taken) {
  const stops = [{ label: "start", kind: "visible" }, ...taken].map(({ label, kind }, index) => {
    const attributes = { class: `${kind} ${index > at ? "ahead" : ""}`, "aria-label": index ? `Step ${index}: ${label}` : "First state" };
    return html("li", {}, button({ ...attributes, ...(index === at && { "aria-current": "step" }) }, () => go(index), label));
  });
  fill(part("trail"), ...stops);
  part("trail").scrollTop = stops[at].offsetTop - part("trail").clientHeight / 2;
}

/** @param {Answers["run"]} answer */
function note({ taken }) {
  if (replayed && forksHere()) {
    const lead = replayed.fault ? `This state ${replayed.fault}.` : "The counterexample ends here.";
    const lines = replayed.explanation.map((line) => html("p", {}, ...prose(line)));
    return html("div", { class: "fault" }, html("strong", {}, lead), ...lines);
  }
  const isCut = taken.length < keys.length && at === taken.length;
  return isCut && html("p", { class: "hint" }, "The run ends here: since the edit, its next step cannot be taken.");
}

/** @param {Answers["run"]} answer */
function draw(answer) {
  const { taken, state, choices, more } = answer;
  const hadFocus = part("walk").contains(document.activeElement);
  settled = keys;
  at = answer.at;
  length = taken.length;
  part("position").textContent = `${at} of ${counted(length, "step")}`;
  for (const id of ["to-start", "back"]) part(id).ariaDisabled = String(at === 0);
  for (const id of ["forward", "to-end"]) part(id).ariaDisabled = String(at === length);
  fill(part("run-title"), ...title());
  drawTrail(taken);
  fill(part("run-note"), note(answer));

  const onward = (/** @type {Choice} */ { then }) => (then === null ? null : [html("code", {}, then)]);
  const taker = (/** @type {Choice} */ { key, label }) =>
    key !== null && button({ class: "take", "aria-label": `Take ${label}` }, () => take(key, answer.at), "Take");
  const show = (/** @type {number[]} */ picked) => {
    emphasise(part("choices"), picked);
    const steps = picked.length > 0 ? picked.map((index) => choices[index]) : taken.slice(0, at).slice(-1);
    spotlightSteps(steps);
  };
  fill(
    part("choices"),
    html("h2", {}, html("span", {}, "State"), html("code", {}, state)),
    choices.length > 0 ? table(choices, onward, (index) => show([index]), taker) : html("p", { class: "hint" }, "This state has no steps."),
    more && noteOfMore(),
  );
  const next = forksHere()?.map(([first]) => first) ?? keys.slice(at, at + 1);
  show(choices.flatMap(({ key }, index) => (key !== null && next.includes(key) ? index : [])));
  if (hadFocus) part("trail").querySelectorAll("button")[at].focus({ preventScroll: true });
}

async function refresh() {
  if (!tabs.isShown("run")) return;
  part("run").classList.toggle("stale", obstacle !== null);
  if (obstacle !== null) return void fill(part("run-note"), html("p", {}, `The run follows once ${obstacle}.`));
  const subject = replayed && { process: replayed.process, parameters: replayed.parameters, translated: replayed.translated };
  const wanted = [...keys.slice(at, at + 1), ...(forksHere()?.map(([first]) => first) ?? [])];
  try {
    const answer = await channel.ask("run", { ...current(), ...subject, keys, at, wanted });
    if (answer) draw(answer);
  } catch (error) {
    keys = settled;
    fill(part("run-note"), explain(error));
  }
}

/**
 * Follows the text, once the server has read it.
 * @param {string | null} reason What the model lacks.
 */
export function update(reason) {
  obstacle = reason;
  void refresh();
}

/** @param {Replayed | null} counterexample */
function restart(counterexample) {
  replayed = counterexample;
  keys = counterexample?.keys ?? [];
  settled = keys;
  length = keys.length;
  at = 0;
}

/**
 * @param {Replay} counterexample
 * @param {string} claim
 */
export function replay(counterexample, claim) {
  restart({ ...counterexample, claim, text: current().text });
  tabs.show("run");
  part("forward").focus();
}

/** @type {[string, string, () => number][]} The button, the key, and where they go. */
const MOVES = [
  ["to-start", "Home", () => 0],
  ["back", "ArrowLeft", () => at - 1],
  ["forward", "ArrowRight", () => at + 1],
  ["to-end", "End", () => length],
];
for (const [id, key, target] of MOVES) {
  part(id).addEventListener("click", () => go(target()));
  part("run").addEventListener("keydown", (event) => {
    if (event.key !== key || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    go(target());
  });
}
part("new-run").addEventListener("click", () => {
  restart(null);
  void refresh();
});
changes.addEventListener("open", () => {
  restart(null);
  for (const id of ["run-title", "trail", "choices", "position"]) fill(part(id));
});
changes.addEventListener("edit", () => {
  obstacle = "the model is read";
  channel.cancel();
});
tabs.shown.addEventListener("run", refresh);
