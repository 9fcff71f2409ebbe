// How the page looks: light or dark, and how much of it the editor has.

import { part, set } from "./dom.js";
import { keep, recall } from "./store.js";

// The theme is the system's until the user picks the other one.
const system = matchMedia("(prefers-color-scheme: dark)");
const isDark = () => Boolean(recall("dark") ?? system.matches);
/** @param {boolean} dark */
function theme(dark) {
  document.documentElement.dataset.theme = dark ? "dark" : "light";
  part("theme").ariaPressed = String(dark);
}
theme(isDark());
system.addEventListener("change", () => theme(isDark()));
part("theme").addEventListener("click", () => {
  const dark = part("theme").ariaPressed !== "true";
  keep("dark", dark === system.matches ? null : dark);
  theme(dark);
});

const divider = part("divider");
let share = 0;
/** @param {number} percent */
function divide(percent) {
  share = Math.min(Math.max(percent, 20), 70);
  document.body.style.setProperty("--share", `${share}%`);
  set(divider, { "aria-valuenow": Math.round(share) });
  keep("share", share);
}
divide(Number(recall("share") ?? 42));
divider.addEventListener("keydown", ({ key }) => divide(share + ({ ArrowLeft: -2, ArrowRight: 2 }[key] ?? 0)));
divider.addEventListener("pointerdown", (event) => {
  event.preventDefault();
  divider.setPointerCapture(event.pointerId);
});
divider.addEventListener("pointermove", ({ pointerId, clientX }) => {
  if (divider.hasPointerCapture(pointerId)) divide((100 * clientX) / innerWidth);
});
