import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { runInNewContext } from "node:vm";
import { build } from "vite";
import { inOnePackage, packages, repository, run, runInstalled } from "../support.js";
import { commandOf } from "./commands.js";

/**
 * Starts serve-cia.js on a free port until the test ends, and returns the URL that it prints.
 * @param {import("node:test").TestContext} context
 * @param {string} project
 * @param {string} input
 */
async function serve(context, project, input) {
  const server = spawn(process.execPath, ["serve-cia.js", input, "0"], {
    cwd: project,
    stdio: ["ignore", "pipe", "inherit"],
  });
  context.after(() => server.kill());
  const [output] = await Promise.race([once(server.stdout, "data"), once(server, "exit")]);
  const [url] = /http:\/\/127\.0\.0\.1:\S+/.exec(String(output)) ?? assert.fail("The server did not start");
  return url;
}

/**
 * Runs the examples in a project that has built hello/hello.cia.
 * @param {string} project
 */
export function checkExamples(project) {
  const makerom = commandOf(project, "makerom");
  const node = (/** @type {string} */ line) => run(process.execPath, line.split(" "), project);
  const text = (/** @type {string} */ path) => readFileSync(join(project, path), "utf8");
  /** Verifies a CIA, extracts it beside itself and describes it. */
  const inspect = async (/** @type {string} */ name) => {
    assert.match(await makerom(`verify ${name}.cia`), /: intact/);
    await makerom(`extract ${name}.cia ${name}`);
    return JSON.parse(await makerom(`info --json ${name}.cia`));
  };

  it("have declarations against which the examples compile", async () => {
    const imports = packages.flatMap(({ entries }) =>
      entries.map(({ specifier }) => `import "${inOnePackage(specifier)}";\n`),
    );
    const unset =
      'import type { WriteTitleOptions } from "ctrkit";\nexport const options: WriteTitleOptions = { to: undefined, keys: undefined };';
    writeFileSync(join(project, "every-entry.ts"), imports.join("") + unset);
    const files = readdirSync(project).filter((name) => /\.(js|ts)$/.test(name));
    const options =
      "--noEmit --strict --exactOptionalPropertyTypes --allowJs --checkJs --module nodenext --target es2023 --types node".split(
        " ",
      );
    const typeRoots = ["--typeRoots", join(repository, "node_modules/@types")];
    await runInstalled(repository, "tsc", [...options, ...typeRoots, ...files], { cwd: project });
  });

  it("run read-file.js", async () => {
    assert.equal(await node("read-file.js hello/hello.cia /levels/1.txt"), text("hello/romfs/levels/1.txt"));
  });

  it("run replace-file.js", async () => {
    await node("replace-file.js hello/hello.cia /hello.txt hello/hello.c mod.cia");
    assert.equal((await inspect("mod")).titleId, "000400000ff3e100");
    assert.equal(text("mod/0/romfs/hello.txt"), text("hello/hello.c"));
    assert.equal(text("mod/0/romfs/levels/1.txt"), text("hello/romfs/levels/1.txt"));
  });

  it("run bake-mod.js and diff-titles.js", async () => {
    assert.match(await node("bake-mod.js"), /^replaced 0\/romfs\/hello.txt$/m);
    assert.equal((await inspect("baked")).name, "Hello, modded");
    assert.equal(text("baked/0/romfs/hello.txt"), "Hello from a mod.\n");
    assert.match(await node("diff-titles.js"), /^changed 0\/romfs\/hello.txt$/m);
    await node("bake-mod.js hello/hello.cia difference.zip again.cia");
    assert.match(await makerom("diff baked.cia again.cia"), /are the same/);
  });

  it("run compress.js", async () => {
    assert.ok((await node("compress.js")).endsWith(text("hello/romfs/hello.txt")));
    await makerom("convert hello.zcia -o unpacked.cia");
    assert.deepEqual(readFileSync(join(project, "unpacked.cia")), readFileSync(join(project, "hello/hello.cia")));
  });

  it("run build-cia.js", async () => {
    await node("build-cia.js hello/hello.elf hello/icon.icn from-code.cia");
    const { titleId, name, services } = await inspect("from-code");
    assert.deepEqual({ titleId, name }, { titleId: "000400000ff3e200", name: "Hello" });
    assert.ok(services.includes("fs:USER"));
    assert.equal(text("from-code/0/romfs/hello.txt"), "Built from code.\n");
  });

  it("run browser-build.js with nothing of Node", async () => {
    const input = join(project, "browser-build.js");
    const bundle = await build({
      configFile: false,
      logLevel: "error",
      build: { write: false, lib: { entry: input, formats: ["iife"], name: "example" } },
    });
    const [chunk] = [bundle].flat().flatMap((result) => ("output" in result ? result.output : []));
    // The context has what browsers share with Node, and neither `process`, `Buffer` nor `require`.
    const page = { Blob, TextDecoder, TextEncoder, atob, crypto, setTimeout, structuredClone };
    const { buildCia } = runInNewContext(`${chunk?.type === "chunk" ? chunk.code : ""}; example`, page);
    const blob = (/** @type {string} */ name) => new Blob([readFileSync(join(project, "hello", name))]);
    const cia = await buildCia(blob("hello.elf"), blob("hello.rsf"));
    writeFileSync(join(project, "in-browser.cia"), Buffer.from(await cia.arrayBuffer()));
    assert.equal((await inspect("in-browser")).titleId, "000400000ff3e100");
  });

  it("run serve-cia.js", async (context) => {
    await commandOf(
      project,
      "makerom",
      join(project, "hello"),
    )("-f cia -ver 3110 -o ../versioned.cia -rsf hello.rsf -elf hello.elf");
    const url = await serve(context, project, "versioned.cia");
    const served = Buffer.from(await (await fetch(url)).arrayBuffer());
    writeFileSync(join(project, "served.cia"), served);
    assert.equal((await inspect("served")).version, 3110);
    assert.deepEqual(served, readFileSync(join(project, "versioned.cia")));

    const part = await fetch(url, { headers: { Range: "bytes=16000-16999" } });
    assert.equal(part.status, 206);
    assert.deepEqual(Buffer.from(await part.arrayBuffer()), served.subarray(16000, 17000));
    assert.equal((await fetch(url, { headers: { Range: `bytes=${served.length}-` } })).status, 416);
  });

  it("run remote-icon.js", async (context) => {
    const noise = randomBytes(8 * 2 ** 20);
    writeFileSync(join(project, "noise.bin"), noise);
    await node("replace-file.js hello/hello.cia /noise.bin noise.bin heavy.cia");
    const output = await node(`remote-icon.js ${await serve(context, project, "heavy.cia")}`);
    assert.match(output, /^Hello by ctrkit$/m);
    assert.match(text("icon.png"), /^.PNG/);
    const [, downloaded, size] = /Downloaded (\d+) of (\d+) bytes/.exec(output) ?? [];
    assert.ok(Number(size) > noise.length && Number(downloaded) <= 3 * 64 * 1024, output);
  });

  it("run pxi-custom-command.js", async () => {
    const output = await node("pxi-custom-command.js");
    assert.match(output, /^GET_BATTERY.* replied 87$/m);
    assert.match(output, /BEEP in the legacy-fixed protocol:[^]*No schedule hangs the ARM9/);
  });
}
