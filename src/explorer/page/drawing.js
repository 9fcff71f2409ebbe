// States and arrows as SVG, at the places that the server has given them.

import { svg } from "./dom.js";

/** The server sizes its boxes by the same height of a line. */
const LINE = 16;

/**
 * @param {Caption} caption
 * @param {number} radius
 */
function box({ centre: [x, y], size: [width, height], lines }, radius) {
  const first = y - ((lines.length - 1) * LINE) / 2;
  return [
    svg("rect", { x: x - width / 2, y: y - height / 2, width, height, rx: Math.min(radius, height / 2) }),
    ...lines.map((line, index) => svg("text", { x, y: first + index * LINE, class: index ? "later" : "" }, line)),
  ];
}

/**
 * @param {State} state
 * @param {number} number
 */
export function drawState(state, number) {
  const [x, y] = [0, 1].map((axis) => state.centre[axis] - state.size[axis] / 2);
  const closed = state.steps === null;
  const numbered = state.lines[0] !== String(number) || state.text === state.lines[0];
  return svg(
    "g",
    {
      class: ["state", number === 0 ? "initial" : "", closed ? "closed" : ""].join(" "),
      role: "button",
      tabindex: -1,
      "aria-expanded": String(!closed),
      "aria-label": `State ${number}: ${state.text}`,
    },
    svg("title", {}, closed ? `${state.text}\nClick to expand` : state.text),
    ...box(state, numbered ? 8 : 16),
    numbered && svg("text", { class: "number", x: x - 1, y: y - 3 }, String(number)),
    svg("text", { class: "far-number", x: state.centre[0], y: state.centre[1] }, String(number)),
    closed && svg("circle", { class: "plus", cx: x + state.size[0] - 2, cy: y + 2, r: 7 }),
    closed && svg("path", { class: "plus", d: `M${x + state.size[0] - 5.5} ${y + 2}h7m-3.5 -3.5v7` }),
  );
}

/**
 * A line through the ends, which rounds the corners between them.
 * @param {Point[]} points
 */
function curve([first, ...rest]) {
  const corners = rest.slice(0, -1).map(([x, y], index) => {
    const [before, after] = [index ? rest[index - 1] : first, rest[index + 1]];
    const half = (/** @type {Point} */ other) => `${(x + other[0]) / 2} ${(y + other[1]) / 2}`;
    return `L${half(before)}Q${x} ${y} ${half(after)}`;
  });
  return `M${first}${corners.join("")}L${rest.at(-1)}`;
}

/** @param {Arrow} arrow */
export function drawArrow(arrow) {
  const [[fromX, fromY], [x, y]] = arrow.points.slice(-2);
  const transform = `translate(${x} ${y}) rotate(${(Math.atan2(y - fromY, x - fromX) * 180) / Math.PI})`;
  const head = arrow.kind === "tick" ? "M0 0-8 4v-8ZM-7 0-15 4v-8Z" : "M0 0-9 4v-8Z";
  const d = curve(arrow.points);
  return {
    line: svg(
      "g",
      { class: `arrow ${arrow.blocked ? "blocked" : arrow.kind}` },
      svg("path", { class: "reach", d }),
      svg("path", { class: "line", d }),
      svg("path", { class: "head", transform, d: arrow.blocked ? "M-5-6h2v12h-2Z" : head }),
    ),
    label: svg("g", { class: `arrow ${arrow.blocked ? "blocked" : arrow.kind}` }, ...box(arrow, arrow.blocked ? 6 : 9)),
  };
}
