// A model as a link. It is in the fragment, which a browser sends to no server.

import { find, part } from "./dom.js";
import { add, current, notify } from "./model.js";

/** Then JSON, deflated, in the base 64 of URLs. */
const MARK = "#model=";
const MOST_BYTES = 3 << 20;
const LANGUAGES = ["spt", "ccs", "esterel", "aut"];

const link = find("link", HTMLInputElement);

/** @param {Model} model */
async function pack(model) {
  const deflated = new Blob([JSON.stringify(model)]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(deflated).arrayBuffer());
  const binary = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  return btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/**
 * Throws if the link is not one that `pack` makes.
 * @param {string} packed
 * @returns {Promise<Model>}
 */
async function unpack(packed) {
  const bytes = Uint8Array.from(atob(packed.replaceAll("-", "+").replaceAll("_", "/")), (one) => one.charCodeAt(0));
  const reader = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")).getReader();
  const chunks = [];
  let size = 0;
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    size += chunk.value.length;
    if (size > MOST_BYTES) throw new Error("too large");
    chunks.push(chunk.value);
  }
  const model = JSON.parse(await new Blob(chunks).text());
  const texts = [model.name, model.text, model.process ?? ""];
  const numbers = Object.values(model.parameters);
  if (texts.every((one) => typeof one === "string") && LANGUAGES.includes(model.language) && numbers.every(Number.isSafeInteger)) {
    return model;
  }
  throw new Error("not a model");
}

async function follow() {
  if (!location.hash.startsWith(MARK)) return;
  try {
    const { name, language, text, stored, process, parameters } = await unpack(location.hash.slice(MARK.length));
    add({ name: name.slice(0, 100), language, text: text.replace(/\r\n?/g, "\n"), stored }, { process, parameters });
  } catch {
    notify("This link holds no model. It may have been cut short: ask for it again.");
  }
  // Or a reload would open it once more, in place of the edits.
  history.replaceState(null, "", location.pathname);
}

async function share() {
  link.value = location.origin + location.pathname + MARK + (await pack(current()));
  part("copied").textContent = "";
  find("sharing", HTMLDialogElement).showModal();
  link.select();
}

async function copy() {
  link.select();
  const copying = navigator.clipboard.writeText(link.value);
  part("copied").textContent = await copying.then(() => "Copied.", () => "Press Ctrl+C to copy it.");
}

export function begin() {
  part("share").addEventListener("click", share);
  part("copy").addEventListener("click", copy);
  addEventListener("hashchange", follow);
  return follow();
}
