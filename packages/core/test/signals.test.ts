import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../test/support.ts";

const bundle = new URL("../dist/node.js", import.meta.url);
const FINISH = `() => setTimeout(async () => (await sink.commit(), clearInterval(alive)), 20)`;
const SEND_AGAIN = `() => process.kill(process.pid, "SIGINT")`;
const WHEN_ALONE = `function last() {
  if (process.listenerCount("SIGINT") > 1) return;
  process.off("SIGINT", last);
  console.log("cleaned up");
  process.kill(process.pid, "SIGINT");
}`;

function run(program) {
  const options = { encoding: "utf8", timeout: 20_000, killSignal: "SIGKILL" };
  return spawnSync(process.execPath, ["--input-type=module", "-e", program], options);
}

// Windows has no signals that a process can send and handle.
const withSignals = test.skipIf(process.platform === "win32");

withSignals.each([
  ["no handler", "", "", { signal: "SIGINT", left: [] }],
  ["an earlier once handler", `process.once("SIGINT", ${FINISH})`, "", { status: 0, left: ["out"] }],
  ["a handler that exits", "", `process.on("SIGINT", () => process.exit(7))`, { status: 7, left: [] }],
  ["one that sends it again", "", `process.once("SIGINT", ${SEND_AGAIN})`, { signal: "SIGINT", left: [] }],
  ["one that acts when alone", "", `process.on("SIGINT", ${WHEN_ALONE})`, { stdout: "cleaned up\n", left: [] }],
])("Ctrl-C in a program with %s", (_name, before, after, expected) => {
  const folder = scratchFolder();
  const program = `
    import { fileSink } from ${JSON.stringify(bundle)};
    const alive = setInterval(() => {}, 1000);
    const sink = await fileSink(${JSON.stringify(join(folder, "out"))});
    ${before};
    await sink.write(new Uint8Array(1), 0);
    ${after};
    process.kill(process.pid, "SIGINT");`;
  expect({ ...run(program), left: readdirSync(folder) }).toMatchObject({ stderr: "", ...expected });
});

test("no listener for a signal stays after a write has failed", () => {
  const { stdout } = run(`
    import { fileSink } from ${JSON.stringify(bundle)};
    const count = () => console.log(process.listenerCount("SIGINT"));
    const sink = await fileSink(${JSON.stringify(join(scratchFolder(), "out"))});
    await sink.write(new Uint8Array(1), 0);
    count();
    await sink.abort();
    process.once("beforeExit", count);`);
  expect(stdout).toBe("1\n0\n");
});

withSignals("Ctrl-C removes a tree that is being written and its new folders, but not what others put there", () => {
  const folder = scratchFolder();
  const { signal } = run(`
    import { writeTree } from ${JSON.stringify(bundle)};
    import { writeFileSync } from "node:fs";
    process.chdir(${JSON.stringify(folder)});
    const read = () => {
      writeFileSync("a/theirs", "");
      process.kill(process.pid, "SIGINT");
      return new Promise((done) => setTimeout(done, 10_000));
    };
    await writeTree("a/b/c", { files: [{ path: "file", data: { size: 1, read } }] });`);
  expect([signal, readdirSync(folder, { recursive: true })]).toEqual(["SIGINT", ["a", join("a", "theirs")]]);
});

withSignals.each([
  [
    "just before a commit",
    `process.kill(process.pid, "SIGINT"); await sink.commit()`,
    { signal: "SIGINT", left: ["out"] },
  ],
  [
    "in synchronous work",
    `runInterruptibly(() => { process.kill(process.pid, "SIGINT"); for (;;); })`,
    { signal: "SIGINT", left: [] },
  ],
  ["as Windows' Ctrl-Break", `process.emit("SIGBREAK")`, { status: 149, left: [] }],
])("Ctrl-C is not lost %s", (_name, step, expected) => {
  const folder = scratchFolder();
  const result = run(`
    import { fileSink, runInterruptibly } from ${JSON.stringify(bundle)};
    const sink = await fileSink(${JSON.stringify(join(folder, "out"))});
    await sink.write(new Uint8Array(1), 0);
    ${step};`);
  expect({ ...result, left: readdirSync(folder) }).toMatchObject({ stderr: "", ...expected });
});
