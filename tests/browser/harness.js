// Starts `coherer serve` and Chromium. COHERER and CHROMIUM name the programs, if they are not in the usual places.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const coherer = process.env.COHERER ?? join(root, "target/debug/coherer");

export async function serve(...file) {
  const server = spawn(coherer, ["serve", "--port", "0", ...file], { stdio: ["ignore", "pipe", "ignore"] });
  const exited = once(server, "exit");
  const { value: url } = await createInterface(server.stdout)[Symbol.asyncIterator]().next();
  if (!url) throw new Error("coherer serve printed no address");
  return { url, stop: () => (server.kill("SIGINT"), exited) };
}

export function launch() {
  const installed = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? installed.find(existsSync);
  if (!executablePath) throw new Error("there is no chromium on the path: install it, or set CHROMIUM");
  const quiet = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
  return chromium.launch({ executablePath, args: quiet });
}

/** Waits until the graph answers the last change. */
export const drawn = (page) => page.locator('#graph[aria-busy="false"]').waitFor();

export const choose = (page, label) => page.locator("#menu").selectOption({ label });

export const press = (page, name) => page.getByRole("button", { name }).click();
