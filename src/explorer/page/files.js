// Opens files from the user's disk. The server decodes them, as the commands would.

import { Channel, Failure, explain } from "./api.js";
import { find, html, part } from "./dom.js";
import { add, notify } from "./model.js";

/** What a request has room for, at two digits a byte. */
const MOST_BYTES = 1.4 * 2 ** 20;

const picker = find("picker", HTMLInputElement);

/** @param {File} file */
async function read(file) {
  if (file.size > MOST_BYTES) throw new Failure("it is larger than the explorer's limit of 1 MiB", "the commands take larger files");
  const digits = Array.from(new Uint8Array(await file.arrayBuffer()), (byte) => byte.toString(16).padStart(2, "0"));
  return new Channel().ask("open", { name: file.name, bytes: digits.join("") });
}

/** @param {Iterable<File>} files */
async function open(files) {
  const failures = [];
  for (const file of [...files]) {
    try {
      const entry = await read(file);
      if (entry) add(entry);
    } catch (error) {
      failures.push(html("span", {}, `Cannot open ${file.name}: `, explain(error)));
    }
  }
  if (failures.length > 0) notify(html("span", {}, ...failures));
}

export function begin() {
  part("open").addEventListener("click", () => picker.click());
  picker.addEventListener("change", () => {
    void open(picker.files ?? []);
    // Or the same file could not be picked again.
    picker.value = "";
  });
  addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
  addEventListener("drop", (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    void open(event.dataTransfer.files);
  });
}
