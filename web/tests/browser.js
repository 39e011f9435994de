// The built page in Chromium, opened from the disk with no network.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */

export const PAGE = resolve(process.env.CARGO_TARGET_DIR ?? "target", "mcvd.html");
export const ADDRESS = pathToFileURL(PAGE).href;

export const launch = () => chromium.launch({ executablePath: process.env.CHROMIUM });

/**
 * Does `work` in a new tab, which must ask for nothing, throw nothing and open no dialog.
 * @template T
 * @param {import("playwright-core").Browser} browser
 * @param {(page: Page) => Promise<T>} work
 */
export async function inTab(browser, work, width = 1280) {
  const context = await browser.newContext({ offline: true, viewport: { width, height: 844 } });
  context.setDefaultTimeout(300_000);
  const page = await context.newPage();
  /** @type {string[]} */
  const faults = [];
  context.on("request", (request) => {
    const url = request.url();
    if (!/^(blob|data):/.test(url) && !url.startsWith(ADDRESS)) faults.push(`asked for ${url}`);
  });
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("dialog", (dialog) => (faults.push("a dialog"), dialog.dismiss()));
  try {
    const outcome = await work(page);
    assert.deepEqual(faults, []);
    return outcome;
  } finally {
    await context.close();
  }
}

/** Waits until nothing is being computed, and gives the status. @param {Page} page */
export async function settled(page) {
  await page.waitForSelector('#results[aria-busy="false"]');
  return page.innerText("#status");
}

/** Opens a link, or follows it if the page is open, and waits. @param {Page} page @param {string} hash */
export async function visit(page, hash) {
  if (page.url().startsWith(ADDRESS)) {
    /** @param {string} hash */
    const follow = (hash) =>
      new Promise((done) => {
        addEventListener("hashchange", () => done(null), { once: true });
        location.hash = hash;
      });
    await page.evaluate(follow, hash);
  } else {
    await page.goto(`${ADDRESS}#${hash}`);
  }
  return settled(page);
}

/** The text that a button saves. @param {Page} page @param {string} button */
export async function saved(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  return readFileSync(await download.path(), "utf8");
}

/** @param {string} csv @returns {Record<string, string>[]} */
export function rowsOf(csv) {
  /** @param {string} line */
  const cells = (line) =>
    [...`${line},`.matchAll(/(?:"((?:[^"]|"")*)"|([^,]*)),/g)].map(
      ([, quoted, bare]) => quoted?.replaceAll('""', '"') ?? bare ?? "",
    );
  const [names = [], ...rows] = csv.trim().split(/\r?\n/).map(cells);
  return rows.map((row) => Object.fromEntries(names.map((name, at) => [name, row[at] ?? ""])));
}

/** The rows of a link, as the page saves them. @param {Page} page @param {string} hash */
export async function rowsFor(page, hash) {
  const status = await visit(page, hash);
  const said = await page.locator("form .error:not(:empty), #remarks li").allTextContents();
  assert.match(status, /^Done/, `${hash}: ${status}: ${said}`);
  return rowsOf(await saved(page, "#save-csv"));
}
