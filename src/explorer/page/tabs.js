// The tabs over the views.

import { part, set } from "./dom.js";

const NAMES = ["timeline", "graph", "verdicts", "run", "help"];

/** Fires an event with the name of the view that has come to the front. */
export const shown = new EventTarget();

/** @param {string} name */
export const isShown = (name) => !part(name).hidden;

/** @param {string} name */
export function show(name) {
  for (const other of NAMES) {
    part(other).hidden = other !== name;
    set(part(`tab-${other}`), { "aria-selected": String(other === name), tabindex: other === name ? 0 : -1 });
  }
  shown.dispatchEvent(new Event(name));
}

for (const name of NAMES) {
  part(`tab-${name}`).addEventListener("click", () => show(name));
  part(`tab-${name}`).addEventListener("keydown", ({ key }) => {
    const offered = NAMES.filter((one) => !part(`tab-${one}`).hidden);
    const stride = { ArrowLeft: offered.length - 1, ArrowRight: 1 }[key];
    if (!stride) return;
    const next = offered[(offered.indexOf(name) + stride) % offered.length];
    show(next);
    part(`tab-${next}`).focus();
  });
}
