// Starts the page, and has the server read the model after each pause in typing.

import { Channel } from "./api.js";
import { part } from "./dom.js";
import "./frame.js";
import * as graph from "./graph.js";
import * as model from "./model.js";
import * as problems from "./problems.js";
import * as tabs from "./tabs.js";
import * as timeline from "./timeline.js";
import * as verdicts from "./verdicts.js";

const PAUSE = 200;
const channel = new Channel();
let timer = 0;

async function read() {
  let valid = false;
  try {
    const reading = await channel.ask("read", model.current());
    if (!reading) return;
    valid = reading.valid;
    problems.show(reading.problems);
    model.offer(reading);
    verdicts.update(reading);
  } catch (error) {
    problems.fail(error);
  }
  graph.update(valid);
  timeline.update(valid);
}

model.changes.addEventListener("edit", () => {
  channel.cancel();
  clearTimeout(timer);
  timer = setTimeout(read, PAUSE);
});

/** @type {Language | null} */
let language = null;
model.changes.addEventListener("open", () => {
  const before = language;
  language = model.current().language;
  part("tab-timeline").hidden = language !== "esterel";
  if (language === before) return;
  if (language === "esterel") tabs.show("timeline");
  else if (!tabs.isShown("verdicts")) tabs.show("graph");
});

try {
  const start = await channel.ask("start", {});
  if (start) {
    verdicts.begin(start);
    model.begin(start);
  }
} catch (error) {
  problems.fail(error);
}
