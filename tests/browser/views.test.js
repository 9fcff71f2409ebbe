// Runs, repairs, graphs, and how it all fits the window.

import assert from "node:assert/strict";
import { choose, drawn, press } from "./harness.js";
import { applyFirst, editor, marked, revert, sees, tab, texts, visit, write } from "./session.js";

const LATE_RACE = "P := ??go. ??on. (??a. 0 + ??b. 0);\nprove coherent P;";
const SEVEN = `C{k} := if k < 6 then ??next-item-of-the-list{k}. C{k+1} else 0;
Watcher-of-the-first-kind := 0_[c]; Watcher-of-the-second-kind := 0_[d];
C{0} | Watcher-of-the-first-kind | Watcher-of-the-second-kind`;

/** The size on the screen of each text in these pictures that can be seen. */
const sizes = (page, selector) =>
  page.locator(`${selector} text:visible`).evaluateAll((all) =>
    all.map((text) => parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a),
  );

/** The texts of the page that overlap, as far as their scrolling frames show them, and those that leave the window. */
const overprints = (page) =>
  page.evaluate(() => {
    const boxes = [];
    const add = (owner, name, box) => {
      let { left, top, right, bottom } = box;
      for (let frame = owner; frame !== document.body; frame = frame.parentElement) {
        if (getComputedStyle(frame).overflow === "visible") continue;
        const clip = frame.getBoundingClientRect();
        [left, top] = [Math.max(left, clip.left), Math.max(top, clip.top)];
        [right, bottom] = [Math.min(right, clip.right), Math.min(bottom, clip.bottom)];
      }
      if (left < right && top < bottom && owner.checkVisibility()) boxes.push({ name, left, top, right, bottom });
    };
    const walker = document.createTreeWalker(document.querySelector("body"), NodeFilter.SHOW_TEXT);
    for (let node = walker.nextNode(); node; node = walker.nextNode()) {
      if (!node.data.trim() || node.parentElement.closest("select, noscript")) continue;
      const range = new Range();
      range.selectNodeContents(node);
      for (const box of range.getClientRects()) add(node.parentElement, node.data, box);
    }
    for (const field of document.querySelectorAll("select, input")) add(field, `#${field.id}`, field.getBoundingClientRect());
    const overlap = (one, other) =>
      Math.min(one.right, other.right) - Math.max(one.left, other.left) > 2 && Math.min(one.bottom, other.bottom) - Math.max(one.top, other.top) > 3;
    const pairs = boxes.flatMap((one, index) => boxes.slice(0, index).filter((other) => overlap(one, other)).map((other) => `${one.name} on ${other.name}`));
    return [...pairs, ...boxes.filter(({ right }) => right > innerWidth + 1).map(({ name }) => `${name} is outside`)];
  });

visit("a run goes forth and back, and can take another turn", async (page) => {
  await write(page, LATE_RACE);
  await tab(page, "Run");
  for (const action of ["?go", "?on", "?a"]) await press(page, `Take ${action}`);
  await sees(page, "#choices", "This state has no steps");
  await press(page, "← Back");
  await sees(page, "#position", "2 of 3 steps");
  await page.keyboard.press("Home");
  await sees(page, "#position", "0 of 3 steps");
  await press(page, "Forward →");
  await sees(page, "#choices h2", "?on");
  assert.equal(await marked(page, "firing"), "??on");
  await press(page, "Step 2: ?on");
  await press(page, "Take ?b");
  await sees(page, "#position", "3 of 3 steps");
  assert.deepEqual(await texts(page, "#trail button"), ["start", "?go", "?on", "?b"]);
});

visit("a request that fails costs a run none of its steps", async (page) => {
  await write(page, LATE_RACE);
  await tab(page, "Run");
  for (const action of ["?go", "?on", "?a"]) await press(page, `Take ${action}`);
  await sees(page, "#position", "3 of 3 steps");
  await page.route("**/api/run", (route) => route.fulfill({ body: "" }), { times: 1 });
  await press(page, "← Back");
  await page.locator("#run-note .failure").waitFor();
  await press(page, "First state");
  await sees(page, "#position", "0 of");
  assert.deepEqual(await texts(page, "#trail button"), ["start", "?go", "?on", "?a"]);
});

visit("a counterexample is replayed, at the instance that fails", async (page) => {
  await choose(page, "quorum.spt");
  await press(page, /^Check/);
  await press(page, "Replay");
  await sees(page, "#position", "0 of 20 steps");
  await sees(page, "#run-title", "at n = 20");
  await press(page, /^End/);
  await sees(page, "#run-note", "This state has an open diamond");
  assert.equal(await page.locator('#choices [aria-pressed="true"]').count(), 2);
  await press(page, "← Back");
  await sees(page, "#position", "19 of 20 steps");
  assert.equal(await page.locator("#run-note").textContent(), "");
});

visit("a replay of a CCS agent is in its own notation, and an edit can cut it short", async (page) => {
  await choose(page, "Classical CCS (new.ccs)");
  await write(page, "A = ('m.0 | m.a.n.0) \\ {m, n};");
  await tab(page, "Verdicts");
  await page.getByLabel("Prove").selectOption("deadlock-free");
  await press(page, /^Check/);
  await press(page, "Replay");
  await press(page, "Step 2: a");
  await sees(page, "#run-note", "This state is a deadlock");
  assert.deepEqual(await texts(page, "#trail button, #choices h2 code"), ["start", "τ m", "a", "(n.0) \\ {n}"]);
  await editor(page).fill("A = ('m.0 | m.0) \\ {m};");
  await sees(page, "#run-note", "its next step cannot be taken");
});

visit("each smallest repair of the demo is offered, and ends green", async (page) => {
  await choose(page, "Demo (demo.spt)");
  const repaired = new Set();
  for (const number of [1, 2]) {
    await press(page, /^Check/);
    await press(page, "Repair");
    await page.locator(".fix", { hasText: `Repair ${number} of 2` }).getByRole("button").click();
    await sees(page, "#tally.is-holds", "✓");
    repaired.add(await editor(page).inputValue());
    await revert(page);
  }
  assert.equal(repaired.size, 2);
});

visit("the repair of a race that the file refutes ends green too", async (page) => {
  await choose(page, "store-races.spt");
  await press(page, /^Check/);
  await press(page, "Repair");
  await sees(page, ".diff .added", "+prove coherent EagerRead;");
  await applyFirst(page);
  await sees(page, "#summary", "All 6 goals came out as stated");
});

visit("no text of a graph is below 11 px, at any zoom", async (page) => {
  await write(page, SEVEN);
  await press(page, "Expand all");
  await sees(page, "#census", "7 states");
  await page.getByLabel("Terms").check();
  await drawn(page);
  assert.ok((await sizes(page, "#scene")).length > 20);
  for (const action of ["Expand all", "Fit", "Zoom in", "Zoom in", "Zoom in", "Zoom in", ...Array(8).fill("Zoom out")]) {
    await press(page, action);
    await drawn(page);
    assert.deepEqual((await sizes(page, "#scene")).filter((size) => size < 11), [], action);
  }
});

visit("a small graph is laid out so that all of it can be read", async (page) => {
  await choose(page, "relay.ccs");
  await drawn(page);
  await press(page, "Expand all");
  await sees(page, "#census", "7 states");
  assert.equal(await page.locator("#canvas.cropped, #canvas.far").count(), 0);
  assert.ok(Math.min(...(await sizes(page, "#scene"))) >= 11);
});

visit("a graph is minimised, even one that is too large to draw", async (page) => {
  const minimise = (value) => page.getByLabel("Minimise").selectOption(value);
  await write(page, "A{k} := tau. ?x{k}. !y{k}. 0;\n((par k in 1..11 : A{k}) \\ [x{*}]) | ?a. 0");
  await minimise("strong");
  await sees(page, "#census", /^24 states.*minimal/);
  await minimise("weak");
  await sees(page, "#census", /^2 states, 1 edge · minimal/);
  await minimise("");
  await sees(page, "#census", /^13 states.*12 to expand/);
});

visit("an Esterel module shows its automaton of instants", async (page) => {
  await choose(page, "abro.strl");
  await tab(page, "State graph");
  await sees(page, "#census", "5 states, 9 edges · complete");
  const shown = await texts(page, "#scene text:visible");
  assert.ok(["await A || await B", "A B ¬R / O", "R"].every((caption) => shown.includes(caption)), String(shown));
  await page.locator(".arrow text", { hasText: "A B ¬R / O" }).click();
  assert.equal(await marked(page, "firing"), "emit O");
  await write(page, "module M: input I; output O; loop await I; emit O; await I; emit O end end module");
  await page.getByLabel("Minimise").selectOption("strong");
  await sees(page, "#census", /^2 states, 2 edges/);
  await page.getByLabel("Minimise").selectOption("");
  await page.getByLabel("Network").check();
  await sees(page, "#inspector th", "Prediction");
});

for (const [width, height] of [[340, 640], [600, 800], [880, 500]]) {
  visit(
    `nothing overprints in a window of ${width} by ${height}`,
    async (page) => {
      const isClean = async (view) => assert.deepEqual(await overprints(page), [], view);
      await choose(page, "store-races.spt");
      await drawn(page);
      await isClean("graph");
      await press(page, /^Check/);
      await press(page, "Repair");
      await page.locator(".diff").first().waitFor();
      await isClean("verdicts");
      assert.ok(Math.min(...(await sizes(page, ".picture"))) >= 11);
      await press(page, "Replay");
      await sees(page, "#run-note", "open diamond");
      await isClean("run");
      await tab(page, "Help");
      await isClean("help");
      await choose(page, "abro.strl");
      await tab(page, "Timeline");
      await press(page, "Next instant");
      await sees(page, "#reaction", "Instant 1");
      await isClean("timeline");
      await tab(page, "State graph");
      await sees(page, "#census", "5 states");
      await isClean("automaton");
      // The control.
      await page.locator("#fit").evaluate((button) => (button.style.marginLeft = "-30px"));
      assert.notDeepEqual(await overprints(page), []);
    },
    { viewport: { width, height } },
  );
}
