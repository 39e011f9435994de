// Measures the page in Chromium, for page.py. It prints the seconds until the first curve of the
// example is drawn, or else the row of the link that it is given, and the CPU seconds that it took.

import { ADDRESS, inTab, launch, rowsOf, saved, visit } from "../web/tests/browser.js";

const browser = await launch();
const system = await browser.newBrowserCDPSession();

async function cpuSeconds() {
  const { processInfo } = await system.send("SystemInfo.getProcessInfo");
  return processInfo.reduce((sum, it) => sum + (it.type === "renderer" ? it.cpuTime : 0), 0);
}

const found = await inTab(browser, async (page) => {
  const link = process.argv[2];
  if (link === undefined) {
    await page.goto(ADDRESS);
    /** @param {number} rows */
    const seconds = async (rows) => {
      const time = (/** @type {number} */ rows) =>
        document.querySelectorAll("#rows tbody tr").length >= rows && performance.now() / 1000;
      return (await page.waitForFunction(time, rows)).jsonValue();
    };
    return { first_curve: await seconds(5), cpu_seconds: await cpuSeconds(), all_curves: await seconds(15) };
  }
  await visit(page, "codes=uncoded&words=1");
  const before = await cpuSeconds();
  await visit(page, link);
  const cpu_seconds = (await cpuSeconds()) - before;
  return { ...rowsOf(await saved(page, "#save-csv"))[0], cpu_seconds };
});
console.log(JSON.stringify(found));
await browser.close();
