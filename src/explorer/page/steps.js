// A table of the steps of one state.

import { html, prose } from "./dom.js";
import { spotlight } from "./editor.js";

/** @import { Child } from "./dom.js" */

/** @param {Part[]} parts */
const marksOf = (parts) => parts.flatMap(({ mark }) => mark ?? []);

/**
 * Shows in the editor what fires in these steps, and what blocks them.
 * @param {Step[]} steps
 */
export function spotlightSteps(steps) {
  spotlight(marksOf(steps.flatMap((step) => step.prefixes)), marksOf(steps.flatMap((step) => step.blockers)));
}

export const noteOfMore = () => html("p", { class: "hint" }, ...prose("There are more steps than these: `coherer step` lists them."));

/** @param {Part[]} parts */
const listed = (parts) =>
  parts.flatMap(({ text, thread }, index) => [index > 0 && ", ", html("code", { title: `in ${thread}` }, text)]);

/** @param {Step} step */
function why({ kind, blockers }) {
  const reasons = blockers.flatMap(({ text, thread }, index) => [
    index > 0 && ", ",
    html("code", {}, text),
    " of ",
    html("code", { class: "blocker" }, thread),
  ]);
  return kind === "stuck" ? ["not constructive: Check shows the cycle"] : ["blocked by ", ...reasons];
}

/**
 * @template {Step} S
 * @param {S[]} steps
 * @param {(step: S) => Child[] | null} onward The last cell of a step. A blocked one has none.
 * @param {(index: number) => void} pick
 * @param {(step: S) => Child} [lead] What stands before the name of a step.
 */
export function table(steps, onward, pick, lead = () => null) {
  const hasSets = steps.some(({ blocking }) => blocking !== null);
  const isAutomaton = steps.some(({ kind }) => ["instant", "idle", "stuck"].includes(kind));
  const rows = steps.map((step, index) => {
    const last = onward(step);
    const sets = hasSets ? [step.blocking, step.prediction].map((set) => html("td", {}, html("code", {}, set ?? ""))) : [];
    const row = html(
      "tr",
      { class: last ? step.kind : "blocked" },
      html("td", {}, lead(step), html("button", { class: "step", "aria-pressed": "false" }, step.label)),
      html("td", {}, ...listed(step.prefixes)),
      ...(last ? [...sets, html("td", {}, ...last)] : [html("td", { colspan: sets.length + 1 }, ...why(step))]),
    );
    // A row that has led to another state is no longer in the page.
    row.addEventListener("click", () => row.isConnected && pick(index));
    return row;
  });
  const titles = [...(isAutomaton ? ["Instant", "Emits by"] : ["Step", "Prefixes"]), ...(hasSets ? ["Blocking", "Prediction"] : []), "Target"];
  const head = html("tr", {}, ...titles.map((title) => html("th", {}, title)));
  return html("table", {}, html("thead", {}, head), html("tbody", {}, ...rows));
}

/**
 * @param {Element} container
 * @param {number[]} steps
 */
export function emphasise(container, steps) {
  const buttons = container.querySelectorAll(".step");
  buttons.forEach((one, index) => one.setAttribute("aria-pressed", String(steps.includes(index))));
  return buttons[steps[0]];
}
