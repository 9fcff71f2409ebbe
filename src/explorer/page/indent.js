// Enter indents the new line, and Tab changes the indent.

import { area, edit, reveal } from "./editor.js";
import { current } from "./model.js";

const STEP = "  ";
/**
 * For each language: a comment, the code of a line after which the indent grows, that of one which takes it back, and
 * that of one after which it is gone.
 * @type {Record<Language, { comment: RegExp, opens: RegExp, closes: RegExp, ends: RegExp }>}
 */
const RULES = {
  spt: { comment: /\/\/.*/, opens: /(?::=|[([:]|(?<![?!#\w'-])(?:then|else))$/, closes: /^(?:[)\]]|else\b)/, ends: /;$/ },
  ccs: { comment: /\*.*/, opens: /[=(]$/, closes: /^\)/, ends: /;$/ },
  aut: { comment: /$/, opens: /\($/, closes: /^\)/, ends: /\)$/ },
  esterel: {
    comment: /%.*/,
    opens: /(?:\[|\|\||(?<!end\s+(?:weak\s+)?)\b(?:then|else|do|in|loop|abort|suspend|times))$/,
    closes: /^(?:\]|\|\||(?:end|else|elsif|each|when|handle|watching|upto)\b)/,
    ends: /^end\s+module$/,
  },
};

/** Whether Tab is to move on, as it does on the way through the page and after Esc. */
let passing = true;

/** @param {string} line */
const indentOf = (line) => line.match(/^[ \t]*/)?.[0] ?? "";

/** @param {string} line */
function indentAfter(line) {
  const { comment, opens, ends } = RULES[current().language];
  const code = line.replace(comment, "").trim();
  return ends.test(code) ? "" : indentOf(line) + (opens.test(code) ? STEP : "");
}

/** A line that closes a block moves out as it is ended, unless the user has moved it already. */
function breakLine() {
  const { selectionStart: start, selectionEnd: end, value } = area;
  const lines = value.slice(0, start).split("\n");
  const typed = lines.pop() ?? "";
  const above = lines.findLast((line) => line.trim()) ?? "";
  const closes = RULES[current().language].closes.test(typed.trim()) && indentOf(typed) === indentAfter(above);
  const line = closes ? typed.replace(/^(?: {1,2}|\t)/, "") : typed;
  edit(start - typed.length, end, `${line}\n${indentAfter(line)}`);
}

/** @param {boolean} outwards */
function shift(outwards) {
  const { selectionStart: start, selectionEnd: end, value } = area;
  if (start === end && !outwards) return edit(start, end, STEP);
  const first = start === 0 ? 0 : value.lastIndexOf("\n", start - 1) + 1;
  const lineEnd = value.indexOf("\n", Math.max(start, end - 1));
  const last = lineEnd < 0 ? value.length : lineEnd;
  const lines = value.slice(first, last);
  const shifted = outwards ? lines.replace(/^(?: {1,2}|\t)/gm, "") : lines.replace(/^(?=.)/gm, STEP);
  edit(first, last, shifted);
  const moved = Math.max(first, end + shifted.length - lines.length);
  area.setSelectionRange(start === end ? moved : first, moved);
}

area.addEventListener("focus", () => (passing = true));
area.addEventListener("click", () => (passing = false));
area.addEventListener("keydown", (event) => {
  const { key, shiftKey, ctrlKey, metaKey, altKey, isComposing, defaultPrevented } = event;
  if (defaultPrevented || isComposing || ["Shift", "Control", "Meta", "Alt"].includes(key)) return;
  if (key !== "Tab") passing = key === "Escape";
  if (ctrlKey || metaKey || altKey) return;
  if (key === "Enter") breakLine();
  else if (key === "Tab" && !passing) shift(shiftKey);
  else return;
  event.preventDefault();
  reveal();
});
