// The editor: a transparent text area over a painted copy of its text, so that typing is the browser's.

import { find, html, part } from "./dom.js";

/** @import { Range } from "./colours.js" */

/** A longer text is shown plain, since painting it would lag behind the keys. */
const MOST_PAINTED = 100_000;
/** The width of the line numbers, as the style sheet has it. */
const GUTTER = 48;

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
  // It may have scrolled by itself before the painted text grew.
  if (!plain) area.scrollTo(0, 0);
}

/**
 * Starts on another text.
 * @param {string} text
 * @param {(text: string) => Range[]} colours
 */
export function load(text, colours) {
  [area.value, colour] = [text, colours];
  area.setSelectionRange(0, 0);
  marks.clear();
  paint();
  part("editor").scrollTo(0, 0);
}

/**
 * Changes a stretch of the text as typing would, so that it can be undone. The caret goes to its end.
 * @param {number} from
 * @param {number} to
 * @param {string} text
 */
export function edit(from, to, text) {
  area.dispatchEvent(new InputEvent("beforeinput"));
  area.setRangeText(text, from, to, "end");
  area.dispatchEvent(new Event("input"));
}

/** @param {string} text */
export function replace(text) {
  edit(0, area.value.length, text);
  area.setSelectionRange(0, 0);
}

/** The line of the caret, from 0, and the text before it on that line. */
export function caret() {
  const lines = area.value.slice(0, area.selectionEnd).split("\n");
  return { row: lines.length - 1, before: lines[lines.length - 1] };
}

/**
 * Where the caret is in the window, or a place so many characters before it. An unpainted text has none.
 * @param {number} [back]
 */
export function caretBox(back = 0) {
  const { row, before } = caret();
  const line = painted.children[row];
  if (!line) return null;
  const { top, height, left } = line.getBoundingClientRect();
  let rest = before.length - back;
  for (const { firstChild: piece } of line.children) {
    const length = piece?.textContent?.length ?? 0;
    if (piece && rest <= length) {
      const range = new window.Range();
      range.setStart(piece, rest);
      return new DOMRect(range.getBoundingClientRect().left, top, 0, height);
    }
    rest -= length;
  }
  return new DOMRect(left + GUTTER, top, 0, height);
}

/** Scrolls to the caret, which the browser does only for its own edits. */
export function reveal() {
  const box = caretBox();
  if (!box) return;
  const view = part("editor").getBoundingClientRect();
  /** @type {(at: number, low: number, high: number) => number} */
  const beyond = (at, low, high) => Math.min(at - low, 0) + Math.max(at - high, 0);
  const right = beyond(box.left, view.left + GUTTER, view.right - GUTTER);
  part("editor").scrollBy(right, beyond(box.top, view.top, view.bottom - 2 * box.height));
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
  // In a narrow window the page scrolls too, and would leave what the user is looking at.
  const scrolled = scrollY;
  painted.querySelector(".firing")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  scrollTo(0, scrolled);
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
  reveal();
}

area.addEventListener("input", () => {
  marks.clear();
  paint();
});
