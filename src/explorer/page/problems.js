// The errors and warnings under the editor.

import { explain } from "./api.js";
import { button, fill, html, part, prose } from "./dom.js";
import { goTo, underline } from "./editor.js";

/** @param {Problem} problem */
function row({ severity, message, notes, hint, mark }) {
  const place = mark && button({ class: "link", title: "Go there" }, () => goTo(mark), `${mark.line}:${mark.column}`);
  const more = [...notes, hint].filter(Boolean).map((line) => html("span", { class: "hint" }, ...prose(line)));
  const words = html("span", {}, ...prose(message), ...more);
  return html("li", { class: `is-${severity}` }, html("b", {}, severity), place, words);
}

/** @param {Problem[]} problems */
export function show(problems) {
  underline(problems);
  const none = problems.length === 0 && html("li", { class: "is-fine" }, "No errors or warnings");
  fill(part("problems"), html("ul", {}, none, ...problems.map(row)));
}

/** @param {unknown} error */
export function fail(error) {
  fill(part("problems"), html("ul", {}, html("li", { class: "is-error" }, html("b", {}, "error"), explain(error))));
}
