// Undo and redo. The browser has one history for the whole page, which would paste one model into another.

import { area, reveal } from "./editor.js";

/** @typedef {{ text: string, start: number, end: number }} Snapshot */

const MOST_STEPS = 200;
const MOST_CHARACTERS = 20_000_000;
/** Keys that follow each other within so many milliseconds are undone together. */
const BURST = 1000;

/** @type {Map<string, { past: Snapshot[], future: Snapshot[] }>} */
const histories = new Map();
/** @type {{ past: Snapshot[], future: Snapshot[] }} */
let own = { past: [], future: [] };

const snapshot = () => ({ text: area.value, start: area.selectionStart, end: area.selectionEnd });

let before = snapshot();
let last = { kind: "", time: 0 };
let restoring = false;

/**
 * Goes on with the history of the model that the editor has just loaded.
 * @param {string} key
 */
export function follow(key) {
  own = histories.get(key) ?? { past: [], future: [] };
  histories.set(key, own);
  before = snapshot();
  last = { kind: "", time: 0 };
}

/** @param {string} key */
export const drop = (key) => histories.delete(key);

/**
 * @param {Snapshot[]} from
 * @param {Snapshot[]} to
 */
function restore(from, to) {
  const wanted = from.pop();
  if (!wanted) return;
  to.push(snapshot());
  area.value = wanted.text;
  area.setSelectionRange(wanted.start, wanted.end);
  restoring = true;
  area.dispatchEvent(new Event("input"));
  restoring = false;
  reveal();
}

const undo = () => restore(own.past, own.future);
const redo = () => restore(own.future, own.past);

// Anywhere but in another field, since a button such as that of a repair changes the text too.
addEventListener("keydown", (event) => {
  if (event.target instanceof HTMLInputElement && event.target.type !== "checkbox") return;
  const key = event.key.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || event.altKey || !["z", "y"].includes(key)) return;
  event.preventDefault();
  (key === "y" || event.shiftKey ? redo : undo)();
});

area.addEventListener("beforeinput", (event) => {
  if (!event.inputType.startsWith("history")) return void (before = snapshot());
  event.preventDefault();
  // An undo in another field can reach back into this one.
  if (document.activeElement === area) (event.inputType === "historyUndo" ? undo : redo)();
});

area.addEventListener("input", (event) => {
  const isKey = event instanceof InputEvent && Math.abs(area.value.length - before.text.length) === 1;
  const kind = isKey && before.start === before.end && event.inputType !== "insertLineBreak" ? event.inputType : "";
  const continues = kind !== "" && kind === last.kind && event.timeStamp - last.time < BURST;
  if (!restoring && !continues && area.value !== before.text) {
    own.past.push(before);
    own.future.length = 0;
    own.past.splice(0, own.past.length - Math.min(MOST_STEPS, Math.ceil(MOST_CHARACTERS / (before.text.length + 1))));
  }
  before = snapshot();
  last = { kind, time: event.timeStamp };
});
