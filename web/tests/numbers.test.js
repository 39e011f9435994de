// The page gives the command's numbers, figures and messages.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { inTab, launch, rowsFor, rowsOf, saved, settled, visit } from "./browser.js";
import { assertSameRows, shell } from "./command.js";

const browser = await launch();
after(() => browser.close());

/**
 * Runs the command that the page shows.
 * @param {import("./browser.js").Page} page @param {Record<string, string>} [files]
 */
async function assertAsCommand(page, files) {
  const line = await page.innerText("#command");
  const command = shell(`${line} --format csv`, files);
  assert.match(await settled(page), /^Done/, `${line}: ${await page.innerText("#remarks")}`);
  assertSameRows(rowsOf(await saved(page, "#save-csv")), rowsOf(command.stdout));
  return command;
}

test("a seed gives the pinned counts", () =>
  inTab(browser, async (page) => {
    const pinned = rowsOf(readFileSync("crates/mcvd/tests/reference/seeded.csv", "utf8"));
    assert.ok(pinned.length > 0);
    for (const { link = "", method, threshold, bit_errors, word_errors, ber } of pinned) {
      const settings = link.replaceAll("+", "%2B").replaceAll(" ", "&");
      const goal = method === "sample" ? "words=20000" : "precision=0.3";
      const [row] = await rowsFor(page, `codes=${settings}&method=${method}&${goal}&max-seconds=600`);
      const found = [row?.threshold?.replaceAll(" ", ","), row?.bit_errors, row?.word_errors];
      assert.deepEqual(found, [threshold, bit_errors, word_errors], link);
      assert.ok(Math.abs(Number(row?.ber) / Number(ber) - 1) < 1e-8, `${link}: ${row?.ber}`);
    }
  }));

test("the rows and the three figures are those of the command", () =>
  inTab(browser, async (page) => {
    const channel = "--slot 250ms --distance 9,11";
    const link = "molecules=60:20:100&slot=250ms&distance=9,11&drift-y=-2&refresh&budget=energy";
    await visit(page, `codes=ckm:3,4 uncoded&${link}&words=2000&x=molecules_sent&y-range=[1e-5 1]`);
    const { files } = await assertAsCommand(page);
    assert.equal(await saved(page, "#save-ber"), files["ber.svg"]);
    const response = shell(`mcvd channel ${channel} --drift-y -2 --plot taps.svg`);
    assert.equal(await saved(page, "#save-response"), response.files["taps.svg"]);

    await page.selectOption("#point", { index: 4 });
    await settled(page);
    const point = "--molecules 80 --slot 250ms --distance 11 --drift-y -2 --refresh --budget energy";
    const signal = shell(`mcvd transmit --code ckm:3,4 --words 2500 ${point} -q --plot counts.svg`);
    assert.equal(await saved(page, "#save-signal"), signal.files["counts.svg"]);
  }));

test("the codes' limits reach the rows and the figure", () =>
  inTab(browser, async (page) => {
    const link = "molecules=10,30&memory=3&words=500&max-seconds=600&limit";
    const [row] = await rowsFor(page, `codes=ckm:2,3&${link}`);
    assert.ok(Number(row?.limit_molecules) > 0);
    const { files } = await assertAsCommand(page);
    assert.equal(await saved(page, "#save-ber"), files["ber.svg"]);
  }));

test("every family gives the command's counts with every receiver that takes it", () =>
  inTab(browser, async (page) => {
    await visit(page, "codes=uncoded");
    const codes = await page.locator("#examples button").allTextContents();
    const families = rowsOf(shell("mcvd code --format csv").stdout);
    assert.deepEqual(codes, families.map((family) => family.example));
    const receivers = await page.locator("#field-receiver option").allTextContents();
    assert.ok(receivers.includes("sequence"));
    for (const receiver of receivers) {
      // A fixed threshold spares the search for one.
      const level = { threshold: "9", "per-slot": "9", adaptive: "0.5" }[receiver] ?? "";
      for (const code of codes) {
        const link = `molecules=50&memory=10&receiver=${receiver}&threshold=${level}&words=20`;
        if (/^Done|^Failed/.test(await visit(page, `codes=${encodeURIComponent(code)}&${link}`))) {
          await assertAsCommand(page);
        } else {
          const flags = `--molecules 50 --memory 10 --receiver ${receiver} --words 20`;
          const { stderr } = shell(`mcvd ber '${code}' ${flags} ${level && `--threshold ${level}`}`);
          assert.equal(`error: ${await page.innerText("form .error:not(:empty)")}\n`, stderr);
        }
      }
    }
  }));

test("every channel, and numbers past 32 bits, give the command's counts", () =>
  inTab(browser, async (page) => {
    for (const link of [
      "ckm:3,4&channel=line&tail=steady&background=2&molecules=40",
      "ckm:3,4&channel=passive&molecules=2000&counts=poisson",
      "ckm:3,4&channel=duct&drift=30&molecules=300&counts=gaussian",
      "uncoded&transmitter-radius=3&particles=2000&memory=5&molecules=40&threads=3",
      "uncoded&reaction-rate=50&half-life=1&delay=auto&molecules=90&seed=18446744073709551615",
      "ckm:40,41 rlim:2,200,90&molecules=90&threshold=17",
      "ckm:40,41 hamming:31,26&molecules=40&receiver=feedback",
      "uncoded&molecules=1e9&noise-variance=1e16&threshold=2e8",
    ]) {
      await rowsFor(page, `codes=${link}&words=100`);
      await assertAsCommand(page);
    }
  }));

test("what is pasted is read as the command reads a file", () =>
  inTab(browser, async (page) => {
    await visit(page, "codes=uncoded&molecules=40&words=3000");
    await page.click("text=Your own code or channel");
    const taps = "slot,share\n1,0.25\n2,0.1\n3,0.05\n";
    await page.fill("#paste-taps", taps);
    for (const [kind, code] of /** @type {const} */ ([
      ["file", "0\t0\t0\t0\t0\n0\t1\t0\t1\t0\n1\t0\t0\t0\t1\n1\t0\t1\t0\t0\n"],
      ["linear", "% Hamming\nP = [1 1 0; 0 1 1; 1 1 1; 1 0 1];\nG = [eye(4) P];\n"],
      ["checks", "H = np.array([[1, 1, 0], [0, 1, 1]])"],
    ])) {
      await page.selectOption("#paste-kind", kind);
      await page.fill("#paste-code", code);
      await page.click("#run");
      await settled(page);
      assert.equal(await page.inputValue("#field-codes"), `uncoded ${kind}:my-code.txt`);
      await assertAsCommand(page, { "my-code.txt": code, "my-taps.txt": taps });
    }
  }));

test("bad input gets the command's message beside its field", () =>
  inTab(browser, async (page) => {
    for (const [field, codes, flags] of /** @type {const} */ ([
      ["codes", "uncoded ckm:5,4", "molecules=100"],
      ["codes", "repetition:4294967297", "slot=1"],
      ["molecules", "uncoded", "molecules=many&slot=1"],
      ["molecules", "uncoded", "molecules=1e15&slot=1"],
      ["slot", "uncoded", "molecules=9&slot=3um"],
      ["slot", "uncoded", "molecules=9&slot=0"],
      ["distance", "uncoded", "molecules=9&distance=4&slot=1"],
      ["radius", "uncoded", "radius=12&seed=2"],
      ["receiver-length", "uncoded", "molecules=9&receiver-length=3"],
      ["precision", "uncoded", "precision=0&molecules=9"],
      ["threshold", "ckm:4,5", "receiver=adaptive&threshold=40"],
      ["y-range", "uncoded", "y-range=0:1&molecules=9"],
    ])) {
      assert.equal(await visit(page, `codes=${codes}&${flags}`), "Mend the marked field");
      const { stderr } = shell(`mcvd ber ${codes} --${flags.replaceAll("&", " --")}`);
      assert.equal(await page.getAttribute("[aria-invalid]", "id"), `field-${field}`, stderr);
      assert.equal(`error: ${await page.innerText(`#field-${field}-error`)}\n`, stderr);
      assert.ok(await page.isVisible(`#field-${field}-error`));
      assert.ok(await page.isDisabled("#save-csv"));
    }
    const ragged = "0011\n101\n";
    await visit(page, `codes=file:my-code.txt&my-code.txt=${encodeURIComponent(ragged)}`);
    const { stderr } = shell("mcvd ber file:my-code.txt", { "my-code.txt": ragged });
    assert.equal(`error: ${await page.innerText("#paste-code-error")}\n`, stderr);
  }));
