// Optional: PKSM's public patch scripts on real saves. The README says what the variables point at.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { bytesSource, equalBytes, readAll } from "@ctrkit/core";
import { openAnySave, verifySave } from "@ctrkit/pksm-save";
import { expect, test } from "vitest";
import { applyPatch, buildPatch, compileRecord, decompileRecord, openPatch } from "../src/index.ts";
import { workplace } from "./support.ts";

const { CTRKIT_PKSM_SCRIPTS: checkout, CTRKIT_PKSM_SAVES: saves, CTRKIT_PKSM_HASHES: hashes } = process.env;

function buildAll() {
  const { command, folder, read } = workplace();
  expect(command("build", checkout, "-o", ".").status).toBe(0);
  const paths = readdirSync(folder, { recursive: true }).map((path) => String(path).replaceAll("\\", "/"));
  const scripts = paths.filter((path) => path.endsWith(".pksm")).map((path) => [path, read(path)] as const);
  expect(scripts).toHaveLength(955);
  return scripts;
}

async function recordsOf(script) {
  const records = [];
  for await (const record of (await openPatch(bytesSource(script))).records()) records.push(record);
  return records;
}

test("build gives the hashes of genScripts.py's output", ({ skip }) => {
  skip(!checkout || !hashes, "set CTRKIT_PKSM_SCRIPTS and CTRKIT_PKSM_HASHES");
  const built = buildAll().map(([path, data]) => [path, createHash("sha256").update(data).digest("hex").slice(0, 16)]);
  expect(Object.fromEntries(built)).toEqual(JSON.parse(readFileSync(hashes, "utf8")));
});

test("each script compiles back from its arguments", async ({ skip }) => {
  skip(!checkout, "set CTRKIT_PKSM_SCRIPTS");
  for (const [path, script] of buildAll()) {
    const again = await Promise.all((await recordsOf(script)).map((record) => compileRecord(decompileRecord(record))));
    expect(equalBytes(await readAll(buildPatch(again)), script), path).toBe(true);
  }
});

test("each script applies to its game's save and leaves it valid", { timeout: 300_000 }, async ({ skip }) => {
  skip(!checkout || !saves, "set CTRKIT_PKSM_SCRIPTS and CTRKIT_PKSM_SAVES");
  for (const [path, script] of buildAll()) {
    const save = openAnySave(readFileSync(join(saves, `${path.split("/")[0].toUpperCase()}.sav`)));
    applyPatch(save, await recordsOf(script));
    expect(verifySave(openAnySave(save.bytes)), path).toEqual([]);
  }
});
