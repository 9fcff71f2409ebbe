// Enter keeps the indent of its line, and Tab changes it.

import { area, caret, edit, reveal } from "./editor.js";

const STEP = "  ";
/** A line that ends so opens a block. */
const OPENS = /(?:[=([{]|\b(?:then|else|do|in|loop|abort|suspend|times))\s*$/;

/** Whether Tab is to move on, as it does on the way through the page and after Esc. */
let passing = true;

function breakLine() {
  const { before } = caret();
  const indent = before.match(/^[ \t]*/)?.[0] ?? "";
  edit(area.selectionStart, area.selectionEnd, `\n${indent}${OPENS.test(before) ? STEP : ""}`);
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
