import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, readdirSync, symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { commandPath, copyCommand, noise } from "../../../test/support.ts";
import { makerom } from "../src/node/index.ts";
import { HELLO, project } from "./project.ts";

const BUILD = `-f cia ${HELLO}`.split(" ");

/** Runs a fault, and expects the earlier output and nothing new in the folder. */
async function survives(files, fault) {
  const app = project({ "hello.cia": "the earlier build", ...files });
  copyCommand("makerom", app.folder);
  const before = app.tree();
  await fault(app, { cwd: app.folder, env: { ...process.env, HOME: app.folder, MAKEROM_HOME: "" }, encoding: "utf8" });
  expect(app.tree()).toEqual(before);
  expect(app.read("hello.cia").toString()).toBe("the earlier build");
}

test("an input that changes between the two passes", () =>
  survives({ "romfs/a.bin": "before" }, async (app) => {
    const [rsf, elf, output] = ["hello.rsf", "hello.elf", "hello.cia"].map(app.path);
    const onProgress = ({ stage }) => stage === "Hashing" && app.write("romfs/a.bin", "after!");
    const building = makerom({
      format: "cia",
      rsf,
      elf,
      output,
      settings: { romFs: { rootPath: app.path("romfs") } },
      home: app.folder,
      onProgress,
    });
    await expect(building).rejects.toMatchObject({ code: "input-changed", message: expect.stringContaining("a.bin") });
  }));

test("an output that is a file of the RomFS", () =>
  survives({ "romfs/a.bin": "precious" }, (app) => app.refuses(`${HELLO} -o romfs/a.bin`, /also an input/)));

test.skipIf(!process.env.CTRKIT_SMALL_DISK)(
  "a full disk (skipped unless CTRKIT_SMALL_DISK names a folder on one of under 4 MB)",
  () =>
    survives({ "romfs/a.bin": noise(5e6) }, (app) => {
      const disk = process.env.CTRKIT_SMALL_DISK;
      const before = readdirSync(disk);
      app.refuses([...BUILD, "-o", join(disk, "a.cia")], /the disk is full/);
      expect(readdirSync(disk)).toEqual(before);
    }),
);

// Windows has no ulimit, no signals to send, no permission bits, and links only for administrators.
describe.skipIf(process.platform === "win32")("on POSIX", () => {
  test.each([
    ["a build", BUILD],
    ["an extraction", ["extract", "whole.cxi", "new/folder"]],
  ])("a disk that takes no more in the middle of %s", (_name, words) =>
    survives({ "romfs/a.bin": noise(5e6), "whole.cxi": "" }, (app, options) => {
      app.ok(`${HELLO} -o whole.cxi`);
      const result = spawnSync(
        "sh",
        ["-c", 'ulimit -f 2000; exec "$@"', "sh", process.execPath, "makerom.cjs", ...words],
        options,
      );
      expect(result).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(/^error: .*too large for this disk.*\n$/),
      });
    }),
  );

  test("a read-only folder", () =>
    survives({}, (app, options) => {
      chmodSync(app.folder, 0o555);
      // Root may write anywhere, so the command gives that up first.
      const asUser = "data:text/javascript,if (process.getuid() === 0) process.setuid(65534)";
      const result = spawnSync(process.execPath, ["--import", asUser, "makerom.cjs", ...BUILD], options);
      chmodSync(app.folder, 0o755);
      expect(result).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(/^error: hello\.cia: .*permission denied.*\n$/),
      });
    }));

  test.each(["SIGINT", "SIGTERM"])("%s in mid-write", (signal) =>
    survives({ "romfs/a.bin": "" }, async (app, options) => {
      truncateSync(app.path("romfs/a.bin"), 600 * 2 ** 20);
      const child = spawn(process.execPath, ["makerom.cjs", ...BUILD], options);
      const ended = once(child, "exit");
      while (child.exitCode === null && !readdirSync(app.folder).some((name) => name.endsWith(".tmp")))
        await setTimeout(2);
      child.kill(signal);
      expect(await ended).toEqual([null, signal]);
    }),
  );

  test("a link loop in the RomFS folder", () => {
    const app = project({ "hello.cia": "the earlier build" });
    symlinkSync(".", app.path("romfs/again"));
    const before = readdirSync(app.folder);
    expect(app.run(BUILD)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^error: .*again: this link leads to a folder that contains it.*\n$/),
    });
    expect([readdirSync(app.folder), app.read("hello.cia").toString()]).toEqual([before, "the earlier build"]);
  });

  test("300 contents with 64 file handles", () => {
    const app = project();
    app.cfa("item.cfa", "Application", "AddOnContents");
    const contents = Array.from({ length: 300 }, (_, index) => ["-i", `item.cfa:${index}`]).flat();
    const words = [process.execPath, commandPath("makerom"), "-f", "cia", "-dlc", ...contents];
    expect(spawnSync("sh", ["-c", 'ulimit -n 64; exec "$@"', "sh", ...words], { cwd: app.folder }).status).toBe(0);
    expect(app.info("item.cia").contents).toHaveLength(300);
  });
});
