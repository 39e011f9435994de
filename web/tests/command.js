// The native command, which the page must agree with.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

/**
 * Runs a line of shell in an empty folder with these files, and gives the files after it too.
 * @param {string} line @param {Record<string, string>} given
 */
export function shell(line, given = {}) {
  const cwd = mkdtempSync(join(tmpdir(), "mcvd-"));
  try {
    for (const [name, text] of Object.entries(given)) writeFileSync(join(cwd, name), text);
    const env = { ...process.env, MCVD: resolve(process.env.MCVD ?? "target/debug/mcvd") };
    const script = `mcvd() { "$MCVD" "$@"; }; ${line}`;
    const { stdout, stderr } = spawnSync("bash", ["-c", script], { cwd, env, encoding: "utf8" });
    const files = readdirSync(cwd).map((name) => [name, readFileSync(join(cwd, name), "utf8")]);
    return { stdout, stderr, files: Object.fromEntries(files) };
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/**
 * Every field but the computing time. A system's own logarithm may move a fraction's last digit.
 * @param {Record<string, string>[]} found @param {Record<string, string>[]} expected
 */
export function assertSameRows(found, expected) {
  assert.ok(expected.length > 0);
  assert.deepEqual(found.map(Object.keys), expected.map(Object.keys));
  for (const [at, row] of expected.entries()) {
    for (const [name, text] of Object.entries(row).filter(([name]) => name !== "seconds")) {
      const other = found[at]?.[name];
      const isClose = text.includes(".") && Math.abs(Number(other) / Number(text) - 1) < 1e-12;
      assert.ok(isClose || other === text, `${row.code}, ${row.receiver}: ${name} is ${other}, not ${text}`);
    }
  }
}
