// Checks the model, and shows each goal's verdict with its picture.

import { explain } from "./api.js";
import { bounded, button, counted, fill, find, html, part } from "./dom.js";
import { download, downloadPicture, renamed } from "./download.js";
import { spotlight } from "./editor.js";
import { changes, current } from "./model.js";
import { repair } from "./repair.js";
import * as runs from "./run.js";
import { cancel, isRunning, run } from "./running.js";
import * as tabs from "./tabs.js";
import { replay } from "./timeline.js";

const [property, engine, modulo] = ["property", "engine", "modulo"].map((id) => find(id, HTMLSelectElement));
const INVITATION = "Press Check to prove or refute the goals.";

/** @type {Model | null} What the verdicts on show answer, until the model changes. */
let asked = null;
/** @type {Goal[]} */
let shown = [];

/**
 * @param {Node | string} summary
 * @param {string} [style]
 * @param {string} [tally]
 */
function summarise(summary, style = "", tally = "") {
  fill(part("summary"), summary).className = style;
  fill(part("tally"), tally).className = style;
}

/**
 * @param {Goal} goal
 * @param {Model} question
 * @param {boolean} open
 */
function card(goal, question, open) {
  const [body, slot] = [html("div", { class: "evidence" }), html("div", { class: "repair" })];
  // The server has escaped the user's text, and the page's policy runs no script from markup.
  body.innerHTML = goal.html;
  const { marks, repair: target, replay: trace, instants, verdict, expected } = goal;
  const picture = body.querySelector("svg");
  const actions = html(
    "div",
    { class: "actions" },
    target && button({ class: "primary live" }, () => repair(slot, { ...question, ...target }, checkAgain), "Repair"),
    trace && button({ class: "live" }, () => runs.replay(trace, goal.claim), "Replay"),
    instants && button({ class: "primary live" }, () => replay(instants), "Show on the timeline"),
    marks.length > 0 && button({ class: "live" }, () => spotlight(marks), "Mark in the source"),
    picture && button({}, () => downloadPicture(renamed(question.name, "svg"), picture), "Download picture"),
  );
  const remark = verdict === expected ? "as stated" : "but the goal says refute";
  const mood = verdict === "unknown" ? verdict : verdict === expected ? "holds" : "fails";
  const heading = html(
    "summary",
    {},
    html("span", { class: `badge is-${mood}` }, verdict, expected === "fails" && mood !== "unknown" && `, ${remark}`),
    html("code", { class: "claim" }, goal.claim),
    body.querySelector(".warning") && html("span", { class: "badge is-unknown" }, "warning"),
    html("span", { class: "hint" }, goal.method),
  );
  heading.addEventListener("click", () => asked && spotlight(marks));
  return html("details", { class: "goal", ...(open && { open: "" }) }, heading, actions, slot, body);
}

/**
 * @param {Answers["check"]} report
 * @param {Model} question
 */
function show({ verdict, goals }, question) {
  const open = goals.filter((goal) => goal.verdict === "unknown");
  const wrong = goals.filter((goal) => goal.verdict !== goal.expected && !open.includes(goal));
  const first = wrong[0] ?? open[0] ?? goals.find((goal) => goal.verdict === "fails") ?? goals[0];
  const all = counted(goals.length, "goal");
  const one = { holds: "The property holds.", fails: "The property fails.", unknown: "The property is not decided." };
  const [many, tally] = {
    holds: [`All ${all} came out as stated.`, "✓"],
    fails: [`${wrong.length} of ${all} came out the other way.`, "✗"],
    unknown: [`${open.length} of ${all} could not be decided.`, "?"],
  }[verdict];
  summarise(goals.length === 1 ? one[first.verdict] : many, `is-${verdict}`, tally);
  fill(part("goals"), ...goals.map((goal) => card(goal, question, goal === first)));
  part("save-certificate").hidden = open.length === goals.length;
  spotlight(first.marks);
  shown = goals;
}

function clear() {
  asked = null;
  fill(part("goals")).className = "";
  part("save-certificate").hidden = true;
}

/** The button that had the focus has gone with the old verdicts. */
function checkAgain() {
  void check();
  part("tab-verdicts").focus();
}

/** @param {boolean} [questions] Whether to answer the stored questions, in place of the goals. */
async function check(questions = false) {
  const question = {
    ...current(),
    questions,
    property: property.value || null,
    other: (!part("against").hidden && find("other", HTMLInputElement).value.trim()) || null,
    engine: engine.value,
    modulo: modulo.value || null,
    timeout: bounded(find("timeout", HTMLInputElement)),
  };
  tabs.show("verdicts");
  // In a narrow window they are below the editor.
  part("views").scrollIntoView({ block: "nearest" });
  if (part("report").contains(document.activeElement)) part("tab-verdicts").focus();
  clear();
  summarise("");
  try {
    const report = await run("Checking", "check", question);
    asked = report && question;
    if (report) show(report, question);
    else if (!isRunning()) summarise("The check was cancelled.");
  } catch (error) {
    summarise(explain(error), "is-fails", "!");
  }
}

/** A certificate can be large, so it is made only when it is asked for. */
async function certify() {
  const question = asked;
  if (!question) return;
  try {
    const report = await run("Writing the certificate", "check", { ...question, certify: true });
    if (!report?.certificate) return;
    // A bound on time may end this run at another goal than the first.
    const verdicts = (/** @type {Goal[]} */ goals) => goals.map(({ verdict }) => verdict).join();
    if (verdicts(report.goals) !== verdicts(shown)) show(report, question);
    download(renamed(question.name, "cert"), report.certificate);
  } catch (error) {
    summarise(explain(error), "is-fails", "!");
  }
}

/**
 * Names what a check proves if no property is chosen.
 * @param {Answers["read"]} reading
 */
export function update(reading) {
  const isStated = current().process === null && reading.stated !== false;
  property.options[0].text = isStated ? "the file's goals" : `${reading.property ?? "the"} (default)`;
  if (!reading.questions) return;
  part("questions").hidden = reading.questions.length === 0;
  fill(part("question-list"), ...reading.questions.map((line) => html("li", {}, html("code", {}, line))));
}

/** @param {Answers["start"]} start */
export function begin({ properties }) {
  const options = properties.map(({ name }) => html("option", {}, name));
  fill(property, html("option", { value: "" }, "the file's goals"), ...options);
  const choose = () => (part("against").hidden = properties[property.selectedIndex - 1]?.arity !== 2);
  property.addEventListener("change", choose);
  changes.addEventListener("switch", () => {
    property.value = "";
    choose();
  });
}

changes.addEventListener("open", () => {
  clear();
  summarise(INVITATION);
  part("questions").hidden = true;
});
changes.addEventListener("edit", () => {
  cancel();
  if (!asked) return;
  asked = null;
  summarise("The model has changed since this check.");
  part("save-certificate").hidden = true;
  part("goals").className = "stale";
  // These would act on places in the old text.
  for (const old of part("goals").querySelectorAll(".live, .repair")) old.remove();
});
part("check").addEventListener("click", () => check());
part("answer").addEventListener("click", () => check(true));
part("save-certificate").addEventListener("click", certify);
addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  void check();
});
