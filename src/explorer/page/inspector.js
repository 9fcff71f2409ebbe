// The table of the selected state's steps.

import { button, fill, html, part, prose } from "./dom.js";

/** @param {Part[]} parts */
const listed = (parts) =>
  parts.flatMap(({ text, thread }, index) => [index > 0 && ", ", html("code", { title: `in ${thread}` }, text)]);

/** @param {Step} step */
function why({ blockers }) {
  const reasons = blockers.flatMap(({ text, thread }, index) => [
    index > 0 && ", ",
    html("code", {}, text),
    " of ",
    html("code", { class: "blocker" }, thread),
  ]);
  return html("td", { colspan: 3 }, "blocked by ", ...reasons);
}

/**
 * @param {number} number
 * @param {State} state
 * @param {{ pick: (step: number) => void, visit: (state: number) => void }} actions
 */
export function inspect(number, { text, steps, more }, { pick, visit }) {
  const rows = (steps ?? []).map((step, index) => {
    const { target, label, kind, blocking, prediction } = step;
    const sets = [blocking, prediction].map((set) => html("td", {}, html("code", {}, set ?? "")));
    const onward = (/** @type {number} */ to) =>
      button({ class: "link", "aria-label": `Go to state ${to}` }, () => visit(to), `→ ${to}`);
    const row = html(
      "tr",
      { class: target === null ? "blocked" : kind },
      html("td", {}, html("button", { class: "step", "aria-pressed": "false" }, label)),
      html("td", {}, ...listed(step.prefixes)),
      ...(target === null ? [why(step)] : [...sets, html("td", {}, onward(target))]),
    );
    // A row that has led to another state is no longer in the page.
    row.addEventListener("click", () => row.isConnected && pick(index));
    return row;
  });
  const titles = ["Step", "Prefixes", "Blocking", "Prediction", "Target"].map((title) => html("th", {}, title));
  const note = steps === null ? "Not expanded yet: click the state, or press Enter on it." : "This state has no steps.";
  fill(
    part("inspector"),
    html("h2", {}, html("span", {}, `State ${number}`), html("code", {}, text)),
    rows.length > 0 && html("table", {}, html("thead", {}, html("tr", {}, ...titles)), html("tbody", {}, ...rows)),
    rows.length === 0 && html("p", { class: "hint" }, note),
    more && html("p", { class: "hint" }, ...prose("There are more steps than these: `coherer step` lists them.")),
  );
}

/** @param {number[]} steps */
export function emphasise(steps) {
  const buttons = part("inspector").querySelectorAll(".step");
  buttons.forEach((one, index) => one.setAttribute("aria-pressed", String(steps.includes(index))));
  buttons[steps[0]]?.scrollIntoView({ block: "nearest" });
}
