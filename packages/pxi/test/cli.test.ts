import { readFileSync } from "node:fs";
import { referencePage } from "@ctrkit/cli";
import { expect, test } from "vitest";
import { runCommand, scratchFolder } from "../../../test/support.ts";
import { parseCalls } from "../src/cli/calls.ts";
import { program } from "../src/cli/program.ts";
import { commandTable } from "../src/index.ts";

const pxi = (line, files = {}, input = "") => runCommand("pxi", line.split(" "), scratchFolder(files), { input });

test("the reference page is current", async () => {
  await expect(referencePage(program)).toMatchFileSnapshot("../../../docs/reference/pxi.md");
});

test("the guide shows what the command prints", () => {
  const guide = readFileSync(new URL("../../../docs/pxi.md", import.meta.url), "utf8");
  const sessions = [...guide.matchAll(/^\$ pxi (.*)\n([^`]*)```/gm)];
  expect(sessions).toHaveLength(2);
  for (const [, line, output] of sessions) expect(pxi(line).stdout).toBe(output);
});

test("table", () => {
  expect(pxi("table").stdout).toMatch(
    /^2 +I2C_OP +synchronous +1 +device\[0-7] register\[8-15] size\[16-26] write\[31]$/m,
  );
  expect(JSON.parse(pxi("table --release 1.8.0 --json").stdout)).toMatchObject({
    release: "v1.8.0",
    protocol: "legacy",
    commands: [
      { id: 3, name: "SCREENINIT", argumentCount: 0, synchronous: true },
      { id: 4, name: "BRIGHTNESS", argumentCount: 1, synchronous: false },
    ],
  });
});

test("simulate prints each CPU in its column, or a diagram", () => {
  const { status, stdout } = pxi("simulate --release v1.8.0 BRIGHTNESS:64");
  expect(status).toBe(0);
  expect(stdout).toMatch(/push argument 0x40 +\|\n[^]*\| pop argument 0x40\n[^]*\| post BUSY\n[^]*\| run BRIGHTNESS/);
  expect(pxi("simulate NVRAM_ID --mermaid").stdout).toMatch(
    /^sequenceDiagram\n[^]*ARM9->>ARM11: push NVRAM_ID header 0x3/,
  );
  const hang = pxi("simulate NONE --json --seed 5");
  expect([hang.status, JSON.parse(hang.stdout).outcome]).toEqual([1, "hang"]);
});

test.each([
  ["legacy", 1, /post BUSY\n.*post READY\n.*wait for BUSY, see READY.*\n\nThe ARM9 hangs/],
  ["legacy-fixed", 0, /No schedule hangs/],
  ["fifo", 0, /No schedule hangs/],
])("explore --protocol %s exits %i", (protocol, status, output) => {
  expect(pxi(`explore --protocol ${protocol}`)).toEqual({ status, stdout: expect.stringMatching(output), stderr: "" });
});

test("decode reads a pipe, and a file as PowerShell saves it", () => {
  const log = pxi("simulate SET_NOTIFY_LED:1000,0xff00 --log").stdout;
  expect(pxi("decode - --release latest", {}, log).stdout).toMatch(
    /^\d+: SET_NOTIFY_LED\(period=0x3e8, colour=0xff00\) -> 0x0\n$/,
  );
  const files = { "a.log": Buffer.from("\ufeff00010006\r\n40\r\n", "utf16le") };
  expect(pxi("decode a.log --release v2.1.1", files)).toEqual({
    status: 0,
    stdout: "1: SET_BRIGHTNESS(level=0x40)\n",
    stderr: "",
  });
});

test("decode prints what precedes a cut, and fails", () => {
  expect(pxi("decode - --release latest", {}, "3\n10007")).toEqual({
    status: 1,
    stdout: "1: NVRAM_ID()\n",
    stderr: expect.stringMatching(/^error: standard input:2: The log ends/),
  });
});

test.each([
  [["NVRAM_READ:1,0x10"]],
  [["nvram_read=1,16"]],
  [["NVRAM_READ", "1", "16"]],
  [["NVRAM_READ 1 16"]],
  [["NVRAM_READ(length=0x10, offset=0x1)"]],
  [["4:1,16"]],
  [["#4(0x1, 0x10)"]],
])("%j is a call", (operands) => {
  expect(parseCalls(commandTable("latest"), operands)).toMatchObject([{ id: 4, args: [1, 16] }]);
});

test.each([
  ["simulate SCREENINIT", /Use --release v1.8.0/],
  ["simulate NVRAM_RAED", /Did you mean NVRAM_READ/],
  ["simulate NVRAM_READ:1", /Write NVRAM_READ:OFFSET,LENGTH/],
  ["simulate SET_BRIGHTNESS:ff", /"ff" is not a number/],
  ["simulate NVRAM_ID --json --log", /Choose one/],
  ["simulate NVRAM_ID --schedule alternating --seed 1", /has no seed/],
  ["explore", /--protocol legacy/],
  ["explore --protocol fifo --release v1.8.0", /does not use the protocol/],
  ["explore --protocol fifo --max-states 9", /more than 9 states/],
  ["decode a.log", /Name the release/],
  ["decode a.log --release latest", /a.log: cannot read it: there is no such file/],
  ["decode - --release latest", /holds no PXI calls/],
])("%s gives one message", (line, message) => {
  const { status, stdout, stderr } = pxi(line);
  expect([status, stdout, stderr.split("\n").length]).toEqual([1, "", 2]);
  expect(stderr).toMatch(message);
});
