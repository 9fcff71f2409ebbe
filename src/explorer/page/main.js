// Starts the page, and has the server read the model after each pause in typing.

import { Channel } from "./api.js";
import "./completion.js";
import { part } from "./dom.js";
import * as files from "./files.js";
import "./frame.js";
import * as graph from "./graph.js";
import "./help.js";
import "./indent.js";
import * as model from "./model.js";
import * as problems from "./problems.js";
import * as run from "./run.js";
import * as share from "./share.js";
import * as tabs from "./tabs.js";
import * as timeline from "./timeline.js";
import * as verdicts from "./verdicts.js";

const PAUSE = 200;
const channel = new Channel();
let timer = 0;

async function read() {
  /** @type {string | null} Why there is nothing to explore. */
  let obstacle = "the model has no error";
  try {
    const reading = await channel.ask("read", model.current());
    if (!reading) return;
    if (reading.valid) obstacle = (model.current().process ?? reading.process) ? null : "the model defines a process";
    problems.show(reading.problems);
    model.offer(reading);
    verdicts.update(reading);
  } catch (error) {
    problems.fail(error);
  }
  graph.update(obstacle);
  run.update(obstacle);
  timeline.update(obstacle === null);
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
  if (language === before || tabs.isShown("help")) return;
  if (language === "esterel") tabs.show("timeline");
  else if (before === null || tabs.isShown("timeline")) tabs.show("graph");
});

try {
  const start = await channel.ask("start", {});
  if (start) {
    verdicts.begin(start);
    model.begin(start);
    files.begin();
    await share.begin();
  }
} catch (error) {
  problems.fail(error);
}
