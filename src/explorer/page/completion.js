// Offers the words that can stand at the caret.

import { Channel } from "./api.js";
import { fill, html, part } from "./dom.js";
import { area, caret, caretBox, edit } from "./editor.js";
import { current } from "./model.js";

const channel = new Channel();
const list = part("completions");

/** @type {Answers["complete"]} */
let offer = { typed: "", words: [] };
let chosen = 0;
/** Enter accepts only a word that the user has asked for, and otherwise ends the line. */
let isWanted = false;

function close() {
  channel.cancel();
  list.hidden = true;
  area.removeAttribute("aria-activedescendant");
}

function dismiss() {
  isWanted = false;
  close();
}

/** @param {number} index */
function choose(index) {
  chosen = (index + offer.words.length) % offer.words.length;
  [...list.children].forEach((item, own) => (item.ariaSelected = String(own === chosen)));
  list.children[chosen].scrollIntoView({ block: "nearest" });
  area.setAttribute("aria-activedescendant", `completion-${chosen}`);
}

/** @param {number} index */
function accept(index) {
  isWanted = false;
  const { word, rest } = offer.words[index];
  edit(area.selectionEnd - offer.typed.length, area.selectionEnd + rest.length, word);
}

/** @param {DOMRect} box Where the word starts. */
function place(box) {
  const fits = box.bottom + list.offsetHeight < innerHeight;
  list.style.left = `${Math.max(0, Math.min(box.left - 9, innerWidth - list.offsetWidth))}px`;
  list.style.top = `${fits ? box.bottom : box.top - list.offsetHeight}px`;
}

/** @param {boolean} asked */
async function suggest(asked) {
  const { row, before } = caret();
  // The list under the editor tells of any failure.
  const question = { ...current(), line: row + 1, column: [...before].length + 1 };
  const answer = await channel.ask("complete", question).catch(() => null);
  const box = answer && caretBox(answer.typed.length);
  if (!answer || !box || answer.words.every(({ word }) => word === answer.typed)) return;
  offer = answer;
  isWanted = asked;
  const item = (/** @type {(typeof offer.words)[0]} */ { word, kind }, /** @type {number} */ index) => {
    const own = html("li", { role: "option", id: `completion-${index}` }, html("code", {}, word), html("span", { class: "hint" }, kind));
    own.addEventListener("click", () => accept(index));
    return own;
  };
  fill(list, ...offer.words.map(item)).hidden = false;
  place(box);
  choose(0);
}

area.addEventListener("input", (event) => {
  close();
  if (!(event instanceof InputEvent && /^[\p{L}\d_?!#'-]$/u.test(event.data ?? ""))) return;
  // Once every listener has seen the new text.
  setTimeout(() => /[\p{L}?!#'][\w-]*$/u.test(caret().before) && document.activeElement === area && suggest(isWanted));
});

area.addEventListener(
  "keydown",
  (event) => {
    const { key, ctrlKey, metaKey, shiftKey } = event;
    if (key === "Shift") return;
    const isPlain = !list.hidden && !ctrlKey && !metaKey && !shiftKey;
    if (key === " " && ctrlKey) void suggest(true);
    else if (isPlain && (key === "ArrowDown" || key === "ArrowUp")) {
      isWanted = true;
      choose(chosen + (key === "ArrowDown" ? 1 : -1));
    } else if (isPlain && (key === "Tab" || (key === "Enter" && isWanted))) accept(chosen);
    else if (isPlain && key === "Escape") dismiss();
    else return key.length === 1 && /[\w'-]/.test(key) ? close() : dismiss();
    event.preventDefault();
  },
  { capture: true },
);

// The editor keeps the focus when a word is clicked.
list.addEventListener("mousedown", (event) => event.preventDefault());
for (const name of ["blur", "click"]) area.addEventListener(name, dismiss);
part("editor").addEventListener("wheel", close, { passive: true });
