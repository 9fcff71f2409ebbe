// The models of the menu: the named file, those that the user has added, the theories, and those to start from.

import { fill, find, html } from "./dom.js";
import { forget, keep, keysFrom, recall, recallLatest } from "./store.js";

const DEMO = `// A till takes a card or cash, and then waits for
// the next tick. If both are offered, which wins?
// Press Check to see the race, and then Repair.

Till := ?card:?card. Paid
      + ?cash:?cash. Paid;
Paid := #c:#c. Till;

prove coherent Till;
`;
const ECHO = "module Echo:\ninput I;\noutput O;\n\nevery I do\n  emit O\nend every\n\nend module\n";

/** @type {[string, Entry][]} */
const STARTERS = [
  ["Demo", { name: "demo.spt", language: "spt", text: DEMO }],
  ["Priorities and clocks", { name: "new.spt", language: "spt", text: "P := ?a:?a. #c:#c. P;\n\nprove coherent P;\n" }],
  ["Classical CCS", { name: "new.ccs", language: "ccs", text: "P = a.'b.P;\n" }],
  ["Esterel", { name: "new.strl", language: "esterel", text: ECHO }],
];
const ADDED = "added ";

export const DEMO_KEY = "new demo.spt";
export const menu = find("menu", HTMLSelectElement);

/** @type {Map<string, Entry>} By the key of each. */
export const entries = new Map();
/** @type {Answers["start"]} */
let given;

/** @param {string} key */
export const isAdded = (key) => key.startsWith(ADDED);

/** Other tabs add models too. */
function draw() {
  for (const key of keysFrom(ADDED)) {
    const kept = /** @type {Entry | null} */ (recall(key));
    if (kept) entries.set(key, kept);
  }
  /** @type {(key: string, entry: Entry, label?: string) => HTMLOptionElement} */
  const option = (key, entry, label = entry.name) => {
    entries.set(key, entry);
    return html("option", { value: key }, label);
  };
  /** @type {(label: string, options: HTMLOptionElement[]) => HTMLElement | false} */
  const group = (label, options) => options.length > 0 && html("optgroup", { label }, ...options);
  const chosen = menu.value;
  fill(
    menu,
    group("Your file", given.file ? [option(`file ${given.path} ${given.file.name}`, given.file)] : []),
    group("Opened here", [...entries].filter(([key]) => isAdded(key)).map(([key, entry]) => option(key, entry))),
    group("Start from", STARTERS.map(([label, entry]) => option(`new ${entry.name}`, entry, `${label} (${entry.name})`))),
    group("Theories", given.theories.map((entry) => option(`theory ${entry.name}`, entry))),
  );
  if (entries.has(chosen)) menu.value = chosen;
}

/** @param {Answers["start"]} start */
export function begin(start) {
  given = start;
  draw();
}

/**
 * Whether an entry can give way to another: no tab has edited it, and it is the same or an older text of one origin.
 * @param {string} key
 * @param {Entry} entry
 */
function yields(key, entry) {
  const old = entries.get(key);
  if (!old) return true;
  const drafts = /** @type {(Draft | null)[]} */ ([recall(`draft ${key}`), recallLatest(`draft ${key}`)]);
  const isSame = old.text === entry.text && old.language === entry.language && JSON.stringify(old.stored) === JSON.stringify(entry.stored);
  const isOlder = entry.origin !== undefined && old.origin === entry.origin;
  return (isSame || isOlder) && drafts.every((draft) => !draft || draft.text === draft.base);
}

/**
 * Gives a text an entry that overwrites no work, and returns its key.
 * @param {Entry} entry
 */
export function add(entry) {
  draw();
  for (let copy = 1; ; copy++) {
    const name = copy === 1 ? entry.name : entry.name.replace(/(\.[^.]*)?$/, ` (${copy})$1`);
    const key = ADDED + name;
    if (!yields(key, entry)) continue;
    entries.set(key, { ...entry, name });
    keep(key, entries.get(key));
    draw();
    return key;
  }
}

/**
 * Stores an entry again if another tab has removed it, or nothing would lead to its draft.
 * @param {string} key
 */
export function hold(key) {
  if (isAdded(key) && !recallLatest(key)) keep(key, entries.get(key));
}

/** @param {string} key */
export function remove(key) {
  forget(key);
  forget(`draft ${key}`);
  entries.delete(key);
  draw();
}
