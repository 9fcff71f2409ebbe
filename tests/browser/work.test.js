// The user's work: files, links, and that none of it is lost or mixed.

import assert from "node:assert/strict";
import { choose, drawn, press } from "./harness.js";
import { STORE, applyFirst, editor, load, sees, tab, texts, visit, write } from "./session.js";

const RACE = "P := ?a. P + ?b:?b. 0;\nP";
const text = (page) => editor(page).inputValue();
const added = (page) => texts(page, '#menu [label="Opened here"] option');

async function open(page, name, buffer) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(page, "Open…")]);
  await chooser.setFiles({ name, mimeType: "text/plain", buffer: Buffer.from(buffer) });
}

const shows = (page, name) => page.waitForFunction((title) => document.title === title, `${name} · Coherer`);

visit("each model has its own history", async (page) => {
  await write(page, RACE);
  await press(page, /^Check/);
  await press(page, "Repair");
  await applyFirst(page);
  await sees(page, ".badge", "holds");
  const repaired = await text(page);
  await page.keyboard.press("Control+z");
  assert.equal(await text(page), RACE);
  await page.keyboard.press("Control+y");
  await choose(page, "store.spt");
  const theory = await text(page);
  await editor(page).press("Control+z");
  await page.getByLabel("Process").press("Control+z");
  assert.equal(await text(page), theory);
  await choose(page, "mine.spt");
  assert.equal(await text(page), repaired);
  for (const [keys, expected] of [["Control+z", RACE], ["Control+z", STORE], ["Control+Shift+z", RACE], ["Control+y", repaired]]) {
    await editor(page).press(keys);
    assert.equal(await text(page), expected);
  }
});

visit("a repaired translation is a new entry", async (page) => {
  await choose(page, "Priorities and clocks (new.spt)");
  await write(page, "// My draft.\n0");
  for (const agent of ["A = a.0;", "A = b.0;"]) {
    await choose(page, "Classical CCS (new.ccs)");
    await editor(page).fill(agent);
    await tab(page, "Verdicts");
    await page.getByLabel("Prove").selectOption("coherent");
    await press(page, /^Check/);
    await press(page, "Repair");
    await press(page, "Open the repaired translation");
    await sees(page, ".badge", "holds");
  }
  await page.reload();
  await shows(page, "new.repaired (2).spt");
  assert.deepEqual((await added(page)).sort(), ["new.repaired (2).spt", "new.repaired.spt"]);
  for (const [entry, expected] of [["Priorities and clocks (new.spt)", /My draft/], ["new.repaired.spt", /\?a:\[\?a\]/], ["Classical CCS (new.ccs)", /^A = b/]]) {
    await choose(page, entry);
    assert.match(await text(page), expected);
  }
});

visit("two tabs on one model keep the edits of both", async (page) => {
  const other = await load(page.context(), page.url());
  await write(page, "// First.\n0");
  await other.reload();
  await write(other, "// First, and second.\n0");
  assert.deepEqual(await added(other), []);
  await write(page, "// First, and third.\n0");
  await sees(page, "#notice", "Another tab has edited mine.spt");
  await write(other, "// First, and second.\n0 ");
  await write(page, "// First, and third.\n0 ");
  assert.equal((await added(page)).length, 2);
  await other.close();
  await choose(page, "mine from another tab.spt");
  assert.equal(await text(page), "// First, and second.\n0 ");
});

visit("what one tab opens or removes costs another no work", async (page) => {
  await open(page, "m.spt", "0");
  await shows(page, "m.spt");
  const other = await load(page.context(), page.url());
  await write(other, RACE);
  await open(page, "m.spt", "0");
  await shows(page, "m (2).spt");
  await choose(page, "m.spt");
  page.once("dialog", (dialog) => dialog.accept());
  await press(page, "Remove");
  await write(other, `${RACE} `);
  const third = await load(page.context(), page.url());
  await choose(third, "m.spt");
  assert.equal(await text(third), `${RACE} `);
});

visit("a draft for which there is no room survives a visit to another model", async (page) => {
  await page.evaluate(() => {
    Storage.prototype.setItem = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  await write(page, RACE);
  await choose(page, "store.spt");
  await choose(page, "mine.spt");
  await sees(page, "#notice", "no room");
  assert.equal(await text(page), RACE);
});

visit("a file is opened in any encoding, beside an edited one of its name", async (page) => {
  await open(page, "mine.spt", Buffer.from("\ufeff// é\r\nτ. 0", "utf16le"));
  await sees(page, "#painted", "τ. 0");
  assert.equal(await text(page), "// é\nτ. 0");
  await write(page, RACE);
  await open(page, "mine.spt", Buffer.from("// é\nτ. 0"));
  await shows(page, "mine (2).spt");
  page.once("dialog", (dialog) => dialog.accept());
  await press(page, "Remove");
  assert.equal(await text(page), STORE);
  await page.reload();
  await drawn(page);
  await page.locator("#menu").selectOption("added mine.spt");
  assert.deepEqual([await added(page), await text(page)], [["mine.spt"], RACE]);
});

visit("a project is opened with its questions, and a file that is no model is refused", async (page) => {
  const properties = [{ className: "HML", options: { process: "A", topFormula: "<a>tt;" } }];
  await open(page, "p.caal", JSON.stringify({ ccs: "A = a.A;", properties }));
  await tab(page, "Verdicts");
  await sees(page, "#question-list", "satisfies A, <a>tt");
  await open(page, "picture.spt", "P\0 := 0; and a good many more letters");
  await sees(page, "#notice", /Cannot open picture.spt.*not a text file/);
  await open(page, "huge.spt", "0".repeat(2_000_000));
  await sees(page, "#notice", /Cannot open huge.spt.*limit/);
  assert.deepEqual([await added(page), await text(page)], [["p.ccs"], "A = a.A;"]);
});

visit("a link brings the text and its fields to another profile, and overwrites nothing", async (page) => {
  const model = "// 😀 & # %\nparam n = 1;\nP := (??a. 0)^n;\n0";
  await write(page, model);
  await page.getByLabel("Process").fill("P");
  await page.getByLabel("n =").fill("3");
  await press(page, "Share");
  await page.getByRole("dialog").waitFor();
  const link = await page.getByLabel("Link", { exact: true }).inputValue();
  const stranger = await page.context().browser().newContext();
  const other = await load(stranger, link);
  await sees(other, "#inspector", "^3");
  assert.equal(await text(other), model);
  await write(other, `${model} // Mine now.`);
  await other.reload();
  await sees(other, "#painted", "Mine now");
  await other.goto(link.slice(0, -9));
  await sees(other, "#notice", "This link holds no model");
  await other.locator("#menu").selectOption({ index: 0 });
  assert.equal(await text(other), STORE);
  await stranger.close();
});
