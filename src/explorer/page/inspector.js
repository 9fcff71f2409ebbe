// The selected state of the graph, with its steps.

import { button, fill, html, part } from "./dom.js";
import { noteOfMore, table } from "./steps.js";

/**
 * @param {number} number
 * @param {State} state
 * @param {{ pick: (step: number) => void, visit: (state: number) => void }} actions
 */
export function inspect(number, { text, steps, more }, { pick, visit }) {
  const onward = (/** @type {Step} */ { target }) =>
    target === null ? null : [button({ class: "link", "aria-label": `Go to state ${target}` }, () => visit(target), `→ ${target}`)];
  const note = steps === null ? "Not expanded yet: click the state, or press Enter on it." : "This state has no steps.";
  fill(
    part("inspector"),
    html("h2", {}, html("span", {}, `State ${number}`), html("code", {}, text)),
    steps?.length ? table(steps, onward, pick) : html("p", { class: "hint" }, note),
    more && noteOfMore(),
  );
}
