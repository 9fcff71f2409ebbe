// The smallest repairs, each with its diff and the button that applies it.

import { explain } from "./api.js";
import { button, counted, fill, html, prose } from "./dom.js";
import { renamed } from "./download.js";
import { replace, spotlight } from "./editor.js";
import { add } from "./model.js";
import { run } from "./running.js";

/**
 * The lines that change. The editor beside it has the rest.
 * @param {string} diff
 */
function drawDiff(diff) {
  const lines = diff.split("\n").slice(2).filter((line) => /^[+-]/.test(line));
  return html("pre", { class: "diff" }, ...lines.map((line) => html("span", { class: line[0] === "+" ? "added" : "removed" }, line)));
}

/**
 * @param {Fix} fix
 * @param {string} title
 * @param {() => void} apply
 */
function offer(fix, title, apply) {
  const action = button({ class: "primary" }, apply, fix.translated ? "Open the repaired translation" : "Apply and check");
  const turned = `${counted(fix.restated, "`refute` goal")} would now come out the other way, so \`prove\` takes the place of \`refute\`.`;
  const card = html(
    "section",
    { class: "fix" },
    html("div", { class: "summary" }, html("h4", {}, title), action),
    drawDiff(fix.diff),
    html("p", { class: "details" }, ...prose(fix.details)),
    ...fix.broken.map((goal) => html("p", { class: "details is-fails" }, ...prose(`After this repair \`${goal}\` fails.`))),
    fix.restated > 0 && html("p", { class: "details" }, ...prose(turned)),
  );
  for (const name of ["pointerenter", "focusin"]) card.addEventListener(name, () => spotlight(fix.marks));
  return card;
}

/**
 * Searches for the smallest repairs, and shows them in `slot`.
 * @param {HTMLElement} slot
 * @param {Model & { any_label?: boolean }} question
 * @param {() => void} applied
 */
export async function repair(slot, question, applied) {
  try {
    const answer = await run("Searching for a repair", "repair", { ...question, all: true });
    if (!answer) return;
    const { fixes, count, verdict, headline, details, notes } = answer;
    const apply = (/** @type {Fix} */ { translated, text }) => {
      if (translated) add({ name: renamed(question.name, "repaired.spt"), language: "spt", text });
      else replace(text);
      applied();
    };
    const widen = () => repair(slot, { ...question, any_label: true }, applied);
    const title = (/** @type {number} */ index) => (count === 1 ? "The smallest repair" : `Repair ${index + 1} of ${count}`);
    const remarks = [...notes, ...(count > fixes.length ? ["`coherer repair --all` lists the others."] : [])];
    fill(
      slot,
      html(
        "div",
        { class: "summary" },
        html("h3", { tabindex: -1 }, headline),
        verdict === "fails" && !question.any_label && button({}, widen, "Try any label"),
      ),
      ...fixes.map((fix, index) => offer(fix, title(index), () => apply(fix))),
      ...(count > 0 ? remarks.map((line) => html("p", { class: "details" }, ...prose(line))) : []),
      count === 0 && details && html("pre", { class: "details" }, details),
    );
    (slot.querySelector("button") ?? slot.querySelector("h3"))?.focus({ preventScroll: true });
  } catch (error) {
    fill(slot, explain(error));
  }
  slot.firstElementChild?.scrollIntoView({ block: "nearest" });
}
