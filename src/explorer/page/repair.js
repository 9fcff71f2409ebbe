// A repair: its diff, and the button that applies it.

import { explain } from "./api.js";
import { button, fill, html, prose } from "./dom.js";
import { replace, spotlight } from "./editor.js";
import { openTranslation } from "./model.js";
import { run } from "./running.js";

/** @param {string} diff */
function drawDiff(diff) {
  const lines = diff.split("\n").slice(2, -1);
  /** @type {Record<string, string | undefined>} */
  const styles = { "+": "added", "-": "removed" };
  return html("pre", { class: "diff" }, ...lines.map((line) => html("span", { class: styles[line[0]] ?? "hint" }, line)));
}

/**
 * Searches for a repair, and shows it in `slot`.
 * @param {HTMLElement} slot
 * @param {Model & { any_label?: boolean }} question
 * @param {() => void} applied
 */
export async function repair(slot, question, applied) {
  try {
    const answer = await run("Searching for a repair", "repair", question);
    if (!answer) return;
    const { fix, verdict, headline, details } = answer;
    const apply = () => {
      if (fix) (fix.translated ? openTranslation : replace)(fix.text);
      applied();
    };
    const widen = () => repair(slot, { ...question, any_label: true }, applied);
    const action = fix
      ? button({ class: "primary" }, apply, fix.translated ? "Open the repaired translation" : "Apply and check")
      : verdict === "fails" && !question.any_label && button({}, widen, "Try any label");
    fill(
      slot,
      html("div", { class: "summary" }, html("h3", { tabindex: -1 }, headline), action),
      fix && drawDiff(fix.diff),
      details && html(fix ? "p" : "pre", { class: "details" }, ...(fix ? prose(details) : [details])),
    );
    if (fix) spotlight(fix.marks);
    (action || slot.querySelector("h3"))?.focus({ preventScroll: true });
  } catch (error) {
    fill(slot, explain(error));
  }
  slot.scrollIntoView({ block: "nearest" });
}
