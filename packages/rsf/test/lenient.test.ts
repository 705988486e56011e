// The expected values are those that makerom 0.19.0 writes for the same text.
import { CtrkitError } from "@ctrkit/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseRsf, scanNumber, validateSettings } from "../src/index.ts";
import { LENIENT_TYPES } from "../src/lenient.ts";
import { rsfName, SECTIONS } from "../src/table.ts";

/** `"A/B: c"` is the key B of the section A, on line 2. */
function read(keys, options = {}) {
  const warnings = [];
  const text = [keys].flat().map((key) => key.replace("/", ":\n  "));
  const onWarning = (warning) => warnings.push(warning);
  const settings = parseRsf(text.join("\n"), { name: "app.rsf", lenient: true, onWarning, ...options });
  return { settings, warnings, codes: warnings.map(({ code }) => code) };
}

const onlyValue = (settings) => Object.values(Object.values(settings)[0])[0];

test.each([
  ["16", { bits: 8 }, 16n, true],
  [" +0X1fL", { bits: 8 }, 31n, true],
  ["010", { bits: 8 }, 8n, true],
  ["010", { bits: 8, base: 10 }, 10n, true],
  ["ff", { bits: 8, base: 16 }, 255n, true],
  ["-12", { bits: 8, signed: true }, -12n, true],
  ["-12", { bits: 8 }, 244n, false],
  ["0x", { bits: 8 }, 0n, false],
  ["0b11", { bits: 8 }, 0n, false],
  ["", { bits: 8 }, 0n, false],
  ["9".repeat(100_000), { bits: 16 }, 0xffffn, false],
  [`${"0".repeat(100_000)}7`, { bits: 16 }, 7n, true],
])("scanNumber %#", (text, options, value, isExact) => {
  expect(scanNumber(text, options)).toEqual({ value, isExact });
});

test.each([
  ["SystemControlInfo/RemasterVersion: 1.4", 1],
  ["SystemControlInfo/RemasterVersion: A1.4", 0],
  ["SystemControlInfo/RemasterVersion: 0x10002", 2],
  ["SystemControlInfo/StackSize: 256KB", 256],
  ["SystemControlInfo/JumpId: -1", 2n ** 64n - 1n],
  ["SystemControlInfo/SaveDataSize: 1.5MB", 0x100000],
  ["SystemControlInfo/SaveDataSize: 0x40K", 0],
  ["SystemControlInfo/SaveDataSize: 65536KiB", 0x10000],
  ["SystemControlInfo/AppType: Game", "Application"],
  ["AccessControlInfo/ResourceLimitCategory: 0x00", "Application"],
  ["AccessControlInfo/MaxCpu: 0x19E", 0x9e],
  ["AccessControlInfo/ReleaseKernelMinor: 039", 3],
  ["AccessControlInfo/IdealProcessor: 5", 1],
  ["AccessControlInfo/AffinityMask: 15", 3],
  ["AccessControlInfo/HandleTableSize: 0x10200", 0x200],
  ["AccessControlInfo/Priority: 244", -12],
  ["AccessControlInfo/FirmwareVersion: 2.0", 2],
  ["TitleInfo/UniqueId: 0004000007654A00", 0xfac],
  ["TitleInfo/UniqueId: 0x10ff3a1", 0xff3a1],
  ["TitleInfo/Version: 0x10", 0],
  ["TitleInfo/Version: 257", 1],
  ["CardInfo/CryptoType: 0x3", 0],
  ["CardInfo/WritableAddress: 0x4000123", 0x4000000],
])("%j is read as %s, with a warning", (key, used) => {
  const { settings, warnings } = read(key);
  const [, name, given] = /\/(\w+): (.*)/.exec(key);
  expect(onlyValue(settings)).toBe(used);
  expect(warnings).toEqual([
    {
      code: "value-changed",
      message: expect.stringContaining(`app.rsf:2: ${name} ${given} is read as `),
      fields: { file: "app.rsf", line: 2, key: name, given, used },
    },
  ]);
});

test("a warning gives the value, and the likely cause", () => {
  const messageOf = (key) => read(key).warnings[0].message;
  expect(messageOf("AccessControlInfo/MaxCpu: 9E")).toBe(
    "app.rsf:2: MaxCpu 9E is read as 9. Use a number from 0 to 255. If it is hex, write 0x9E.",
  );
  expect(messageOf("AccessControlInfo/Priority: 09")).toMatch(/is read as 0\. .* starts with 0 is octal\.$/);
  expect(messageOf("TitleInfo/Version: 0x10")).toMatch(/is read as 0\. .*, in decimal\.$/);
});

test.each([
  ["AccessControlInfo/Priority: -32", -32, []],
  ["TitleInfo/Version: 0x00", 0, []],
  ["SystemControlInfo/SaveDataSize: 512 KiB", 0x80000, []],
  ["SystemControlInfo/Dependency:\n    gsp: 0x0004013000001c02L", [0x0004013000001c02n], []],
  ["AccessControlInfo/SystemCallAccess:\n    0x0A: true", [0], ["value-changed"]],
  ["AccessControlInfo/SystemCallAccess:\n    A: 1\n    Priority: 16", [1, 16], ["key-as-item"]],
  ["AccessControlInfo/InterruptNumbers: [1, '', 2]", [1, 0, 2], []],
  ["AccessControlInfo/OtherUserSaveDataId2: 0x1b5000", 0x1b5000, ["value-spills"]],
  [
    "AccessControlInfo/MemoryMapping: [1f000000-1f5fffff:ro]",
    [{ start: 0x1f000000, end: 0x1f5fffff }],
    ["value-changed"],
  ],
  ["AccessControlInfo/IORegisterMapping: [1ff00000-1ff7fff]", [{ start: 0x1ff00000, end: 0x1ff7fff }], []],
  ["AccessControlInfo/IORegisterMapping: [1ff01000-1ff00fff]", [{ start: 0x1ff01000 }], ["value-changed"]],
  ["AccessControlInfo/ServiceAccessControl:\n  - a\n   - b", ["a - b"], ["lines-joined"]],
  ["BasicInfo/CompanyCode: é", "é", ["not-ascii"]],
  ["BasicInfo/Title: &name !!str app", "app", ["mark-skipped"]],
  ['BasicInfo/Title: "my\n    app"', "my app", ["lines-joined"]],
  ["BasicInfo/Title: a\n---\nnot an RSF", "a", ["rest-skipped"]],
  [" BasicInfo/Title: a\nOption:", "a", ["rest-skipped"]],
  ["BasicInfo:\u2028  Title: a\x85", "a", []],
  ["BasicInfo/$(KEY): a", "a", []],
  ["RomFs/Reject: '*.bak'", ["*.bak"], []],
])("takes %j", (key, value, codes) => {
  const found = read(key, { variables: { KEY: "Title" } });
  expect([onlyValue(found.settings), found.codes]).toEqual([value, codes]);
  expect(validateSettings(found.settings, { lenient: true })).toEqual(found.settings);
});

test.each([
  ["RomFs/RootPath:romfs", ["word-skipped"]],
  ["RomFs/$(LINE)", ["word-skipped"]],
  ["RomFs/$(EMPTY)", []],
  ["RomFs: []", []],
  ["AccessControlInfo/IoAccessControl: none", ["word-skipped"]],
  ["AccessControlInfo/ServiceAccessControl:\n    -APT:U\n    -fs:USER", ["word-skipped"]],
  ["SystemControlInfo/Dependency: 0x0004013000001c02", ["word-skipped"]],
  ["SystemControlInfo/Dependency:\n    - 0x0004013000001c02", ["word-skipped"]],
])("skips %j", (key, codes) => {
  expect(read(key, { variables: { LINE: "RootPath: romfs", EMPTY: "" } })).toMatchObject({ codes });
  expect(read(key).settings).toEqual({});
});

test("a tab counts for the width at which the lines line up", () => {
  expect(read("AccessControlInfo/ServiceAccessControl:\n    - a\n\t- b")).toMatchObject({
    settings: { accessControlInfo: { serviceAccessControl: ["a", "b"] } },
    codes: [],
  });
});

test.each([
  ["TitleInfo/UniqueId: ff3a1", "If it is hex, write 0xff3a1."],
  ["TitleInfo/UniqueId: 0x100000", "UniqueId cannot be"],
  ["TitleInfo/UniqueId: 0FF3E1", "UniqueId cannot be"],
  ["TitleInfo/UniqueId: 12F3E", "UniqueId cannot be"],
  ["AccessControlInfo/Priority: -33", "Priority cannot be -33."],
  ["AccessControlInfo/Priority: 96", "Priority cannot be 96 in an application"],
  [["AccessControlInfo/Priority: -1", "SystemControlInfo/AppType: System"], "Priority cannot be -1 with AppType"],
  ["AccessControlInfo/IdealProcessor: 2", "IdealProcessor cannot be"],
  ["AccessControlInfo/SystemCallAccess: [ExitProcess, Break]", "SystemCallAccess cannot hold ExitProcess."],
  ["AccessControlInfo/MemoryType: App", "MemoryType cannot be"],
  ["TitleInfo/Category: Demo\n  DemoIndex: 0", "a Demo needs a DemoIndex"],
  ['BasicInfo/Title: "a\n  CompanyCode: "00"', "app.rsf:2: the quote is not closed"],
])("still refuses %j", (key, message) => {
  expect(() => read(key)).toThrow(message);
});

describe("a wrong value", () => {
  const PARTS = ["ncch", "logo", "program", "accessControl", "card"];
  test.each([
    ["CardInfo/MediaSize: 64MB", ["card"]],
    ["BasicInfo/Logo: Custom", ["ncch", "logo"]],
    ["BasicInfo/ProductCode: ftpd", ["ncch"]],
    ["TitleInfo/TargetCategory: Game", ["ncch", "program"]],
    ["SystemControlInfo/SaveDataSize: 1KB", ["ncch", "program"]],
    ["AccessControlInfo/FileSystemAccess: [Sdmc]", ["ncch", "program"]],
    ["AccessControlInfo/Priority: 100", ["ncch", "program", "accessControl"]],
    [`AccessControlInfo/ServiceAccessControl:${"\n  - a".repeat(35)}`, ["ncch", "program", "accessControl"]],
    ["CommonHeaderKey/Modulus: AQAB", ["ncch", "program", "accessControl"]],
    ["CommonHeaderKey/DP: ?", PARTS],
    ["TitleInfo/DemoIndex: 0", PARTS],
  ])("such as %j is left out only by a build without %j", (key, parts) => {
    for (const part of PARTS) {
      const attempt = () => read(key, { unused: [part] });
      if (!parts.includes(part)) expect(attempt).toThrow(CtrkitError);
      else expect([attempt().settings, attempt().codes]).toEqual([{}, ["unused-value"]]);
    }
  });
});

test("every number of the key table is read leniently", () => {
  for (const [section, keys] of SECTIONS) {
    for (const [property, { type, list }] of keys) {
      if (!type.accepts.startsWith("a number")) continue;
      expect(LENIENT_TYPES.has(`${section}.${property}`), property).toBe(true);
      const text = property === "writableAddress" ? "0x200, or so" : "1, or so";
      const item = list?.label ? "\n    Name:" : list ? "\n  -" : "";
      const { codes } = read(`${rsfName(section)}/${rsfName(property)}:${item} ${text}`);
      expect(codes, property).toEqual(["value-changed"]);
    }
  }
});

test("whatever a lenient reading gives is valid, and as quiet a second time", () => {
  const keys = [...LENIENT_TYPES.keys()].map((key) => key.split("."));
  const text = fc.string({ unit: fc.constantFrom(..."0001789afx-.KM:ré ", "000", "fff", "0x"), maxLength: 10 });
  fc.assert(
    fc.property(fc.constantFrom(...keys), text, ([section, property], value) => {
      const item = SECTIONS.get(section).get(property).list ? "\n  -" : "";
      const { settings } = read(`${rsfName(section)}/${rsfName(property)}:${item} '${value}'`, {
        unused: ["ncch", "card"],
      });
      const onWarning = (warning) => expect.fail(warning);
      expect(validateSettings(settings, { lenient: true, onWarning })).toEqual(settings);
    }),
    { numRuns: 500 },
  );
});

test("errors and warnings say where they are in fields", () => {
  const { warnings } = read("RomFs/RootPath: $(ROMFS)", { lenient: false });
  const fields = { file: "app.rsf", line: 2, key: "RootPath", variable: "ROMFS" };
  expect(warnings).toMatchObject([{ code: "undefined-variable", remedy: "define-variable", fields }]);
  expect(() => read("Option/UseOnSD: maybe")).toThrow(
    expect.objectContaining({
      code: "invalid-input",
      fields: { file: "app.rsf", line: 2, key: "UseOnSD", given: "maybe" },
    }),
  );
  expect(() => read("Option/UseOnSD: [")).toThrow(
    expect.objectContaining({ code: "malformed", fields: { file: "app.rsf", line: 2 } }),
  );
});
