// Pan and zoom of the state graph.

import { find, part } from "./dom.js";

export const canvas = find("canvas", SVGSVGElement);
export const scene = find("scene", SVGGElement);

const MARGIN = 12;
/** A drawing has a margin of its own, of which this much may lie outside the canvas. */
const OVERHANG = 12;
/** Captions have 12 px, and are never shown below 11. From further away the graph is drawn as dots and lines. */
const LEGIBLE = 0.92;
/** From afar, states that are at least this many pixels apart still show their numbers. */
const SPARSE = 26;
/** A press that moves further than this is a drag, and no click. */
const SLACK = 4;

let [left, top, scale] = [0, 0, 1];
/** @type {Point} */
let size = [1, 1];
/** The least distance between two states. */
let spacing = 0;

/**
 * @param {number} right
 * @param {number} down
 */
export function pan(right, down) {
  [left, top] = [left + right, top + down];
  scene.setAttribute("transform", `translate(${left} ${top}) scale(${scale})`);
  scene.style.setProperty("--scale", String(scale));
  canvas.classList.toggle("far", scale < LEGIBLE);
  const [width, height] = size.map((length) => length * scale);
  const overhang = Math.max(-left, -top, left + width - canvas.clientWidth, top + height - canvas.clientHeight);
  canvas.classList.toggle("cropped", overhang > 2 * MARGIN);
  canvas.classList.toggle("sparse", spacing * scale >= SPARSE);
}

/**
 * @param {number} factor
 * @param {Point} [fixed] The point of the canvas that stays where it is.
 */
function zoom(factor, [x, y] = [canvas.clientWidth / 2, canvas.clientHeight / 2]) {
  const wanted = Math.min(Math.max(scale * factor, Math.min(fitting(), 0.2)), 4);
  // It stops once at the last scale that has captions.
  const ratio = (scale > LEGIBLE + 1e-6 && wanted < LEGIBLE ? LEGIBLE + 1e-9 : wanted) / scale;
  scale *= ratio;
  pan((left - x) * (ratio - 1), (top - y) * (ratio - 1));
}

/**
 * Does something while the graph is drawn in full detail.
 * @param {() => void} action
 */
export function closely(action) {
  canvas.classList.remove("far");
  action();
  pan(0, 0);
}

/**
 * @param {Point} extent
 * @param {Point[]} centres
 */
export function resize(extent, centres) {
  size = extent;
  spacing = Infinity;
  centres.forEach(([x, y], index) => {
    for (const other of centres.slice(0, index)) spacing = Math.min(spacing, Math.hypot(x - other[0], y - other[1]));
  });
}

/** The size of a graph that can just be read at once. */
export const room = () => [canvas.clientWidth, canvas.clientHeight].map((length) => (length + OVERHANG) / LEGIBLE - 0.01);

/** The scale at which all of the graph shows. */
function fitting() {
  return Math.min((canvas.clientWidth + OVERHANG) / size[0], (canvas.clientHeight + OVERHANG) / size[1], 1.15);
}

export function fit() {
  scale = fitting();
  [left, top] = [(canvas.clientWidth - size[0] * scale) / 2, (canvas.clientHeight - size[1] * scale) / 2];
  pan(0, 0);
}

/**
 * Shows the whole graph if it can then be read, and else what is round a point.
 * @param {Point} point
 */
export function follow(point) {
  if (fitting() >= LEGIBLE) fit();
  else centre(point);
}

/** @param {Point} point */
function centre([x, y]) {
  scale = Math.max(scale, LEGIBLE);
  /** @type {(at: number, length: number, room: number) => number} It leaves no room unused beside the graph. */
  const offset = (at, length, room) =>
    length <= room ? (room - length) / 2 : Math.min(Math.max(room / 2 - at, room - length), 0);
  left = offset(x * scale, size[0] * scale, canvas.clientWidth);
  top = offset(y * scale, size[1] * scale, canvas.clientHeight);
  pan(0, 0);
}

/**
 * Pans as little as brings a box into view. From afar, it zooms in on the box.
 * @param {Caption} box
 */
export function reveal({ centre: [x, y], size: [width, height] }) {
  if (scale < LEGIBLE) centre([x, y]);
  /** @type {(middle: number, length: number, room: number) => number} */
  const shift = (middle, length, room) =>
    Math.max(MARGIN + length / 2 - middle, 0) + Math.min(room - MARGIN - length / 2 - middle, 0);
  const right = shift(left + x * scale, width * scale, canvas.clientWidth);
  pan(right, shift(top + y * scale, height * scale, canvas.clientHeight));
}

canvas.addEventListener("pointerdown", (press) => {
  let [last, dragging] = [press, false];
  const ended = new AbortController();
  const end = () => ended.abort();
  const move = (/** @type {PointerEvent} */ event) => {
    const [right, down] = [event.clientX - last.clientX, event.clientY - last.clientY];
    if (event.pointerId !== press.pointerId || (!dragging && Math.hypot(right, down) < SLACK)) return;
    // With the pointer captured, the click at the end goes to the canvas and not to a state.
    canvas.setPointerCapture(event.pointerId);
    [last, dragging] = [event, true];
    pan(right, down);
  };
  addEventListener("pointermove", move, { signal: ended.signal });
  for (const name of ["pointerup", "pointercancel", "contextmenu"]) addEventListener(name, end, { signal: ended.signal });
});

canvas.addEventListener(
  "wheel",
  (event) => {
    event.preventDefault();
    const [box, pixels] = [canvas.getBoundingClientRect(), event.deltaY * (event.deltaMode ? 30 : 1)];
    zoom(Math.exp(-pixels / 500), [event.clientX - box.left, event.clientY - box.top]);
  },
  { passive: false },
);

// What is in the middle stays there when the canvas changes its size. Hidden, it has none.
let frame = [0, 0];
new ResizeObserver(() => {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  if (width === 0) return;
  if (frame[0] > 0) pan((width - frame[0]) / 2, (height - frame[1]) / 2);
  frame = [width, height];
}).observe(part("stage"));

const [zoomIn, zoomOut] = [() => zoom(1.25), () => zoom(0.8)];
part("zoom-in").addEventListener("click", zoomIn);
part("zoom-out").addEventListener("click", zoomOut);
part("fit").addEventListener("click", fit);
canvas.addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
  /** @type {Record<string, (() => void) | undefined>} */
  const actions = { "+": zoomIn, "=": zoomIn, "-": zoomOut, 0: fit };
  if (!ctrlKey && !metaKey) actions[key]?.();
});
