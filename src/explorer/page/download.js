// Hands files to the user.

import { html, set, svg } from "./dom.js";

const PAINT = (
  "fill fill-opacity stroke stroke-width stroke-dasharray stroke-linecap stroke-linejoin paint-order opacity " +
  "font-family font-size font-style font-weight text-anchor dominant-baseline"
).split(" ");

/**
 * @param {string} name
 * @param {string} text
 */
export function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * @param {string} name
 * @param {string} ending
 */
export const renamed = (name, ending) => `${name.replace(/\.[^.]*$/, "")}.${ending}`;

/**
 * Saves what is in an SVG element as it looks now, with no need of the page's style sheets.
 * @param {string} name
 * @param {SVGGraphicsElement} drawing
 */
export function downloadPicture(name, drawing) {
  const group = svg("g", {}, ...[...drawing.children].map((child) => child.cloneNode(true)));
  const copies = group.querySelectorAll("*");
  drawing.querySelectorAll("*").forEach((original, index) => {
    const style = getComputedStyle(original);
    for (const property of PAINT) copies[index].setAttribute(property, style.getPropertyValue(property));
    if (style.display === "none") copies[index].remove();
  });
  const box = drawing.getBBox();
  const [x, y, width, height] = [box.x - 16, box.y - 16, box.width + 32, box.height + 32].map(Math.round);
  const ground = svg("rect", { x, y, width, height, fill: getComputedStyle(document.body).backgroundColor });
  const picture = set(svg("svg", { width, height }, ground, group), { viewBox: `${x} ${y} ${width} ${height}` });
  download(name, new XMLSerializer().serializeToString(picture));
}
