import { bytesSink, bytesSource, createSource, CtrkitError, fromHex, readAll, toHex } from "@ctrkit/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  buildPatch,
  compileRecord,
  decompileRecord,
  findOverlaps,
  openPatch,
  parsePatchList,
  writePatch,
} from "../src/index.ts";

const MAGIC = toHex(new TextEncoder().encode("PKSMSCRIPT"));
const u32 = fc.integer({ min: 0, max: 0xffffffff });
const record = fc.record({ offset: u32, payload: fc.uint8Array({ maxLength: 40 }), repeat: u32 });

async function read(data) {
  const records = [];
  for await (const each of (await openPatch(bytesSource(data, "x.pksm"))).records()) records.push(each);
  return records;
}

describe("the format", () => {
  test("gives PKSMScript.py's bytes for the wiki's example", async () => {
    const script = await readAll(buildPatch([await compileRecord(["0x4404", "4", "9999999", "1"])]));
    expect(toHex(script)).toBe(`${MAGIC}04440000040000007f96980001000000`);
  });

  test("both writers agree, and the reader gives the records back", () =>
    fc.assert(
      fc.asyncProperty(fc.array(record), async (records) => {
        const sink = bytesSink();
        await writePatch(sink, records);
        expect(sink.bytes).toEqual(await readAll(buildPatch(records)));
        expect(await read(sink.bytes)).toEqual(records);
      }),
    ));

  test("records that cross the reader's buffer come back whole", async () => {
    const records = [65520, 3, 70000, 1].map((size, i) => ({
      offset: i,
      payload: new Uint8Array(size).fill(i + 1),
      repeat: 7,
    }));
    expect(await read(await readAll(buildPatch(records)))).toEqual(records);
  });

  test("the first record of a huge script costs one small read", async () => {
    let bytesRead = 0;
    const source = createSource(2 ** 40, (target, offset) => {
      bytesRead += target.length;
      if (offset === 0) target.set(fromHex(MAGIC));
    });
    const { value } = await (await openPatch(source)).records().next();
    expect(value).toEqual({ offset: 0, payload: new Uint8Array(0), repeat: 0 });
    expect(bytesRead).toBeLessThan(100_000);
  });

  test.each([
    ["", /is empty/],
    [MAGIC.slice(0, 8), /does not start with PKSMSCRIPT/],
    [`${MAGIC}0000`, /Record 1 needs/],
    [`${MAGIC}00000000ffffffff00`, /payload of record 1 needs 0xffffffff bytes/],
    [`${MAGIC}0000000001000000aa01`, /repeat count of record 1/],
  ])("refuses %s", (digits, message) => expect(read(fromHex(digits))).rejects.toThrow(message));

  test("any bytes after the magic give records or a CtrkitError", () =>
    fc.assert(
      fc.asyncProperty(fc.uint8Array({ max: 2, maxLength: 60 }), async (rest) => {
        const result = await read(fromHex(MAGIC + toHex(rest))).catch((error) => error);
        expect(Array.isArray(result) || result instanceof CtrkitError).toBe(true);
      }),
    ));
});

describe("compileRecord", () => {
  const openFile = (path) => {
    if (path === "data/four.bin") return bytesSource(fromHex("01020304"));
    throw new CtrkitError("not-found", path);
  };

  test.each([
    ["2", "0X1f_F", "ff01"],
    ["1", "0b101", "05"],
    ["1", "0o17", "0f"],
    ["2", "+1_000", "e803"],
    ["1", "00", "00"],
    ["0", "0", ""],
    ["9", "18446744073709551617", "010000000000000001"],
    ["3", "data\\four.bin", "010203"],
  ])("length %s of %s", async (length, payload, expected) => {
    expect(toHex((await compileRecord(["0", length, payload, "1"], { openFile })).payload)).toBe(expected);
  });

  test.each([
    ["0 1 256 1", /does not fit in 1 byte\. Use a length of 2/],
    ["0 2 -1 1", /negative\. Write 0xffff/],
    ["0 5 data/four.bin 1", /too short: the length is 5, and it holds 4/],
    ["0 1 010 1", /neither a number nor a file.*cannot start with 0/],
    ["0 1 0x_ 1", /neither a number nor a file/],
    ["010 1 0 1", /offset cannot be "010"/],
    ["0x100000000 1 0 1", /offset cannot be/],
    ["0 0xffffffff 0 1", /more than any save holds/],
    ["0 1 0 -1", /repeat count cannot be/],
  ])("refuses %s", (words, message) => expect(compileRecord(words.split(" "), { openFile })).rejects.toThrow(message));

  test("undoes decompileRecord", () =>
    fc.assert(fc.asyncProperty(record, async (r) => void expect(await compileRecord(decompileRecord(r))).toEqual(r))));
});

describe("parsePatchList", () => {
  const list = `# Pokémon\n\n"Benga's é" -d "a\\b" -i 1 2 data\\x.bin 3 -i 4 5 6 7\n\t-i 1 1 'a b' 1\tIt\\'s\\ so\n`;
  const entries = [
    {
      line: 3,
      path: "a/b/Benga's é.pksm",
      records: [
        ["1", "2", "data\\x.bin", "3"],
        ["4", "5", "6", "7"],
      ],
    },
    { line: 4, path: "It's so.pksm", records: [["1", "1", "a b", "1"]] },
  ];

  test.each([
    ["UTF-8", list],
    ["BOM and CRLF", Buffer.from(`\ufeff${list.replaceAll("\n", "\r\n")}`)],
    ["UTF-16", Buffer.from(`\ufeff${list}`, "utf16le")],
  ])("reads %s", (_, data) => expect(parsePatchList(data, "l.txt")).toEqual(entries));

  test.each([
    [Buffer.from(list, "latin1"), /^l\.txt:3: .*not UTF-8/],
    ['\n"a -i 1 1 1 1', /^l\.txt:2: A " is never closed/],
    ["“a b” -i 1 1 1 1", /curly quote/],
    ["a b -i 1 1 1 1", /"b" is not expected/],
    ["a -i 1 1 1 -i 1 1 1 1", /missing after -i/],
    ["a", /has no -i/],
    ["-i 1 1 1 1", /name is missing/],
    ["../a -i 1 1 1 1", /has a slash/],
    ["a -d ..\\x -i 1 1 1 1", /leads out/],
  ])("refuses %s", (data, message) => expect(() => parsePatchList(data, "l.txt")).toThrow(message));
});

test("findOverlaps names exactly the records that share a byte", () => {
  const small = fc.record({ offset: fc.nat(40), payload: fc.uint8Array({ maxLength: 4 }), repeat: fc.nat(3) });
  const covers = (r, at) => at >= r.offset && at < r.offset + r.payload.length * r.repeat;
  fc.assert(
    fc.property(fc.array(small), (records) => {
      const writers = Array.from({ length: 60 }, (_, at) => [...records.keys()].filter((i) => covers(records[i], at)));
      const named = findOverlaps(records).flatMap((overlap) => overlap.records);
      expect(new Set(named)).toEqual(new Set(writers.filter((each) => each.length > 1).flat()));
    }),
  );
});
