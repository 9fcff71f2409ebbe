// The editor: help, indents, completion, long lines, and models that are not finished.

import assert from "node:assert/strict";
import { choose, press } from "./harness.js";
import { editor, sees, tab, texts, visit, write } from "./session.js";

async function typeAfter(page, text, keys) {
  await write(page, text);
  await editor(page).press("Control+End");
  await page.keyboard.type(keys);
}

visit("the help has the syntax of the language in hand", async (page) => {
  await editor(page).press("F1");
  const syntax = page.locator("#help section:visible");
  await syntax.getByText("??a. P").waitFor();
  await page.locator("#help dt", { hasText: "Prediction" }).waitFor();
  await choose(page, "abro.strl");
  assert.deepEqual(await syntax.locator("h2").allTextContents(), ["Syntax: Esterel"]);
});

visit("lines are indented, and Tab still leaves the editor", async (page) => {
  const { keyboard } = page;
  await typeAfter(page, "", "P :=\n?a. 0\n+ 0;\n  0");
  await keyboard.press("Shift+Tab");
  assert.equal(await editor(page).inputValue(), "P :=\n  ?a. 0\n  + 0;\n0");
  await keyboard.press("Control+a");
  await keyboard.press("Tab");
  assert.equal(await editor(page).inputValue(), "  P :=\n    ?a. 0\n    + 0;\n  0");
  await keyboard.press("Control+z");
  await keyboard.press("Escape");
  await keyboard.press("Tab");
  assert.equal(await editor(page).inputValue(), "P :=\n  ?a. 0\n  + 0;\n0");
  assert.equal(await page.locator("#text:focus").count(), 0);
});

visit("the end of an Esterel block moves back out", async (page) => {
  const program = "loop\n  present I then % what to do\n    emit O\n  else\n    pause\n  end present;\n  % or else\n  pause\nend loop\n";
  await choose(page, "Esterel (new.strl)");
  await editor(page).fill("");
  await page.keyboard.type(program.replace(/^ +/gm, ""));
  assert.equal(await editor(page).inputValue(), program);
});

visit("names are completed in a text that is not valid yet", async (page) => {
  const { keyboard } = page;
  const offered = async (words) => {
    await page.getByRole("listbox", { name: "Completions" }).waitFor();
    assert.deepEqual(await texts(page, "#completions code"), words);
  };
  await typeAfter(page, "Store := ?read. Stop;\nStop := !ready. 0; // 😀\nP := τ. (", "Sto");
  await offered(["Stop", "Store"]);
  await keyboard.press("ArrowDown");
  await keyboard.press("Enter");
  await keyboard.type(" | !");
  await offered(["read", "ready"]);
  await keyboard.press("Tab");
  await keyboard.type(". Stop);\nprove ");
  await keyboard.press("Control+Space");
  await page.getByRole("option", { name: "deadlock-free" }).click();
  assert.match(await editor(page).inputValue(), /\nP := τ\. \(Store \| !read\. Stop\);\nprove deadlock-free$/);
  await typeAfter(page, "Stop := 0;\nStop", "");
  await keyboard.press("ArrowLeft");
  await keyboard.press("ArrowLeft");
  await keyboard.press("Control+Space");
  await offered(["Stop"]);
  await keyboard.press("Enter");
  assert.equal(await editor(page).inputValue(), "Stop := 0;\nStop");
});

visit("a long line is not wrapped, and the caret stays in view", async (page) => {
  await typeAfter(page, `P := ${"?long-name. ".repeat(30)}0;\nP //`, "");
  const heights = await page.locator("#painted > div").evaluateAll((rows) => rows.map((row) => row.offsetHeight));
  assert.deepEqual(heights, [21, 21]);
  const scrolled = () => page.locator("#editor").evaluate((view) => view.scrollLeft);
  await page.keyboard.press("ArrowUp");
  await page.keyboard.press("End");
  await page.keyboard.type(" // more");
  assert.ok((await scrolled()) > 2000);
  await page.keyboard.press("Enter");
  assert.equal(await scrolled(), 0);
});

visit("a model with no goal is no error", async (page) => {
  await write(page, "A := ?a. 0;\nB := ??b. A;");
  await sees(page, "#problems", "No errors or warnings");
  await sees(page, "#inspector h2", "B");
  for (const text of ["", "// Nothing yet.", "C{k} := 0;"]) {
    await write(page, text);
    await sees(page, "#graph-message", "once the model defines a process");
    await sees(page, "#problems", "No errors or warnings");
  }
  await write(page, "B := ??b. 0;");
  await press(page, /^Check/);
  await sees(page, ".goal", /holds\s*coherent B/);
  await tab(page, "Run");
  await press(page, "Take ?b");
  await sees(page, "#position", "1 of 1 step");
});
