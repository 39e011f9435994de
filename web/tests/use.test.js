// The page in a user's hands.

import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { after, test } from "node:test";
import { ADDRESS, PAGE, inTab, launch, rowsFor, rowsOf, saved, settled, visit } from "./browser.js";
import { assertSameRows, shell } from "./command.js";

const browser = await launch();
after(() => browser.close());

const ERROR = "form .error:not(:empty)";

test("it is under 5 MB, and opens on an example with all its figures", () =>
  inTab(browser, async (page) => {
    assert.ok(statSync(PAGE).size < 5e6);
    await page.goto(ADDRESS);
    assert.equal(await settled(page), "Done: 15 points");
    assert.equal(await page.locator("#rows tbody tr").count(), 15);
    for (const image of await page.locator("figure img").all()) {
      await image.evaluate((/** @type {HTMLImageElement} */ it) => it.decode());
      assert.ok(await image.isVisible());
    }
  }));

test("the form has every setting of the command", () =>
  inTab(browser, async (page) => {
    await visit(page, "codes=uncoded");
    const sections = shell("mcvd ber --help").stdout.split(/^(?=\w+:$)/m);
    const settings = sections.filter((it) => /^(Link|Receiver|Channel|Estimate):/.test(it)).join("");
    const flags = [...settings.matchAll(/^ {2,6}--([a-z-]+)/gm)].map(([, flag]) => flag);
    assert.ok(flags.includes("half-life"));
    for (const flag of flags) {
      assert.equal(await page.locator(flag === "taps" ? "#paste-taps" : `#field-${flag}`).count(), 1, flag);
    }
  }));

test("the address holds the whole link, and Back returns to the one before", async () => {
  const [address, rows] = await inTab(browser, async (page) => {
    await visit(page, "codes=ckm:4,5+uncoded&noise_variance=1e+1&words=1000");
    assert.equal(await page.inputValue("#field-noise-variance"), "1e+1");
    await page.click("text=Your own code or channel");
    await page.fill("#paste-code", "# 50% & more = µ\n000\n101\n");
    await page.fill("#field-molecules", "30, 60");
    await page.selectOption("#field-budget", "power");
    await page.click("#examples >> text=hamming:7,4");
    assert.equal(await settled(page), "Done: 8 points");
    const found = /** @type {const} */ ([page.url(), rowsOf(await saved(page, "#save-csv"))]);
    await page.goBack();
    await page.waitForSelector("#status >> text=Done: 6 points");
    return found;
  });
  await inTab(browser, async (page) => {
    assertSameRows(await rowsFor(page, new URL(address).hash.slice(1)), rows);
    assert.equal(page.url(), address);
    assert.equal(await page.inputValue("#paste-code"), "# 50% & more = µ\n000\n101\n");
  });
});

test("nothing in an address is dropped in silence, and files get a way out", () =>
  inTab(browser, async (page) => {
    for (const [hash, message] of /** @type {const} */ ([
      ["molecule=5", /"molecule" is no setting/],
      ["molecules=5&molecules=6", /twice/],
      ["receiver=psychic", /psychic.*feedback/],
      ["slot=%E0%A4", /%E0%A4/],
      ["codes=", /there is no code/],
      ["codes=file:words.csv", /words.csv: a page cannot open files; paste/],
      ["taps=measured.csv", /measured.csv: a page cannot open files; paste/],
      ["molecules=1:2000:1", /6000 points, and a page takes 1000/],
    ])) {
      assert.equal(await visit(page, hash), "Mend the marked field", hash);
      assert.match(await page.innerText(ERROR), message);
    }
    await visit(page, "codes=uncoded&colour=red");
    await page.fill("[aria-invalid]", "");
    await page.keyboard.press("Enter");
    assert.equal(await settled(page), "Done: 1 point");
  }));

test("text from the address or a paste stays text", () =>
  inTab(browser, async (page) => {
    const markup = `</script><img/id=planted/src=x/onerror=alert(1)>"'`;
    const text = encodeURIComponent(markup);
    for (const hash of [
      `codes=${text}`,
      `molecules=${text}`,
      `receiver=${text}`,
      `${text}=1`,
      `codes=file:${text}`,
      `codes=file:my-code.txt&my-code.txt=01%0A${text}%0A10`,
      `my-taps.txt=0.2%0A${text}%0A0.1`,
    ]) {
      await visit(page, hash);
      assert.match(await page.innerText(ERROR), /<\/script><img/, hash);
      assert.equal(await page.locator("img").count(), 3);
    }
    await visit(page, "__proto__=1&constructor=2");
    assert.match(await page.innerText(ERROR), /is no setting/);

    // The name of a pasted list reaches the legend, the table and the command.
    const name = "<b>'$(touch${IFS}planted)";
    const code = JSON.stringify({ [name]: ["000", "101"], other: ["00", "11"] });
    const spec = `file:my-code.txt#${name}`;
    await rowsFor(page, `codes=${encodeURIComponent(spec)}&my-code.txt=${encodeURIComponent(code)}`);
    assert.equal(await page.innerText("#rows td"), spec);
    assert.match(await saved(page, "#save-ber"), /&lt;b&gt;/);
    const line = await page.innerText("#command");
    const { stdout, files } = shell(`${line} --format csv`, { "my-code.txt": code });
    assert.equal(rowsOf(stdout)[0]?.code, spec);
    assert.deepEqual(Object.keys(files).sort(), ["ber.svg", "my-code.txt"]);
  }));

test("an endless run leaves the page alive, and Stop keeps the finished rows", () =>
  inTab(browser, async (page) => {
    // The first point has its errors at once. The second never will.
    const link = "codes=ckm:4,5&molecules=20,1e5&method=sample&max-seconds=1e6&memory=1&threshold=99";
    await page.goto(`${ADDRESS}#${link}`);
    await page.waitForSelector("#rows tbody tr");
    await page.fill("#field-slot", "0.3");
    await page.fill("#field-slot", "");
    assert.equal(await page.getAttribute("#results", "aria-busy"), "true");
    const working = page.workers().map((worker) => new Promise((end) => worker.once("close", end)));
    await page.click("#stop");
    await Promise.any(working);
    assert.equal(await settled(page), "Stopped: 1 of 2 points");
    assert.equal(rowsOf(await saved(page, "#save-csv"))[0]?.molecules, "20");
    const [row] = await rowsFor(page, "codes=uncoded&words=1e14&max-seconds=0.2");
    assert.equal(row?.stop, "max-seconds");
  }));

test("the keyboard reaches every control, and each has a name", () =>
  inTab(browser, async (page) => {
    await visit(page, "codes=uncoded&words=1000");
    const reached = new Set();
    for (let presses = 0; !reached.has("rows-heading"); presses++) {
      assert.ok(presses < 300);
      await page.keyboard.press("Tab");
      const [isClosed, id] = await page.evaluate(() => {
        const it = document.activeElement;
        return [it?.matches("details:not([open]) > summary"), it?.id || it?.getAttribute("aria-labelledby")];
      });
      if (isClosed) await page.keyboard.press("Enter");
      reached.add(id);
    }
    const controls = page.locator("input, select, textarea, button[id]");
    for (const id of await controls.evaluateAll((all) => all.map((it) => it.id))) {
      assert.ok(reached.has(id), id);
    }
    assert.doesNotMatch(await page.locator("body").ariaSnapshot(), /- (textbox|combobox|button|img)(:|$)/m);

    await page.focus("#field-molecules");
    await page.keyboard.type("50,60\n");
    assert.equal(await settled(page), "Done: 2 points");
    await page.fill("#field-words", "1e14");
    await page.keyboard.press("Enter");
    await page.waitForSelector("#status >> text=0 of 2");
    await page.keyboard.press("Escape");
    assert.equal(await settled(page), "Stopped: 0 of 2 points");
  }));

test("at 390 pixels nothing but the table scrolls sideways", () =>
  inTab(
    browser,
    async (page) => {
      for (const hash of ["codes=ckm:4,5 uncoded&molecules=50,99", `${"x".repeat(300)}=1`]) {
        await visit(page, hash);
        await page.locator("details").evaluateAll((all) => all.map((it) => it.setAttribute("open", "")));
        assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390);
      }
    },
    390,
  ));
