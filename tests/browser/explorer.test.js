// The explorer as a user meets it.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { choose, coherer, drawn, press } from "./harness.js";
import { SPAWNER, STORE, applyFirst, captions, editor, file, marked, revert, save, sees, texts, transform, visit, write } from "./session.js";

visit("an example is explored, fails, is repaired, passes, and its certificate is accepted", async (page) => {
  await choose(page, "store-races.spt");
  await page.getByLabel("Process").fill("EagerRead");
  await sees(page, "#census", "2 states, 2 edges · 1 to expand");
  await press(page, "State 1: Full");
  await sees(page, "#census", "3 states, 3 edges · 1 to expand");

  await press(page, /^Check/);
  await sees(page, ".badge", "fails");
  assert.equal(await marked(page, "firing"), "?r?w:?w");
  assert.ok((await captions(page, await save(page, "Download picture"))).includes("no such step"));

  await press(page, "Repair");
  await sees(page, ".diff .added", "+EagerRead := ?r:[?w]. EagerRead");
  await applyFirst(page);
  await sees(page, ".badge", "holds");

  const [certificate, model] = [await save(page, "Download certificate"), await save(page, "Download model")];
  assert.match(String(execFileSync(coherer, ["verify", certificate, "--against", model])), /coherent EagerRead: holds/);
  await editor(page).press("Control+z");
  assert.match(await editor(page).inputValue(), /EagerRead := \?r\. EagerRead/);
  await sees(page, "#summary", "has changed");
});

visit("steps show their kind, their sets, their prefixes and their blocker", async (page) => {
  await press(page, "Expand all");
  await sees(page, "#census", "2 states, 2 edges · complete");
  const dashes = (kind) => page.locator(`.${kind} .line`).evaluate((line) => getComputedStyle(line).strokeDasharray);
  assert.notEqual(await dashes("tick"), await dashes("handshake"));
  await page.locator(".arrow.handshake text").click();
  assert.deepEqual([await marked(page, "firing"), await marked(page, "blocker")], ["?w:?w!w:!w", ""]);
  await page.locator(".arrow.blocked text", { hasText: "by !w of W" }).click();
  assert.deepEqual([await marked(page, "firing"), await marked(page, "blocker")], ["?r:?w", "!w:!w"]);

  await page.getByRole("checkbox", { name: "Blocking" }).check();
  await page.getByRole("checkbox", { name: "Prediction" }).check();
  await page.getByLabel("Blocked steps").uncheck();
  await drawn(page);
  assert.deepEqual(await texts(page, ".arrow.blocked"), []);
  const shown = await captions(page, await save(page, "Download the graph"));
  assert.ok(shown.includes("B {#c} within [c]") && shown.includes("ι {?r}"), String(shown));
});

visit("an endless graph grows to its bound, and pans and zooms", async (page) => {
  await write(page, SPAWNER);
  await page.getByLabel("Most states").fill("30");
  await press(page, "Expand all");
  await sees(page, "#census", /^31 states.*1 left at the bound/);
  assert.equal(await page.getByLabel("Terms").isChecked(), false);
  const fitted = await transform(page);
  await page.mouse.move(700, 300);
  await page.mouse.down();
  await page.mouse.move(760, 330, { steps: 2 });
  await page.mouse.up();
  const panned = await transform(page);
  await press(page, "Zoom in");
  assert.equal(new Set([fitted, panned, await transform(page)]).size, 3);
  await press(page, "Fit");
  assert.equal(await transform(page), fitted);
  assert.equal(await page.locator("#scene text").first().isVisible(), false);
  assert.ok((await captions(page, await save(page, "Download the graph"))).includes("?a"));
  await press(page, /^State 12:/);
  assert.equal(await page.locator("#scene text").first().isVisible(), true);
  await press(page, "Reset");
  await sees(page, "#census", /^2 states/);
});

visit("each language is coloured, and its errors are marked as they are typed", async (page) => {
  const cases = [
    ["Priorities and clocks (new.spt)", "// 😀 ?x\nP := τ. Qq; prove coherent P;", "// 😀 ?x", "τprove", "Qq"],
    ["Classical CCS (new.ccs)", "* note\nagent A = a.b);", "* note", "agent", ")"],
    ["Esterel (new.strl)", "%{ a\nb }% module M:\nemit Pp\nend module", "%{ ab }%", "moduleendmodule", "Pp"],
  ];
  for (const [entry, text, ...expected] of cases) {
    await choose(page, entry);
    await sees(page, "#problems", "No errors");
    await editor(page).fill(text);
    await sees(page, "#problems .is-error", "error");
    assert.deepEqual(await Promise.all(["comment", "keyword", "has-error"].map((one) => marked(page, one))), expected);
  }
  await page.getByTitle("Go there").click();
  assert.equal(await editor(page).evaluate((area) => area.value.slice(area.selectionStart)), "Pp\nend module");
});

visit("the painted text lies exactly under the typed one", async (page) => {
  await write(page, `${"// a comment that is long, ".repeat(9)}\n\n\tQ := ?a. 0;\nQ | Q \\ [a]`);
  await sees(page, "#problems", "warning");
  await editor(page).press("Control+Home");
  await page.keyboard.type("\n".repeat(30));
  await drawn(page);
  const painted = await texts(page, "#painted > div");
  assert.deepEqual(painted, (await editor(page).inputValue()).split("\n"));
  const [own, under] = await editor(page).evaluate((area) => [area.scrollHeight, area.previousElementSibling.offsetHeight]);
  assert.equal(own, under);
  const [wide, below] = await editor(page).evaluate((area) => [area.scrollWidth, area.previousElementSibling.offsetWidth]);
  assert.equal(wide, below);
});

visit("a parameter's field changes the instance, and a family shows its proof", async (page) => {
  await write(page, "param n = 2;\nP := (?a:?a. 0)^n;\nP");
  assert.equal(await page.getByLabel("n =").inputValue(), "2");
  await page.getByLabel("n =").fill("5");
  await press(page, "Expand all");
  await sees(page, "#census", "6 states");
  await write(page, "P := ?a. P;\nP");
  await sees(page, "#census", "1 state,");
  assert.equal(await page.getByLabel("n =").count(), 0);
  await choose(page, "scheduler.spt");
  await press(page, /^Check/);
  await sees(page, ".proof", "Wait{k}");
});

visit("a slow check shows progress, freezes nothing, and is cancelled", async (page) => {
  await write(page, SPAWNER);
  await page.getByRole("tab", { name: "Verdicts" }).click();
  await page.getByLabel("Engine").selectOption("explicit");
  await page.getByLabel("Timeout").fill("600");
  await press(page, /^Check/);
  await sees(page, "#progress", /explicit: .*states/);
  await page.getByRole("tab", { name: "State graph" }).click();
  await press(page, /^State 1:/);
  await sees(page, "#census", "3 states");
  await page.getByRole("tab", { name: "Verdicts" }).click();
  await press(page, "Cancel");
  await sees(page, "#summary", "cancelled");
  await page.getByLabel("Engine").selectOption("symbolic");
  await press(page, /^Check/);
  await sees(page, ".badge", "holds");
});

visit("an Esterel module runs on the timeline, up to its stuck instant", async (page) => {
  await choose(page, "Esterel (new.strl)");
  const body = "await A; emit O; await B;\npresent S else emit S end";
  await editor(page).fill(`module M:\ninput A, B;\noutput O, S;\n${body}\nend module`);
  await press(page, "Next instant");
  await page.getByLabel("A", { exact: true }).check();
  await press(page, "Next instant");
  await sees(page, "#reaction", "Instant 2 emits O.");
  await press(page, "Undo");
  await sees(page, "#reaction", "Instant 1 emits nothing.");
  await press(page, "Redo");
  await sees(page, "#reaction", "Instant 2 emits O.");
  await press(page, "A in instant 2");
  await sees(page, "#reaction", "Instant 2 emits nothing.");
  await press(page, /^Check/);
  await press(page, "Show on the timeline");
  await sees(page, "#reaction", "Instant 3: the reaction is not constructive");
  assert.match(await marked(page, "firing"), /emit S/);
});

visit("the timeline takes values and shows them", async (page) => {
  await choose(page, "Esterel (new.strl)");
  await editor(page).fill("module M:\ninput I : integer;\noutput O : integer;\nsustain O(12 / ?I)\nend module");
  await page.getByLabel("value of I", { exact: true }).fill("3");
  await press(page, "Next instant");
  await sees(page, "#signals .outputs td", "4");
  const first = page.getByLabel("I in instant 1");
  await first.fill("0");
  await first.press("Enter");
  await sees(page, "#reaction", "Instant 1: division by zero");
});

visit("a reload loses no edit, even if the file has changed", async (page) => {
  await editor(page).fill("param n = 1; // unfinished (");
  await page.getByLabel("Process").fill("Mine");
  await choose(page, "store.spt");
  await editor(page).fill("0");
  await page.reload();
  await drawn(page);
  assert.equal(await editor(page).inputValue(), "0");
  await choose(page, "mine.spt");
  writeFileSync(file, SPAWNER);
  await page.reload();
  await sees(page, "#notice", "mine.spt has changed");
  assert.equal(await editor(page).inputValue(), "param n = 1; // unfinished (");
  assert.equal(await page.getByLabel("Process").inputValue(), "Mine");
  await revert(page);
  assert.deepEqual([await editor(page).inputValue(), await page.locator("#notice").isVisible()], [SPAWNER, false]);
  writeFileSync(file, STORE);
  await page.reload();
  await drawn(page);
  assert.equal(await editor(page).inputValue(), STORE);
});

visit("a long text is shown plain, and one that is too long is refused and kept", async (page) => {
  await write(page, `${STORE}// ${"long ".repeat(30_000)}`);
  await sees(page, "#census", "2 states");
  assert.notEqual(await editor(page).evaluate((area) => getComputedStyle(area).color), "rgba(0, 0, 0, 0)");
  await write(page, `${STORE}// ${"long ".repeat(220_000)}`);
  await page.reload();
  await sees(page, "#problems", "larger than the explorer's limit of 1 MiB");
});

visit("a goal that holds only by a priority lock is flagged before it is opened", async (page) => {
  await choose(page, "store-races.spt");
  await press(page, /^Check/);
  await sees(page, "#summary", "came out as stated");
  await sees(page, ".goal:not([open]) > summary", /holds.*Writer2.*warning/);
});

visit("the user's text stays text", async (page) => {
  const comment = `// </script></textarea><i id="mine">&amp; "'`;
  await write(page, `A_b' := ?r'. A_b' + #c_:#c_. A_b' + ?w_. 0_[c_]; ${comment}\nA_b'`);
  assert.equal(await marked(page, "comment"), comment);
  const shown = await captions(page, await save(page, "Download the graph"));
  assert.ok(["A_b'", "?r'", "#c_"].every((caption) => shown.includes(caption)), String(shown));
  await press(page, /^Check/);
  await sees(page, ".evidence", comment);
  await press(page, "Repair");
  await sees(page, ".diff", comment);
  await page.getByLabel("Process").fill('<i id="mine">');
  await sees(page, "#problems", "<");
  assert.equal(await page.locator("#mine").count(), 0);
});

visit("the keyboard alone explores, checks and repairs", async (page) => {
  const { keyboard } = page;
  async function tabTo(selector) {
    for (let presses = 0; presses < 60; presses++) {
      await keyboard.press("Tab");
      if (await page.evaluate((wanted) => document.activeElement.matches(wanted), selector)) return;
    }
    assert.fail(`Tab does not reach ${selector}`);
  }
  await tabTo("textarea");
  await keyboard.press("Control+a");
  await keyboard.type("P := ?a. P + ?b:?b. ?c:?c. 0; P");
  await drawn(page);
  // The first may only close the completions.
  await keyboard.press("Escape");
  await keyboard.press("Escape");
  await tabTo("#divider");
  await keyboard.press("ArrowRight");
  assert.equal(Math.round((await page.locator("#source").boundingBox()).width), Math.round(0.44 * 1280));
  await tabTo(".state");
  await keyboard.press("ArrowDown");
  await keyboard.press("Enter");
  await sees(page, "#census", "3 states");
  await tabTo(".step");
  await keyboard.press("Enter");
  assert.equal(await marked(page, "firing"), "?c:?c");
  await keyboard.press("Control+Enter");
  await sees(page, ".badge", "fails");
  await tabTo(".actions .primary");
  await keyboard.press("Enter");
  await page.locator(".repair .primary:focus").waitFor();
  await keyboard.press("Enter");
  await sees(page, ".badge", "holds");
  await keyboard.press("ArrowLeft");
  await page.locator("#canvas").waitFor();
});

visit(
  "the theme follows the system until it is changed, and a small laptop needs no scrolling",
  async (page) => {
    const ground = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    assert.equal(await ground(), "rgb(20, 23, 29)");
    await press(page, "Dark");
    await page.reload();
    await drawn(page);
    assert.equal(await ground(), "rgb(255, 255, 255)");
    const size = await page.evaluate(() => [document.documentElement.scrollWidth, document.documentElement.scrollHeight]);
    assert.deepEqual(size, [1024, 600]);
  },
  { colorScheme: "dark", viewport: { width: 1024, height: 600 } },
);
