import assert from "node:assert/strict";
import { createHash, randomBytes } from "node:crypto";
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { it } from "node:test";
import { pathToFileURL } from "node:url";
import { readJson, repository, run, runInstalled } from "../support.js";

const HELLO = "-f cia -o hello.cia -rsf hello.rsf -elf hello.elf -icon icon.icn";

/** @typedef {(line: string, env?: NodeJS.ProcessEnv) => Promise<string>} Command */

/**
 * One of a project's installed commands, as a function of its command line.
 * @param {string} project
 * @param {string} name
 * @param {string} cwd
 * @returns {Command}
 */
export function commandOf(project, name, cwd = project) {
  return (line, env) => runInstalled(project, name, line.split(" "), { cwd, env });
}

/** @type {Record<string, (command: Command, hello: string) => Promise<void>>} A real job for each command. */
const JOBS = {
  async makerom(makerom, hello) {
    await makerom(HELLO);
    assert.match(await makerom("verify hello.cia"), /^hello.cia: intact/);
    const { format, name, titleId } = JSON.parse(await makerom("info --json hello.cia"));
    assert.deepEqual({ format, name, titleId }, { format: "cia", name: "Hello", titleId: "000400000ff3e100" });
    await makerom("extract hello.cia out");
    assert.deepEqual(readFileSync(join(hello, "out/0/romfs/hello.txt")), readFileSync(join(hello, "romfs/hello.txt")));
  },
  async ctr_makerom(ctrMakerom, hello) {
    writeFileSync(join(hello, "sdk.rsf"), "BasicInfo:\n  Title: Hello\nTitleInfo:\n  UniqueId: 0xFF3E1\n");
    await ctrMakerom("hello.elf -rsf sdk.rsf -icon icon.icn -o sdk.cxi");
    const cxi = readFileSync(join(hello, "sdk.cxi"));
    assert.equal(cxi.toString("ascii", 0x100, 0x104), "NCCH");
    assert.equal(cxi.readBigUint64LE(0x108), 0x000400000ff3e100n);
  },
  async bannertool(bannertool, hello) {
    // Ogg Vorbis needs a file beside the command.
    cpSync(join(repository, "packages/media/test/fixtures/tones.ogg"), join(hello, "tones.ogg"));
    await bannertool("makecwav -i tones.ogg -o tones.cwav");
    assert.equal(readFileSync(join(hello, "tones.cwav")).toString("ascii", 0, 4), "CWAV");
  },
  async "3dstool"(tool, hello) {
    await tool("-ctf romfs romfs.bin --romfs-dir romfs");
    await tool("-xf romfs.bin --romfs-dir again");
    assert.deepEqual(readFileSync(join(hello, "again/hello.txt")), readFileSync(join(hello, "romfs/hello.txt")));
  },
  async ctrtool(ctrtool) {
    assert.match(await ctrtool("hello.cia"), /TitleId: +000400000ff3e100/);
  },
  async cxitool(cxitool, hello) {
    await cxitool("-n Hello -t 000400000FF3E200 hello.elf made.cxi");
    assert.equal(readFileSync(join(hello, "made.cxi")).readBigUint64LE(0x108), 0x000400000ff3e200n);
  },
  async "pksm-script"(pksmScript, hello) {
    writeFileSync(join(hello, "sum.c"), '#include <stdio.h>\nint main() { printf("%d\\n", 40 + 2); return 0; }\n');
    assert.match(await pksmScript("run sum.c"), /^42$/m);
    await pksmScript("compile patch -i 0x10 1 0xff 1");
    assert.equal(readFileSync(join(hello, "patch.pksm")).toString("ascii", 0, 10), "PKSMSCRIPT");
  },
  async pxi(pxi) {
    assert.match(await pxi("simulate LEGACY_BOOT"), /The ARM9 finished 1 call/);
  },
  async "gm9-script"(gm9Script, hello) {
    writeFileSync(join(hello, "copy.gm9"), "cp 0:/hello.rsf 0:/copy.rsf\n");
    await gm9Script("run copy.gm9 --drive 0=.");
    assert.deepEqual(readFileSync(join(hello, "copy.rsf")), readFileSync(join(hello, "hello.rsf")));
  },
};

/** @param {string} project */
export function checkCommands(project) {
  const hello = join(project, "hello");
  for (const [name, path] of Object.entries(readJson(join(repository, "package.json")).bin)) {
    it(`${name} runs`, async () => {
      const command = commandOf(project, name, hello);
      const { version } = readJson(join(repository, path, "../../package.json"));
      assert.ok((await command("--version")).includes(`${name} ${version}`));
      assert.ok(JOBS[name], `Add a job for ${name} to scripts/install/commands.js`);
      await JOBS[name](command, hello);
    });
  }
}

/** @param {string} path */
function hashOf(path) {
  return createHash("sha256").update(readFileSync(path)).digest("hex");
}

/**
 * A worker's code has to be found from inside a bundle and from dist/, and only a large input starts one.
 * @param {string} project
 */
export function checkLargeBuild(project) {
  it("build 200 MiB on worker threads, with the command and with the libraries", async (context) => {
    const folder = join(project, "large");
    context.after(() => rmSync(folder, { recursive: true, force: true }));
    cpSync(join(project, "hello"), folder, { recursive: true });
    writeFileSync(join(folder, "romfs/large.bin"), randomBytes(200 * 2 ** 20));
    const makerom = commandOf(project, "makerom", folder);

    // A build that quietly fell back to one thread would pass every other check.
    writeFileSync(
      join(folder, "watch.js"),
      `import { appendFileSync } from "node:fs";
      process.on("worker", (worker) => {
        worker.on("online", () => appendFileSync("workers.log", "online\\n"));
        worker.on("error", (error) => appendFileSync("workers.log", error.stack + "\\n"));
      });`,
    );
    const watched = { NODE_OPTIONS: `--import=${pathToFileURL(join(folder, "watch.js"))}` };
    const assertWorkersRan = () => {
      const log = join(folder, "workers.log");
      assert.ok(existsSync(log), "No worker thread started");
      assert.match(readFileSync(log, "utf8"), /^(online\n)+$/);
      rmSync(log);
    };

    await makerom(`${HELLO} -j1`);
    const expected = hashOf(join(folder, "hello.cia"));
    rmSync(join(folder, "hello.cia"));
    await makerom(`${HELLO} -j2`, watched);
    assert.equal(hashOf(join(folder, "hello.cia")), expected);
    assertWorkersRan();

    const replace = ["../replace-file.js", "hello.cia", "/hello.txt", "hello.rsf", "mod.cia"];
    await run(process.execPath, replace, folder, watched);
    if (availableParallelism() > 1) assertWorkersRan();
    assert.match(await makerom("verify mod.cia"), /^mod.cia: intact/);
    await makerom("extract mod.cia out large.bin");
    assert.equal(hashOf(join(folder, "out/0/romfs/large.bin")), hashOf(join(folder, "romfs/large.bin")));
  });
}
