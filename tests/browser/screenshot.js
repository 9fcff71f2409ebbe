// Takes the picture for the README.

import { join } from "node:path";
import { drawn, launch, press, root, serve } from "./harness.js";

const [server, browser] = [await serve(), await launch()];
try {
  const page = await browser.newPage({ viewport: { width: 1366, height: 940 } });
  await page.goto(server.url);
  await drawn(page);
  await press(page, /^Check/);
  await press(page, "Repair");
  await page.locator(".diff").first().waitFor();
  await press(page, "Mark in the source");
  await page.mouse.move(0, 0);
  await page.screenshot({ path: join(root, "docs/explorer.png") });
} finally {
  await browser.close();
  await server.stop();
}
