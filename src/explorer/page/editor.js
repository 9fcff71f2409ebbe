// The editor: a transparent text area over a painted copy of its text, so that typing and undo are the browser's.

import { find, html, part } from "./dom.js";

/** @import { Range } from "./colours.js" */

/** A longer text is shown plain, since painting it would lag behind the keys. */
const MOST_PAINTED = 100_000;

export const area = find("text", HTMLTextAreaElement);
const painted = part("painted");

/** @type {(text: string) => Range[]} */
let colour = () => [];
/** @type {Map<string, Mark[]>} */
const marks = new Map();
/** @type {string[]} What each painted line shows, so that only those that change are built again. */
let shown = [];

/**
 * A mark as offsets into its line. One at the end of the line covers the space that is painted there.
 * @param {string} line
 * @param {Mark} mark
 */
function offsets(line, { column, length }) {
  const characters = [...`${line} `];
  const offset = (/** @type {number} */ count) => characters.slice(0, count).join("").length;
  const first = Math.min(column, characters.length) - 1;
  return { from: offset(first), to: offset(first + length) };
}

/**
 * @param {string} line
 * @param {Range[]} ranges
 */
function paintLine(line, ranges) {
  const cuts = [...new Set([0, line.length, ...ranges.flatMap(({ from, to }) => [from, to])])].sort((a, b) => a - b);
  const styles = new Map(cuts.map((cut) => [cut, ""]));
  const places = new Map(cuts.map((cut, index) => [cut, index]));
  for (const { from, to, style } of ranges) {
    for (const cut of cuts.slice(places.get(from), places.get(to))) styles.set(cut, `${styles.get(cut)} ${style}`);
  }
  const row = html("div", {});
  cuts.slice(1).forEach((to, index) => {
    row.append(html("span", { class: styles.get(cuts[index])?.trim() ?? "" }, `${line} `.slice(cuts[index], to)));
  });
  return row;
}

function paint() {
  const plain = area.value.length > MOST_PAINTED;
  part("editor").classList.toggle("unpainted", plain);
  const [text, lines] = plain ? ["", []] : [area.value, area.value.split("\n")];
  /** @type {Range[][]} */
  const ranges = lines.map(() => []);
  let [row, start] = [0, 0];
  for (const { from, to, style } of colour(text)) {
    // A block comment has a piece on each of its lines.
    for (; ; start += lines[row++].length + 1) {
      const end = start + lines[row].length;
      if (from < end) ranges[row].push({ from: Math.max(from - start, 0), to: Math.min(to, end) - start, style });
      if (to <= end) break;
    }
  }
  for (const [style, own] of marks) {
    for (const mark of own) ranges[mark.line - 1]?.push({ ...offsets(lines[mark.line - 1], mark), style });
  }
  const next = lines.map((line, index) => JSON.stringify([line, ranges[index]]));
  let [head, tail] = [0, 0];
  const common = Math.min(shown.length, next.length);
  while (head < common && shown[head] === next[head]) head++;
  while (head + tail < common && shown.at(-1 - tail) === next.at(-1 - tail)) tail++;
  [...painted.children].slice(head, shown.length - tail).forEach((old) => old.remove());
  const fresh = document.createDocumentFragment();
  for (let index = head; index < lines.length - tail; index++) fresh.append(paintLine(lines[index], ranges[index]));
  painted.insertBefore(fresh, painted.children[head] ?? null);
  shown = next;
}

/**
 * Starts on another text, with no history.
 * @param {string} text
 * @param {(text: string) => Range[]} colours
 */
export function load(text, colours) {
  [area.value, colour] = [text, colours];
  area.setSelectionRange(0, 0);
  marks.clear();
  paint();
  part("editor").scrollTop = 0;
}

/**
 * Changes the text as typing would, so that it can be undone.
 * @param {string} text
 */
export function replace(text) {
  const [focused, scrolled] = [document.activeElement, part("editor").scrollTop];
  area.focus({ preventScroll: true });
  area.select();
  // Nothing newer than this call adds to a text area's history.
  if (!document.execCommand("insertText", false, text) || area.value !== text) {
    area.value = text;
    area.dispatchEvent(new Event("input"));
  }
  area.setSelectionRange(0, 0);
  part("editor").scrollTop = scrolled;
  if (focused instanceof HTMLElement) focused.focus();
}

/** @param {Problem[]} problems */
export function underline(problems) {
  for (const style of ["error", "warning"]) {
    marks.set(`has-${style}`, problems.flatMap(({ severity, mark }) => (severity === style && mark) || []));
  }
  paint();
}

/**
 * Marks the prefixes that fire and the threads that block them, and scrolls to the first.
 * @param {Mark[]} firing
 * @param {Mark[]} [blocking]
 */
export function spotlight(firing, blocking = []) {
  marks.set("firing", firing).set("blocker", blocking);
  paint();
  painted.querySelector(".firing")?.scrollIntoView({ block: "nearest" });
}

/**
 * Puts the caret on a mark.
 * @param {Mark} mark
 */
export function goTo(mark) {
  const lines = area.value.split("\n");
  const start = lines.slice(0, mark.line - 1).reduce((sum, line) => sum + line.length + 1, 0);
  const caret = start + offsets(lines[mark.line - 1] ?? "", mark).from;
  area.setSelectionRange(caret, caret);
  area.focus();
  painted.children[mark.line - 1]?.scrollIntoView({ block: "nearest" });
}

area.addEventListener("input", () => {
  marks.clear();
  paint();
});
