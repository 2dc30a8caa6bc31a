import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/**
 * The browser that CHROMIUM names, or else `chromium` on the path.
 * @returns {string}
 */
export function findChromium() {
  const onPath = process.env.PATH?.split(delimiter).map((folder) => join(folder, "chromium"));
  const browser = process.env.CHROMIUM ?? onPath?.find(existsSync);
  assert.ok(browser, "install chromium, or name a browser in CHROMIUM");
  return browser;
}
