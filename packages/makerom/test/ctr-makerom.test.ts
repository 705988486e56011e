import { referencePage } from "@ctrkit/cli";
import { expect, test } from "vitest";
import { program } from "../src/cli/sdk-program.ts";
import { EXEFS, project, region, ROMFS, splitCci } from "./project.ts";

const RSF = `BasicInfo:
  Title: "A&B<C>"
  CompanyCode: "01"
  ProductCode: CTR-P-ABCD
  MediaSize: 256MB
  Logo: Published
  BackupMemoryType: 128KB
TitleInfo:
  UniqueId: $(ID)
Rom:
  HostRoot: romfs
AccessControlInfo:
  Priority: 7
SystemControlInfo:
  StackSize: 0x2000
`;
const APP = "hello.elf -rsf app.rsf -DID=0x1234";
const sdkProject = (files = {}) => project({ "app.rsf": RSF, ...files });

test("the reference page follows the flag table", async () => {
  await expect(referencePage(program)).toMatchFileSnapshot("../../../docs/reference/ctr_makerom.md");
});

test("a CXI gets the ELF's name and the application template, under the RSF's own values", () => {
  const app = sdkProject({ "romfs/.hidden": "secret" });
  app.ok(APP, "ctr_makerom");
  const cxi = app.read("hello.cxi");
  expect([cxi.readBigUInt64LE(0x108), cxi[0x40f], cxi.readUInt32LE(0x21c)]).toEqual([
    0x0004000000123400n,
    32 + 7,
    0x2000,
  ]);
  expect([cxi.includes("fs:USER"), region(cxi, ROMFS).includes("secret")]).toEqual([true, false]);
});

test("the XML holds the fields, the listing and the compression rate, with text kept as text", () => {
  const app = sdkProject({ "romfs/R&D.txt": "12345" });
  app.ok(`${APP} -j 2`, "ctr_makerom");
  const xml = app.read("hello.xml").toString();
  for (const part of [
    "<Name>A&#38;B&#60;C&#62;</Name>",
    "<UniqueId>0x1234</UniqueId>",
    '<File Path="/R&#38;D.txt" Size="5"/>',
    `<CompressionRate>${(region(app.read("hello.cxi"), EXEFS).readUInt32LE(12) / 0x3000).toFixed(4)}<`,
  ]) {
    expect(xml).toContain(part);
  }
});

test("the XML replaces an earlier one, and no other", () => {
  const app = sdkProject({ "hello.xml": '<?xml version="1.0"?>\n<project/>' });
  app.refuses(APP, /hello.xml: it exists already/, "ctr_makerom");
  for (const id of ["0x1234", "0x1235"]) app.ok(`hello.elf -rsf app.rsf -DID=${id} -info about.xml`, "ctr_makerom");
  expect(app.read("about.xml").toString()).toContain("0x1235");
});

test("-f data writes a CFA, and -f card takes it beside an ELF or a CXI", () => {
  const app = sdkProject();
  app.ok("-rsf app.rsf -DID=0x1234 -f data -info about.xml", "ctr_makerom");
  app.ok(`${APP} -f card -content app.cfa:1`, "ctr_makerom");
  app.ok(APP, "ctr_makerom");
  app.ok("-rsf app.rsf -DID=0x1234 -f card -o parts.cci -content hello.cxi:0 -content app.cfa:1", "ctr_makerom");
  const card = app.read("hello.cci");
  expect([Object.keys(splitCci(card)), card.readUInt32LE(0x104) * 0x200, card[0x18b]]).toEqual([
    ["0", "1"],
    256 * 2 ** 20,
    1,
  ]);
  expect([app.read("parts.cci").equals(card), app.has("about.xml"), app.has("parts.xml")]).toEqual([true, true, true]);
});

test.each([
  ["hello.elf", /-rsf is missing/],
  ["-rsf app.rsf", /program is missing/],
  [`${APP} -f card -content a.cfa:0`, /1 to 7 with an ELF/],
  [`${APP} -f card -content a.cfa:8`, /index 8/],
  [`${APP} -f data`, /without a program/],
  [`${APP} -info app.rsf`, /also an input/],
  ["hello.elf -rsf app.rsf -DID=0x2ff", /app\.rsf:9: UniqueId/],
])("%s is refused", (line, message) => {
  sdkProject().refuses(line, message, "ctr_makerom");
});
