// The model that is being edited: its draft, and its fields. The views listen to `changes`.

import { colourer } from "./colours.js";
import { button, fill, find, html, part } from "./dom.js";
import { download } from "./download.js";
import * as editor from "./editor.js";
import * as history from "./history.js";
import * as library from "./library.js";
import { keep, recall, recallLatest } from "./store.js";

const { entries, menu } = library;
const process = find("process", HTMLInputElement);

/** Tells the drafts of this tab from those of others. */
const TAB = Math.random();

/** Fires `switch` for another model, `open` for another model or process, and `edit` for any change. */
export const changes = new EventTarget();

/** @type {Draft} */
let draft;
/** @type {ReturnType<typeof colourer>} */
let colour;
/** The text that this tab has last read from the store, or written to it. */
let stored = "";
/** @type {Map<string, Draft>} The drafts for which the browser has had no room. */
const unsaved = new Map();
/** What was open last is kept for each file that the server may be started on. */
let lastKey = "";
/** @type {Node | string | null} */
let news = null;

/** @returns {Model} */
export function current() {
  const { name, language, text, parameters, process } = draft;
  return { name, language, text, parameters: { ...parameters }, process, stored: entries.get(menu.value)?.stored };
}

const original = () => entries.get(menu.value)?.text ?? "";

/** What the user has to know of the draft, if anything. */
function caution() {
  if (unsaved.has(menu.value)) return "The browser has no room for this draft. Download the model before you leave.";
  if (draft.base === original()) return null;
  return `${draft.name} has changed since you began to edit it here. These are your edits; Revert shows the file.`;
}

/** @param {Node | string | null} message It stays until it is dismissed, or another model is opened. */
export function notify(message) {
  news = message;
  const dismiss = news && button({ class: "link" }, () => notify(null), "Dismiss");
  const lines = [caution(), news].flatMap((line) => (line ? html("span", {}, line) : []));
  fill(part("notice"), ...lines, dismiss).hidden = lines.length === 0;
}

/** @param {string[]} events */
function announce(...events) {
  part("revert").hidden = draft.text === original();
  part("remove").hidden = !library.isAdded(menu.value);
  notify(events.includes("switch") ? null : news);
  for (const name of [...events, "edit"]) changes.dispatchEvent(new Event(name));
}

/** Another tab's edits of this model are about to be overwritten, so they get an entry of their own. */
function rescue() {
  const other = /** @type {Draft | null} */ (recallLatest(`draft ${menu.value}`));
  const entry = entries.get(menu.value);
  if (!other || !entry || [other.base, stored, draft.text].includes(other.text)) return null;
  const name = entry.name.replace(/(\.[^.]*)?$/, " from another tab$1");
  return entries.get(library.add({ ...entry, name, text: other.text, origin: `${other.tab} ${menu.value}` }));
}

/** @param {string[]} events */
function changed(...events) {
  if (draft.text === original()) draft.base = draft.text;
  const rescued = rescue();
  library.hold(menu.value);
  if (keep(`draft ${menu.value}`, { ...draft, tab: TAB }) || draft.text === original()) unsaved.delete(menu.value);
  else unsaved.set(menu.value, draft);
  stored = draft.text;
  announce(...events);
  if (rescued) notify(`Another tab has edited ${draft.name} too. Its text is in the menu, as “${rescued.name}”.`);
}

/** @param {string} key */
function open(key) {
  const entry = entries.get(key);
  if (!entry) return;
  const kept = unsaved.get(key) ?? /** @type {Draft | null} */ (recall(`draft ${key}`));
  const edits = kept && kept.text !== kept.base && kept.text !== entry.text && { text: kept.text, base: kept.base };
  draft = { parameters: {}, process: null, ...kept, ...entry, base: entry.text, ...edits };
  stored = draft.text;
  menu.value = key;
  process.value = draft.process ?? "";
  process.placeholder = "";
  document.title = `${draft.name} · Coherer`;
  keep(lastKey, key);
  for (const id of ["parameters", "processes", "problems"]) fill(part(id));
  editor.load(draft.text, (text) => colour(text, entry.language));
  history.follow(key);
  announce("switch", "open");
}

/**
 * Goes on with a text in an entry of its own, so that no draft is overwritten.
 * @param {Entry} entry
 * @param {Partial<Pick<Model, "process" | "parameters">>} [fields]
 */
export function add(entry, { process = null, parameters = {} } = {}) {
  const key = library.add(entry);
  const fresh = { ...entry, process, parameters, base: entry.text };
  if (!keep(`draft ${key}`, fresh) || !recall(key)) unsaved.set(key, fresh);
  open(key);
}

function remove() {
  if (!confirm(`Remove ${draft.name} and your edits of it from this browser?`)) return;
  unsaved.delete(menu.value);
  history.drop(menu.value);
  library.remove(menu.value);
  open(menu.options[0].value);
}

/**
 * @param {string} name
 * @param {number | null} value
 */
function parameterField(name, value) {
  const field = html("input", { type: "number", name, step: 1, placeholder: value ?? "" });
  field.value = Object.hasOwn(draft.parameters, name) ? String(draft.parameters[name]) : "";
  field.addEventListener("input", () => {
    const valid = Number.isSafeInteger(field.valueAsNumber);
    if (valid) draft.parameters[name] = field.valueAsNumber;
    else delete draft.parameters[name];
    field.setCustomValidity(valid || field.value === "" ? "" : "This is no whole number, so the file's value counts.");
    changed();
  });
  return html("label", { class: "parameter" }, `${name} =`, field);
}

/**
 * Offers the processes and parameters that the server has found.
 * @param {Answers["read"]} reading
 */
export function offer({ parameters, processes, process: own }) {
  if (processes) {
    fill(part("processes"), ...processes.map((value) => html("option", { value })));
    process.placeholder = own ?? "";
  }
  if (!parameters) return;
  const names = parameters.map(({ name }) => name);
  draft.parameters = Object.fromEntries(Object.entries(draft.parameters).filter(([name]) => names.includes(name)));
  let fields = [...part("parameters").querySelectorAll("input")];
  if (fields.map(({ name }) => name).join() !== names.join()) {
    fill(part("parameters"), ...parameters.map(({ name, value }) => parameterField(name, value)));
    fields = [...part("parameters").querySelectorAll("input")];
  }
  // A field that the user has not set follows the file.
  parameters.forEach(({ name, value }, index) => {
    const [field, follows] = [fields[index], value !== null && !Object.hasOwn(draft.parameters, name)];
    if (follows) field.placeholder = String(value);
    if (follows && field !== document.activeElement) field.value = String(value);
  });
}

/** @param {Answers["start"]} start */
export function begin(start) {
  library.begin(start);
  colour = colourer(start);
  lastKey = `last ${start.file ? menu.options[0].value : ""}`;
  const last = String(recall(lastKey));
  open(entries.has(last) ? last : start.file ? menu.options[0].value : library.DEMO_KEY);

  menu.addEventListener("change", () => open(menu.value));
  editor.area.addEventListener("input", () => {
    draft.text = editor.area.value;
    changed();
  });
  process.addEventListener("input", () => {
    draft.process = process.value.trim() || null;
    changed("open");
  });
  part("revert").addEventListener("click", () => {
    if (!confirm(`Put back the original text of ${draft.name}? Ctrl+Z brings your edits back, until you reload.`)) return;
    editor.replace(original());
    editor.area.focus({ preventScroll: true });
  });
  part("remove").addEventListener("click", remove);
  part("save-model").addEventListener("click", () => download(draft.name, draft.text));
  addEventListener("beforeunload", (event) => unsaved.size === 0 || event.preventDefault());
}
