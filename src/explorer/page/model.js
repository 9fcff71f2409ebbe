// The model that is being edited: the menu, its draft, and its fields. The views listen to `changes`.

import { colourer } from "./colours.js";
import { fill, find, html, part } from "./dom.js";
import { download } from "./download.js";
import * as editor from "./editor.js";
import { keep, recall } from "./store.js";

/** @type {[string, Entry][]} */
const BLANKS = [
  ["Priorities and clocks", { name: "new.spt", language: "spt", text: "P := ?a:?a. #c:#c. P;\n\nprove coherent P;\n" }],
  ["Classical CCS", { name: "new.ccs", language: "ccs", text: "P = a.'b.P;\n" }],
  [
    "Esterel",
    {
      name: "new.strl",
      language: "esterel",
      text: "module Echo:\ninput I;\noutput O;\n\nevery I do\n  emit O\nend every\n\nend module\n",
    },
  ],
];

const menu = find("menu", HTMLSelectElement);
const process = find("process", HTMLInputElement);

/** Fires `open` for another model or process, and `edit` for any change. */
export const changes = new EventTarget();

/** @type {Map<string, Entry>} */
const entries = new Map();
/** @type {Draft} */
let draft;
/** @type {ReturnType<typeof colourer>} */
let colour;
let safe = true;

/** @returns {Model} */
export function current() {
  const { name, language, text, parameters, process } = draft;
  return { name, language, text, parameters: { ...parameters }, process, stored: entries.get(menu.value)?.stored };
}

const original = () => entries.get(menu.value)?.text ?? "";

/** @param {string[]} events */
function changed(...events) {
  if (draft.text === original()) draft.base = draft.text;
  safe = keep(`draft ${menu.value}`, draft) || draft.text === original();
  part("revert").hidden = draft.text === original();
  part("notice").hidden = safe && draft.base === original();
  part("notice").textContent = safe
    ? `${draft.name} has changed since you began to edit it here. These are your edits; Revert shows the file.`
    : "The browser has no room for this draft. Download the model before you leave.";
  for (const name of [...events, "edit"]) changes.dispatchEvent(new Event(name));
}

/** @param {string} key */
function open(key) {
  const entry = entries.get(key);
  if (!entry) return;
  const kept = /** @type {Draft | null} */ (recall(`draft ${key}`));
  const edits = kept && kept.text !== kept.base && { text: kept.text, base: kept.base };
  draft = { parameters: {}, process: null, ...kept, ...entry, base: entry.text, ...edits };
  [menu.value, process.value, document.title] = [key, draft.process ?? "", `${draft.name} · Coherer`];
  keep(`last ${menu.options[0].value}`, key);
  for (const id of ["parameters", "processes", "problems"]) fill(part(id));
  process.placeholder = "";
  editor.load(draft.text, (text) => colour(text, entry.language));
  changed("open");
}

/**
 * Goes on with a text of the calculus in the new `.spt` model. Undo brings back what that held.
 * @param {string} text
 */
export function openTranslation(text) {
  open("new new.spt");
  [process.value, draft.process, draft.parameters] = ["", null, {}];
  editor.replace(text);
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
  /** @type {(kind: string, entry: Entry, label?: string) => HTMLOptionElement} */
  const option = (kind, entry, label = entry.name) => {
    entries.set(`${kind} ${entry.name}`, entry);
    return html("option", { value: `${kind} ${entry.name}` }, label);
  };
  const blanks = BLANKS.map(([label, entry]) => option("new", entry, `${label} (${entry.name})`));
  fill(
    menu,
    start.file && html("optgroup", { label: "Your file" }, option(`file ${start.path}`, start.file)),
    html("optgroup", { label: "Theories" }, ...start.theories.map((entry) => option("theory", entry))),
    html("optgroup", { label: "New" }, ...blanks),
  );
  colour = colourer(start);
  // What was open last is kept for each file that the server may be started on.
  const first = menu.options[0].value;
  const wishes = [String(recall(`last ${first}`)), start.file ? first : "theory store.spt"];
  open(wishes.find((key) => entries.has(key)) ?? first);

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
    editor.replace(original());
    editor.area.focus({ preventScroll: true });
  });
  part("save-model").addEventListener("click", () => download(draft.name, draft.text));
  addEventListener("beforeunload", (event) => safe || event.preventDefault());
}
