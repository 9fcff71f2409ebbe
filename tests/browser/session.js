// A server and a browser for one file of tests, and what those tests share.

import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { drawn, launch, press, serve } from "./harness.js";

export const STORE = "S := ?r:?w. S + ?w:?w. F;\nF := #c:#c. S;\nW := !w:!w. #c:#c. W;\n(S | W) \\ [w]\n";
export const SPAWNER = "P := ?a:?a. (P | !b:!b. 0);\nP\n";

const folder = mkdtempSync(join(tmpdir(), "coherer-"));
export const file = join(folder, "mine.spt");
let server, browser;

before(async () => {
  writeFileSync(file, STORE);
  [server, browser] = [await serve(file), await launch()];
});

after(async () => {
  await browser?.close();
  await server?.stop();
  rmSync(folder, { recursive: true });
});

/** Another tab of a profile. */
export async function load(context, url) {
  const page = await context.newPage();
  await page.goto(url);
  await drawn(page);
  return page;
}

/** Each has a fresh profile, and fails on any error in the console and on any request to elsewhere. */
export function visit(name, body, options = {}) {
  test(name, async () => {
    writeFileSync(file, STORE);
    const context = await browser.newContext({ viewport: { width: 1280, height: 720 }, ...options });
    const faults = [];
    context.on("weberror", (fault) => faults.push(fault.error().stack));
    context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    context.on("request", (request) => request.url().includes(server.url) || faults.push(request.url()));
    try {
      await body(await load(context, server.url));
      assert.deepEqual(faults, []);
    } finally {
      await context.close();
    }
  });
}

export const editor = (page) => page.getByLabel("Model text");
export const texts = (page, selector) => page.locator(selector).allTextContents();
export const marked = async (page, style) => (await texts(page, `#painted .${style}`)).join("");
export const sees = (page, selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
export const tab = (page, name) => page.getByRole("tab", { name }).click();
export const applyFirst = (page) => page.getByRole("button", { name: "Apply and check" }).first().click();
export function revert(page) {
  page.once("dialog", (dialog) => dialog.accept());
  return press(page, "Revert");
}

export const transform = (page) => page.locator("#scene").getAttribute("transform");

export async function write(page, text) {
  await editor(page).fill(text);
  await drawn(page);
}

export async function save(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, button)]);
  const path = join(folder, `saved-${download.suggestedFilename()}`);
  await download.saveAs(path);
  return path;
}

/** The texts of an SVG file, which must be well-formed. */
export const captions = (page, path) =>
  page.evaluate((markup) => {
    const picture = new DOMParser().parseFromString(markup, "image/svg+xml");
    if (picture.querySelector("parsererror")) throw new Error("the picture is malformed");
    return [...picture.querySelectorAll("text")].map((text) => text.textContent);
  }, readFileSync(path, "utf8"));
