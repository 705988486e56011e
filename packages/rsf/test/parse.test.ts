import { CtrkitError } from "@ctrkit/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { mutationCount } from "../../../test/mutations.ts";
import { parseDesc, parseRsf } from "../src/index.ts";

const RSF = `BasicInfo:
  Title   : "My $(NAME)" # cut to 8
  CompanyCode: "00"
  Logo: homebrew

RomFs:
  RootPath: assets/romfs
  Reject:
    - "*.bak"

TitleInfo:
  UniqueId: 0xFF3A1

AccessControlInfo:
  ReleaseKernelMinor: "033"
  SystemMode: dev2
  EnableL2Cache: TRUE
  InterruptNumbers:
  IORegisterMapping:
    - 0x1FF00000 - 0x1FF7FFFF
    - 1ec63000
  MemoryMapping:
    - 1f000000-1f5fffff:r
  SystemCallAccess:
    ExitProcess: 3
    ExitProcess: 9
  HandleTableSize: 0x200

SystemControlInfo:
  SaveDataSize: 1M
  Dependency:
    gsp: 0x0004013000001c02L
`;
const SETTINGS = {
  basicInfo: { title: "My app", companyCode: "00", logo: "Homebrew" },
  romFs: { rootPath: "assets/romfs", reject: ["*.bak"] },
  titleInfo: { uniqueId: 0xff3a1 },
  accessControlInfo: {
    releaseKernelMinor: 27,
    systemMode: "80MB",
    enableL2Cache: true,
    ioRegisterMapping: [{ start: 0x1ff00000, end: 0x1ff7ffff }, { start: 0x1ec63000 }],
    memoryMapping: [{ start: 0x1f000000, end: 0x1f5fffff, readOnly: true }],
    systemCallAccess: [3, 9],
    handleTableSize: 0x200,
  },
  systemControlInfo: { saveDataSize: 0x100000, dependency: [0x0004013000001c02n] },
};

function read(input, options = {}, parser = parseRsf) {
  const warnings = [];
  const settings = parser(input, { name: "app.rsf", onWarning: ({ message }) => warnings.push(message), ...options });
  return { settings, warnings };
}

/** `rsf("A/B: c")` is the key B of the section A, on line 2. */
const rsf = (...keys) => keys.map((key) => key.replace("/", ":\n  ")).join("\n");

test.each([
  ["as it is", RSF],
  ["with a BOM and CRLF", Buffer.from(`\ufeff${RSF.replaceAll("\n", "\r\n")}`)],
  ["as a string with a BOM and CR", `\ufeff${RSF.replaceAll("\n", "\r")}`],
  ["as UTF-16", Buffer.from(`\ufeff${RSF}`, "utf16le")],
  ["as big-endian UTF-16", Buffer.from(`\ufeff${RSF}`, "utf16le").swap16()],
  ["with a comment in a code page", Buffer.from(`# Caf\xe9 \x83\x5c\x85\n${RSF}`, "latin1")],
  ["with tabs", RSF.replaceAll("  ", "\t")],
  ["with a tab for every four spaces", RSF.replace(/^ {4}/gm, "\t")],
  ["with one tab among spaces", RSF.replace("  HandleTableSize", "\tHandleTableSize")],
  ["with no-break spaces", RSF.replace(/(?<!My) /g, "\xa0")],
  ["with a Windows path", RSF.replace("assets/romfs", "assets\\romfs")],
  ["with a Windows path in quotes", RSF.replace("assets/romfs", '"assets\\romfs"')],
  ["with an escaped Windows path", RSF.replace("assets/romfs", '"assets\\\\romfs"')],
  ["with a bare wildcard", RSF.replace('"*.bak"', "*.bak")],
  ["with the system mode as a number", RSF.replace("dev2", "3")],
  ["in the older dialect", RSF.replace("RomFs:", "Rom:").replace("RootPath", "HostRoot")],
])("reads an RSF %s", (_, input) => {
  expect(read(input, { variables: { NAME: "app" } })).toEqual({ settings: SETTINGS, warnings: [] });
});

test("an empty file, section or value sets nothing", () => {
  for (const text of ["", "# note", "RomFs:\nOption:\n  UseOnSD:\n", "BasicInfo:\n  Title: ''"]) {
    expect(read(text)).toEqual({ settings: {}, warnings: [] });
  }
});

test("a quoted Windows path may end in a backslash", () => {
  expect(parseRsf(rsf('RomFs/RootPath: "..\\new\\" # note')).romFs.rootPath).toBe("../new/");
});

test("joins repeated sections and lists", () => {
  const text = rsf("RomFs/Reject: [a]", "Option/UseOnSD: true", "Rom/Reject: b", "Option/UseOnSD: true");
  expect(read(text)).toEqual({ settings: { romFs: { reject: ["a", "b"] }, option: { useOnSD: true } }, warnings: [] });
});

test("replaces variables once, and as text", () => {
  const variables = new Map([
    ["A", "$(B) # $& x: y"],
    ["B", "no"],
    ["__proto__", "!"],
  ]);
  expect(parseRsf(rsf("BasicInfo/Title: $(A)$(__proto__)"), { variables }).basicInfo.title).toBe("$(B) # $& x: y!");
});

test.each([
  [
    "TitleInfo/UniqueId: 0x027620D37BB",
    { titleInfo: { uniqueId: 0xd37bb } },
    "is wider than 24 bits and is cut to 0xd37bb",
  ],
  ["AccessControlInfo/AffinityMask: 15", { accessControlInfo: { affinityMask: 3 } }, "is cut to 3"],
  ["TitleInfo/Version: 0x10", { titleInfo: { version: 16 } }, "as 0 by makerom 0.19"],
  ["RomFs/RootPath: $(ROMFS)", {}, "$(ROMFS) is not defined, so no folder becomes the RomFS."],
  ["BasicInfo/Title: a$(constructor)", { basicInfo: { title: "a" } }, "$(constructor) is not defined"],
  ["Option/PageSize: 0x1000", {}, "PageSize has no effect"],
  ["RomFs/File: ['*.bin']", {}, "File has no effect"],
  ["\nExeFs:\n  Text: [.init]", {}, "ExeFs has no effect"],
  ["\nPlainRegion:", {}, "PlainRegion has no effect"],
])("accepts %j with a warning", (key, settings, warning) => {
  expect(read(rsf(key))).toEqual({ settings, warnings: [expect.stringContaining(warning)] });
  expect(read(rsf(key)).warnings[0]).toMatch(/^app\.rsf:2: /);
});

test("the last switch wins, with a warning", () => {
  expect(read(rsf("Option/UseOnSD: true", "Option/UseOnSD: false"))).toEqual({
    settings: { option: { useOnSD: false } },
    warnings: ["app.rsf:4: UseOnSD already has another value, on line 2. This one counts."],
  });
});

test("the last byte of a title id is never octal", () => {
  expect(parseRsf(rsf("TitleInfo/Version: 010")).titleInfo.version).toBe(10);
});

test.each([
  ["AccessControlInfo/SystemModeExt: 128MB", "2: SystemModeExt cannot be 128MB. Use Legacy, 124MB or 178MB."],
  [
    "TitleInfo/UniqueId: ff3a1",
    "2: UniqueId cannot be ff3a1. Use a number from 0 to 0xfffff. If it is hex, write 0xff3a1.",
  ],
  ["TitleInfo/UniqueId: 0x100000", "2: UniqueId cannot be 0x100000."],
  ["AccessControlInfo/Priority: 08", "A number that starts with 0 is octal."],
  ["AccessControlInfo/Priority: -1", "2: Priority cannot be -1."],
  ["AccessControlInfo/Priority: 96", "2: Priority cannot be 96 in an application"],
  [
    "AccessControlInfo/HandelTableSize: 1",
    "2: HandelTableSize is not a key of AccessControlInfo. Did you mean HandleTableSize?",
  ],
  ["BasicInfo/UniqueId: 1", "2: UniqueId is not a key of BasicInfo. Put it under TitleInfo, indented."],
  ["BasicInfo/Option:", "It is a section, so do not indent it."],
  ["BasicInfo/constructor: 1", "2: constructor is not a key of BasicInfo. Use Title, CompanyCode,"],
  ["Romfs/RootPath: a", "1: Romfs is not a section. Did you mean RomFs?"],
  ["BasicInfo/Logo: Licenced", "Did you mean Licensed?"],
  ["BasicInfo/Title: [a]", "2: Title takes one value"],
  ["BasicInfo/Title: $(A", '2: Title has a "$(" without'],
  ["BasicInfo/Title: a\n  Title: b", "3: Title already has another value, on line 2. Remove one."],
  ["BasicInfo/CompanyCode: 0", "2: CompanyCode cannot be 0. Use 2 ASCII characters."],
  [
    "BasicInfo/ProductCode: ftpd",
    '2: ProductCode cannot be ftpd. Use the form CTR-P-ABCD, or add "FreeProductCode: true"',
  ],
  ['Option/UseOnSD: "\\e[2J"', "2: UseOnSD cannot be \\u{1b}[2J. Use true or false."],
  ["SystemControlInfo/SaveDataSize: 100KB", "Use a multiple of 64KB"],
  ["SystemControlInfo/Dependency:\n    gsp: 1\n    StackSize: 2", "4: StackSize is indented as an item of Dependency."],
  [
    "AccessControlInfo/ServiceAccessControl:\n  - a\n  - hid:USERLAND",
    "4: ServiceAccessControl cannot hold hid:USERLAND.",
  ],
  [`AccessControlInfo/ServiceAccessControl:${"\n  - a".repeat(35)}`, "37: ServiceAccessControl has more than 34 items"],
  ["AccessControlInfo/MemoryMapping: [1f000000-1f600000]", "2: MemoryMapping cannot hold 1f000000-1f600000."],
  ["AccessControlInfo/MemoryMapping: [1f001000-1f000fff]", "2: MemoryMapping cannot hold"],
  [
    "AccessControlInfo/UseExtSaveData: true\n  AccessibleSaveDataIds: [1]",
    "3: AccessibleSaveDataIds takes the place of",
  ],
  ["TitleInfo/Category: Demo", "2: a Demo needs a DemoIndex"],
  ["TitleInfo/Category: Base\n  CategoryFlags: [System]", "3: Category and CategoryFlags are both given."],
  ["CommonHeaderKey/Modulus: AQAB", "2: Modulus cannot be AQAB. Use 256 bytes in Base64."],
  ["CommonHeaderKey/P: AQAB", "2: CommonHeaderKey is not whole."],
  ["just some text", '1: "just some text" does not belong here.'],
])("refuses %j", (key, message) => {
  expect(() => read(rsf(key))).toThrow(/^\d/.test(message) ? `app.rsf:${message}` : message);
});

test("refuses what is no RSF, or cannot be trusted", () => {
  expect(() => read(Buffer.from(rsf("RomFs/RootPath: caf\xe9"), "latin1"))).toThrow(
    /app.rsf:2: .* Save the file as UTF-8/,
  );
  expect(() => read(Uint8Array.of(0x7f, 0x45, 0x4c, 0x46, 1, 1, 0))).toThrow("this is not text");
  expect(() => read("#".repeat(2 ** 20 + 1))).toThrow("larger than 1 MiB");
  const variables = { A: "a".repeat(30_000) };
  expect(() => read(rsf(`BasicInfo/Title: ${"$(A)".repeat(100_000)}`), { variables })).toThrow(
    "variables add more than",
  );
});

test("a damaged RSF gives settings or our own error", () => {
  const edit = fc.tuple(
    fc.nat(RSF.length),
    fc.nat(6),
    fc.string({ unit: fc.constantFrom(..."\n\t :-#'\"\\[]{},|$()0x"), maxLength: 4 }),
  );
  fc.assert(
    fc.property(fc.array(edit, { maxLength: 4 }), (edits) => {
      const text = edits.reduce((all, [at, cut, added]) => all.slice(0, at) + added + all.slice(at + cut), RSF);
      for (const parser of [parseRsf, parseDesc, (input, options) => parseRsf(input, { ...options, lenient: true })]) {
        try {
          expect(parser(text, { name: "a" })).toBeTypeOf("object");
        } catch (error) {
          expect(error).toBeInstanceOf(CtrkitError);
          expect(error.message).toMatch(/^a:\d+: [^\n]+$/);
        }
      }
    }),
    { numRuns: mutationCount(700) },
  );
});

describe("the ctr_makerom dialect", () => {
  const sdk = (...keys) => read(rsf(...keys), { dialect: "ctr_makerom" });

  test("maps to the same settings", () => {
    const { settings, warnings } = sdk(
      "BasicInfo/Logo: Published\n  MediaSize: 2GB\n  BackupMemoryType: 512KB",
      "TitleInfo/Category: DlpChild\n  ChildIndex: 2\n  UniqueId: 0x300",
      "Rom/HostRoot: data\n  Reject: ['*.psd']",
      "AccessControlInfo/Priority: 31\n  UseExtSaveData: true\n  ExtSaveDataNumber: 0xfffff",
    );
    expect(warnings).toEqual([]);
    expect(settings).toEqual({
      basicInfo: { logo: "Distributed" },
      cardInfo: { mediaSize: "2GB" },
      titleInfo: { category: "DlpChild", childIndex: 2, uniqueId: 0x300 },
      romFs: { rootPath: "data", reject: ["*.psd"], defaultReject: [".*"] },
      accessControlInfo: { priority: 31, useExtSaveData: true, extSaveDataId: 0xfffffn },
      systemControlInfo: { saveDataSize: 0x80000 },
    });
  });

  test("has no extra data when UseExtSaveData is false", () => {
    const { settings } = sdk("AccessControlInfo/UseExtSaveData: false\n  ExtSaveDataNumber: 5");
    expect(settings.accessControlInfo).toEqual({ useExtSaveData: false });
  });

  test.each(["0xff000", "0xff3ff"])("warns of the prototype id %s", (id) => {
    expect(sdk(`TitleInfo/UniqueId: ${id}`).warnings).toEqual([expect.stringContaining("prototypes")]);
  });

  test.each([
    "BasicInfo/Title: NineChars",
    "BasicInfo/Title: é",
    "BasicInfo/MediaSize: 4GB",
    "BasicInfo/Logo: Homebrew",
    "BasicInfo/BackupMemoryType: 64KB",
    "TitleInfo/Category: Base",
    "TitleInfo/UniqueId: 0x2ff",
    "TitleInfo/UniqueId: 0xf8000",
    "TitleInfo/UniqueId: 0xff400",
    "AccessControlInfo/Priority: 32",
    "AccessControlInfo/ExtSaveDataNumber: 0x100000",
    "SystemControlInfo/StackSize: 5000",
  ])("refuses %s", (key) => {
    expect(() => sdk(key)).toThrow(`app.rsf:2: ${key.split("/")[1].replace(":", " cannot be")}. Use `);
  });
});

test("a DESC file's defaults override its limits", () => {
  const part = (byte, size) =>
    Buffer.alloc(size, byte)
      .toString("base64")
      .replace(/.{1,60}/g, "\n    $&");
  const desc = `AccessControlInfo:
  AutoGen: true
  ProgramId: 0x00040000ffffff00L
  Priority: 24
  IdealProcessor: 1
  EnableSystemCalls:
    ExitProcess: 3
  IoAccessControl: [UseDirectSdmc, UseCardSpi]
  Descriptor: |${part(1, 0x200)}
  Signature: |${part(2, 0x100)}
CommonHeaderKey:
  D: |${part(3, 0x100)}
  Modulus: |${part(4, 0x100)}
DefaultSpec:
  AccessControlInfo:
    FirmwareVersion: 2
    Priority: 16
  PlainRegion: [.module_id]
  Rom:
    File: ["*"]
`;
  const filled = (byte, size) => new Uint8Array(size).fill(byte);
  expect(read(desc, {}, parseDesc)).toEqual({
    warnings: [],
    settings: {
      accessControlInfo: {
        priority: 16,
        idealProcessor: 0,
        coreVersion: 2,
        systemCallAccess: [3],
        ioAccessControl: ["UseCardSpi"],
      },
      commonHeaderKey: {
        descriptor: filled(1, 0x200),
        signature: filled(2, 0x100),
        d: filled(3, 0x100),
        modulus: filled(4, 0x100),
      },
    },
  });
});
