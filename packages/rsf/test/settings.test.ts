import { expect, test } from "vitest";
import { parse } from "yaml";
import { formatRsf, mergeSettings, parseRsf, romFsFilter, validateSettings } from "../src/index.ts";

test("formats settings as an RSF that is plain YAML", () => {
  const settings = {
    systemControlInfo: {
      saveDataSize: 0x80000,
      dependency: [0x0004013000001c02n, 0x0004013000003802n, 0x0004013000777702n],
    },
    basicInfo: { title: " it's #1", companyCode: "00" },
    accessControlInfo: {
      memoryMapping: [{ start: 0x1f000000, end: 0x1f5fffff, readOnly: true }],
      systemCallAccess: [0x32, 0x3e, 0x40, 0x5a, 0x6d, 0x7d],
      serviceAccessControl: ["gsp::Gpu", ""],
    },
    commonHeaderKey: { exponent: Uint8Array.of(1, 0, 1) },
  };
  const text = formatRsf(settings);
  expect(text).toBe(`BasicInfo:
  Title: ' it''s #1'
  CompanyCode: '00'

AccessControlInfo:
  MemoryMapping:
    - 1f000000-1f5fffff:r
  SystemCallAccess:
    SendSyncRequest: 50
    ControlPerformanceCounter: 62
    SystemCall64: 64
    SetWifiEnabled: 90
    GetDebugThreadParam: 109
    QueryProcessMemory: 125
  ServiceAccessControl:
    - gsp::Gpu
    - ''

SystemControlInfo:
  SaveDataSize: 512KB
  Dependency:
    gsp: 0x0004013000001c02
    act: 0x0004013000003802
    module7777: 0x0004013000777702

CommonHeaderKey:
  Exponent: AQAB
`);
  expect(parse(text).BasicInfo).toEqual({ Title: " it's #1", CompanyCode: "00" });
  expect(parseRsf(text)).toEqual(settings);
});

test("does not write text that would come back as a variable", () => {
  expect(() => formatRsf({ basicInfo: { title: "$(A)" } })).toThrow("Title $(A) cannot be written");
});

test.each([
  [{ titleInfo: { uniqueId: 1.5 } }, "titleInfo.uniqueId cannot be 1.5. Use a number from 0 to 0xfffff."],
  [{ titleInfo: { uniqueId: "1" } }, 'titleInfo.uniqueId cannot be "1".'],
  [{ titleInfo: { uniqueID: 1 } }, "uniqueID is not a key of titleInfo. Did you mean uniqueId?"],
  [{ romfs: {} }, "romfs is not a key of the top level. Did you mean romFs?"],
  [{ option: null }, "option cannot be null. Use an object."],
  [{ option: { useOnSD: "" } }, 'option.useOnSD cannot be "". Use true or false.'],
  [
    { cardInfo: { mediaType: "card2" } },
    'cardInfo.mediaType cannot be "card2". Use Card1 or Card2. Did you mean Card2?',
  ],
  [{ romFs: { reject: "*.bak" } }, "romFs.reject cannot be *.bak. Use an array."],
  [
    { accessControlInfo: { memoryMapping: [{ start: 1 }] } },
    "accessControlInfo.memoryMapping cannot hold this object.",
  ],
  [{ systemControlInfo: { dependency: Array(49).fill(1n) } }, "systemControlInfo.dependency has more than 48 items"],
  [{ basicInfo: { productCode: "ftpd" } }, "ProductCode cannot be ftpd."],
])("settings in code are refused like parsed ones: %#", (settings, message) => {
  expect(() => validateSettings(settings)).toThrow(`settings: ${message}`);
});

test("settings in code are cut like parsed ones, in a copy", () => {
  const warnings = [];
  const settings = { titleInfo: { uniqueId: 0x70ff3a1 }, romFs: { rootPath: "" } };
  expect(validateSettings(settings, { onWarning: ({ message }) => warnings.push(message) })).toEqual({
    titleInfo: { uniqueId: 0xff3a1 },
  });
  expect(warnings).toEqual([expect.stringContaining("is cut to 0xff3a1")]);
  expect(settings.titleInfo.uniqueId).toBe(0x70ff3a1);
});

test("merges key by key, and replaces what belongs together", () => {
  const base = {
    basicInfo: { title: "base", logo: "Homebrew" },
    romFs: { reject: ["a"] },
    titleInfo: { category: "Base", uniqueId: 1 },
    commonHeaderKey: { d: Uint8Array.of(1), signature: Uint8Array.of(2) },
  };
  const untouched = structuredClone(base);
  const override = {
    basicInfo: { title: "new", logo: undefined },
    romFs: { reject: ["b"] },
    titleInfo: { categoryFlags: ["System"] },
    commonHeaderKey: { p: Uint8Array.of(3) },
  };
  expect(mergeSettings(base, override)).toStrictEqual({
    basicInfo: { title: "new", logo: "Homebrew" },
    romFs: { reject: ["b"] },
    titleInfo: { uniqueId: 1, categoryFlags: ["System"] },
    commonHeaderKey: { p: Uint8Array.of(3) },
  });
  expect(base).toEqual(untouched);
});

test.each([
  ["/a.bak", false],
  ["/deep/a.bak", false],
  ["/a.bak.txt", true],
  ["/A.BAK", true],
  ["/tmp1", false],
  ["/tmp12", true],
  ["/gfx/source", false],
  ["/other/gfx/source", true],
  ["/top", false],
  ["/deep/top", true],
  ["/.git", false],
  ["/.keep", true],
  ["/cafe\u0301", false],
])("the RomFS filter takes %s: %s", (path, isKept) => {
  const reject = ["*.bak", "tmp?", "gfx/source/", "./top", "caf\xe9"];
  const filter = romFsFilter({ romFs: { reject, defaultReject: [".*"], include: [".keep"] } });
  expect(filter(path, path.split("/").at(-1))).toBe(isKept);
});

test("only ctr_makerom leaves dotted names out by default", () => {
  expect(romFsFilter(parseRsf(""))("/.a", ".a")).toBe(true);
  expect(romFsFilter(parseRsf("", { dialect: "ctr_makerom" }))("/.a", ".a")).toBe(false);
});
