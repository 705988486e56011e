import { CtrkitError } from "@ctrkit/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { mutationCount } from "../../../test/mutations.ts";
import { commandTable, formatCall, formatLog, parseLog, simulate } from "../src/index.ts";

const latest = commandTable("v2.2.3");
const legacy = commandTable("v1.8.0");

function read(table, text, options) {
  const { calls, diagnostics } = parseLog(table, text, options);
  return [
    ...calls.map(({ call, reply }) => formatCall(table, call) + (reply === undefined ? "" : ` ${reply}`)),
    ...diagnostics.map(({ line, severity, message }) => `${line} ${severity}: ${message}`),
  ];
}

test.each([
  ["labelled words", "arm9 00010007 40 # dim\nARM11: 0x10\r\narm9: 3\narm11 2", {}],
  ["bare words with replies", "0x10007, 0x40, 0x10 // dim\n\n3\t2", { replies: true }],
  [
    "3Beans' output",
    ["ARM9 0x10007", "ARM9 0x40", "ARM11 0x10", "ARM9 0x3", "ARM11 0x2"]
      .map((line) => `\x1b[33mSomething else\n\x1b[0m${line.replace(" ", " sending value through PXI FIFO: ")}\n`)
      .join(""),
    {},
  ],
])("%s", (_, text, options) => {
  expect(read(latest, text, options)).toEqual(["SET_BRIGHTNESS(level=0x40) 16", "NVRAM_ID() 2"]);
});

test("colour codes and no-break spaces change nothing", () => {
  expect(read(latest, "\x1b[1;32mARM9\u00a0sending value through PXI FIFO:\u00a00x3\x1b[0m")).toEqual(["NVRAM_ID()"]);
});

test("a log has a limit", () => {
  expect(() => parseLog(latest, "3\n".repeat(250_001))).toThrow(/^log:250001: the log has over 250000 words/);
});

test("bare words are the ARM9's", () => {
  expect(read(latest, "1 10007 40")).toEqual(["GET_SHMEM_ADDRESS()", "SET_BRIGHTNESS(level=0x40)"]);
});

test("NONE takes no reply", () => {
  expect(read(latest, "8 3 2", { replies: true })).toEqual(["NONE()", "NVRAM_ID() 2"]);
});

test("what does not fit is reported by line, and decoding goes on", () => {
  expect(read(latest, "arm11 5\ndeadbeef\n63\n7\n20004 1")).toEqual([
    "#99()",
    "SET_BRIGHTNESS()",
    expect.stringMatching(/^1 warning: .* answers no call/),
    expect.stringMatching(/^2 error: 0xdeadbeef is skipped/),
    expect.stringMatching(/^3 warning: .* no command with id 99/),
    expect.stringMatching(/^4 warning: SET_BRIGHTNESS takes 1 argument/),
    expect.stringMatching(/^5 error: The log ends after 1 of the 2 arguments of NVRAM_READ/),
  ]);
});

test("legacy ids come from SYNC, whatever the width of the write", () => {
  const log =
    "arm9 write32 0x10008008 0x40\narm9 write32 0x10008000 0x20000400\narm9 write16 0x10008000 0x300\narm9 write8 0x10008003 0xa0";
  expect(read(legacy, log)).toEqual(["BRIGHTNESS(level=0x40)", "SCREENINIT()"]);
  expect(read(legacy, `${log}\narm9 1`).at(-1)).toMatch(/^5 error: The log ends before/);
});

test("legacy words alone are named only if one command can own them", () => {
  expect(read(legacy, "10 d2")).toEqual([
    "BRIGHTNESS(level=0x10)",
    "BRIGHTNESS(level=0xd2)",
    expect.stringMatching(/^1 warning/),
  ]);
  const extended = legacy.add({ name: "X", id: 5, argumentCount: 1, synchronous: true });
  expect(read(extended, "10 d2")).toEqual([expect.stringMatching(/^1 error: .* ids go through SYNC/)]);
});

test("the log of any run gives back its calls and replies", () => {
  fc.assert(
    fc.property(fc.boolean(), fc.array(fc.nat(2 ** 32 - 1), { maxLength: 4 }), fc.nat(), (fifo, levels, seed) => {
      const name = fifo ? "SET_BRIGHTNESS" : "BRIGHTNESS";
      const table = (fifo ? latest : legacy).handle(name, ([level]) => ~level);
      const calls = levels.flatMap((level) => [table.call(name, [level]), { id: 3, args: [] }]);
      const run = simulate(table, calls, { protocol: fifo ? "fifo" : "legacy-fixed", schedule: "random", seed });
      const parsed = parseLog(table, formatLog(run));
      expect([parsed.calls.map(({ call, reply }) => ({ call, reply })), parsed.diagnostics]).toEqual([
        run.completed,
        [],
      ]);
    }),
  );
});

test.each([
  ["1\nhello", /^a.log:2: "hello" is not a 32-bit word/],
  ["0x100000000", /not a 32-bit word/],
  ["arm9 write32 0x10163008 1", /not an aligned address in the PXI registers of the ARM9/],
  ["arm9 write8 0x10008001 100", /does not fit in 8 bits/],
  ["arm9 write8 0x10008001", /needs an address and a value/],
])("%j is refused", (text, message) => {
  expect(() => parseLog(latest, text, { file: "a.log" })).toThrow(message);
});

test("any text gives a result or a CtrkitError", () => {
  const token = fc.constantFrom(
    "arm9",
    "arm11",
    "write8",
    "write32",
    "10008008",
    "10008003",
    "20",
    "ffffffff",
    "10002",
    "\n",
    "\n",
    "#",
  );
  const property = fc.property(fc.constantFrom(latest, legacy), fc.array(token), (table, tokens) => {
    try {
      return Array.isArray(read(table, tokens.join(" ")));
    } catch (error) {
      return error instanceof CtrkitError;
    }
  });
  fc.assert(property, { numRuns: mutationCount(500) });
});
