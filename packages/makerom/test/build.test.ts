import { referencePage } from "@ctrkit/cli";
import { readAll } from "@ctrkit/core";
import { readFolder } from "@ctrkit/core/node";
import { buildRomFs } from "@ctrkit/romfs";
import { mkdirSync, utimesSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { noise } from "../../../test/support.ts";
import { contentFile } from "../src/cli/flag-values.ts";
import { program } from "../src/cli/program.ts";
import { makerom } from "../src/node/index.ts";
import {
  EXEFS,
  HELLO,
  LOGO,
  madeUpLogo,
  project,
  region,
  ROMFS,
  sha256,
  splitCci,
  splitCia,
  TITLE_ID,
} from "./project.ts";

test("the reference page follows the flag tables", async () => {
  await expect(referencePage(program)).toMatchFileSnapshot("../../../docs/reference/makerom.md");
});

test.each(["-help", "-exthelp", "--help", "--version"])("%s answers", (flag) => {
  expect(project().ok(flag).stdout).toMatch(
    flag === "--version" ? /^makerom \d+\.\d+\.\d+\n$/ : /makerom verify[^]*-ccitocia FILE/,
  );
});

describe("a CIA from an ELF", () => {
  test("gets the RSF's name, right hashes, and one warning about the console", () => {
    const app = project();
    const { stdout, stderr } = app.ok(`-f cia -target t ${HELLO}`);
    expect(stdout).toBe("");
    expect(stderr).toMatch(/^warning: This will run in an emulator.*makerom setup.*\n$/);
    const { contents, tmd, meta } = splitCia(app.read("hello.cia"));
    expect(tmd.toString("hex", 0x18c, 0x194)).toBe(TITLE_ID);
    expect(contents.map(({ hash }) => hash)).toEqual([sha256(contents[0].data)]);
    expect(meta.subarray(0x400)).toEqual(app.read("icon.icn"));
  });

  test("is the same for equal inputs, from the command and from code", async () => {
    const app = project();
    app.ok(`-f cia -o a.cia ${HELLO} -j 1 -ver 3110`);
    utimesSync(app.path("hello.elf"), 1, 1);
    const [rsf, elf, icon] = ["hello.rsf", "hello.elf", "icon.icn"].map(app.path);
    const settings = { romFs: { rootPath: app.path("romfs") } };
    await makerom({
      format: "cia",
      output: app.path("b.cia"),
      rsf,
      elf,
      icon,
      settings,
      version: 3110,
      home: app.folder,
      keys: app.folder,
    });
    expect(app.read("b.cia").equals(app.read("a.cia"))).toBe(true);
  });

  test("takes its logo in the header's region, or in the ExeFS", () => {
    const app = project();
    app.ok(`${HELLO} -logo logo.bin`);
    expect(region(app.read("hello.cxi"), LOGO)).toEqual(madeUpLogo());
    app.ok(`-o old.cxi ${HELLO} -logo hello.cxi -exefslogo`);
    expect(region(app.read("old.cxi"), LOGO).length).toBe(0);
    expect(region(app.read("old.cxi"), EXEFS).subarray(-0x2000)).toEqual(madeUpLogo());
  });

  test("stores code that does not shrink plain, and says so in the exheader", () => {
    const app = project({ "code.bin": noise(0x3000) });
    app.ok(HELLO);
    app.write("exheader.bin", app.read("hello.cxi").subarray(0x200, 0x600));
    app.ok("-o plain.cxi -rsf hello.rsf -code code.bin -exheader exheader.bin");
    expect([app.read("hello.cxi")[0x20d] & 1, app.read("plain.cxi")[0x20d] & 1]).toEqual([1, 0]);
    expect(region(app.read("plain.cxi"), EXEFS).subarray(0x200)).toEqual(app.read("code.bin"));
  });

  test("takes a RomFS as a folder, an image or a bare level 3", () => {
    const app = project();
    app.ok(HELLO);
    const image = region(app.read("hello.cxi"), ROMFS);
    app.write("image.bin", image);
    app.write("bare.bin", image.subarray(0x1000, 0x1000 + image.readUInt32LE(0x44)));
    for (const romfs of ["romfs", "image.bin", "bare.bin"]) {
      app.ok(`-o again.cxi ${HELLO} -romfs ${romfs}`);
      expect(app.read("again.cxi").equals(app.read("hello.cxi"))).toBe(true);
    }
  });
});

test("thousands of small files, which are read only once, give the same RomFS as the library builds", async () => {
  const app = project(Object.fromEntries(Array.from({ length: 4200 }, (_, i) => [`romfs/many/${i}`, noise(i, i)])));
  const before = app.tree();
  app.ok(HELLO);
  const expected = await readAll(await buildRomFs((await readFolder(app.path("romfs"))).files));
  expect(region(app.read("hello.cxi"), ROMFS).equals(expected)).toBe(true);
  expect(app.tree()).toEqual([...before, "hello.cxi"].sort());
});

describe("where makerom 0.19 is wrong", () => {
  test.each([
    ["-minor 3", (2 << 10) | (3 << 4)],
    ["-ver 1234", 1234],
    ["-dver 77", 77 << 4],
    ["-major 5", 5 << 10],
    ["-dver 9 -micro 1", (9 << 4) | 1],
    ["-major 1 -minor 08 -micro 010", (1 << 10) | 8],
  ])("%s gives the version %d", (flags, version) => {
    const app = project();
    app.replace("hello.rsf", "SystemControlInfo:", "$&\n  RemasterVersion: 2");
    app.ok(`-f cia ${HELLO} ${flags}`);
    const cia = splitCia(app.read("hello.cia"));
    expect([cia.version, cia.ticket.readUInt16BE(0x1e6)]).toEqual([version, version]);
  });

  test("a content needs no id, and its path may hold colons", () => {
    expect(["a.cfa:1", "C:\\a:b.cfa:0x10:7"].map(contentFile)).toEqual([
      { path: "a.cfa", index: 1 },
      { path: "C:\\a:b.cfa", index: 16, id: 7 },
    ]);
  });

  test("a CIA holds contents 0 and 2 without 1", () => {
    const app = project();
    app.cfa("child.cfa", "Child");
    app.ok(`-f cia ${HELLO} -content child.cfa:2`);
    expect(splitCia(app.read("hello.cia")).contents.map(({ index }) => index)).toEqual([0, 2]);
    expect(app.read("hello.cia")[0x20]).toBe(0b10100000);
  });

  test("-ccitocia takes a second partition and a foreign signature, and sets the SD flag", () => {
    const app = project();
    app.replace("hello.rsf", "UseOnSD: true", "UseOnSD: false");
    app.cfa("manual.cfa");
    app.ok(`-f cci ${HELLO} -i manual.cfa:1`);
    const card = app.read("hello.cci");
    for (const signature of [0, 0x4000, 0x4600]) card.set(noise(0x100), signature);
    app.write("hello.cci", card);
    app.ok("-ccitocia hello.cci");
    const { contents } = splitCia(app.read("hello.cia"));
    expect([card[0x420d] & 2, contents[0].data[0x20d] & 2]).toEqual([0, 2]);
    expect(contents[1].data).toEqual(splitCci(card)[1]);
  });

  test("RomFS names are stored as UTF-16, and Reject applies", () => {
    const app = project({ "romfs/日本語é.txt": "kept", "romfs/old.bak": "dropped" });
    app.replace("hello.rsf", "RomFs:", '$&\n  Reject:\n    - "*.ba?"');
    app.ok(HELLO);
    const romfs = region(app.read("hello.cxi"), ROMFS);
    expect(romfs.includes(Buffer.concat([Buffer.of(16, 0, 0, 0), Buffer.from("日本語é.txt", "utf16le")]))).toBe(true);
    expect(romfs.includes("dropped")).toBe(false);
  });

  test.each([["0xFF3E1", "ff3e1", /hello\.rsf:\d+: UniqueId/]])("%s as %s is refused", (from, to, message) => {
    const app = project();
    app.replace("hello.rsf", from, to);
    app.refuses(HELLO, message);
  });

  test("an RSF of version 0.13 builds the same, with a warning", () => {
    const app = project();
    app.ok(`-o new.cxi ${HELLO}`);
    app.replace("hello.rsf", "RomFs:\n  RootPath", "ExeFs:\n  Text:\n    - .text\nRom:\n  HostRoot");
    expect(app.ok(HELLO).stderr).toMatch(/warning: hello\.rsf:\d+: .*ExeFs/);
    expect(app.read("hello.cxi").equals(app.read("new.cxi"))).toBe(true);
  });
});

test.each([
  [/ {2}Logo: .*/, "", /no logo, so a console will not start it/],
  ["- hid:USER", "- dsp::DSP", /DSP's memory is not mapped/],
  ["RootPath: romfs", "RootPath: $(ASSETS)", /ASSETS/],
  ["0xFF3E1", "0x10FF3E1", /UniqueId/],
  ["UseOnSD: true", "UseOnSD: false", /lacks the SD flag/],
])("a mistake that would fail on a console builds with a warning: %s", (from, to, warning) => {
  const app = project();
  app.replace("hello.rsf", from, to);
  const lines = app.ok(`-f cia ${HELLO}`).stderr.split("\n");
  expect(lines.filter((line) => line.startsWith("warning:") && warning.test(line))).toHaveLength(1);
});

test.each([
  ["-elf hello.elf", /-rsf is missing/],
  [`${HELLO} -elff x`, /Did you mean -elf\?/],
  [`${HELLO} -minor 64`, /0 to 63/],
  [`${HELLO} -dver 1 -major 1`, /-dver and -major contradict/],
  [`${HELLO} -code logo.bin`, /Both -elf and -code/],
  [`${HELLO} -desc app:99`, /no template .* app:7/],
  [`${HELLO} -romfs logo.bin`, /logo\.bin: .*RomFS/],
  [`${HELLO} -i a.cfa:1`, /-content needs a container/],
  [`${HELLO} -f cia -i logo.bin:1`, /logo\.bin: .*NCCH/],
  [`${HELLO} -f cia -i a:1 -i b:1`, /Two contents have the index 1/],
  [`${HELLO} -o hello.elf`, /output is also an input/],
  ["-rsf hello.rsf -elf icon.icn", /icon\.icn: This is not an ELF/],
  ["-rsf hello.rsf -code logo.bin", /-code needs -exheader/],
  ["-rsf hello.rsf -f cia", /Application needs a program/],
  ["-srl logo.bin", /neither an NCCH nor a DSi title/],
  ["verfy a.cia", /Did you mean verify\?/],
])("%s is refused", (line, message) => {
  project().refuses(line, message);
});

describe("containers", () => {
  test("2,100 DLC contents get rights in three groups of the ticket", async () => {
    const app = project();
    app.cfa("item.cfa", "Application", "AddOnContents");
    const contents = Array.from({ length: 2100 }, (_, index) => ({ path: app.path("item.cfa"), index }));
    await makerom({
      format: "cia",
      output: app.path("dlc.cia"),
      dlc: true,
      contents,
      home: app.folder,
      keys: app.folder,
    });
    const { ticket, contents: stored } = splitCia(app.read("dlc.cia"));
    const groups = [0, 1, 2].map((i) =>
      ticket
        .subarray(0x2cc + i * 0x84)
        .subarray(0, 0x84)
        .toString("hex"),
    );
    expect(groups).toEqual([
      `00000000${"ff".repeat(128)}`,
      `00000400${"ff".repeat(128)}`,
      `00000800${"ff".repeat(6)}0f${"00".repeat(121)}`,
    ]);
    expect(stored.map(({ type }) => type)).toEqual([0, ...Array(2099).fill(0x4000)]);
    expect(new Set(stored.map(({ id }) => id)).size).toBe(2100);
  });

  test("-cverinfo names the update's version in the card info and in the partition's id", () => {
    const app = project();
    app.cfa("update.cfa", "SystemUpdate");
    app.ok("-f cia -o cver.cia -rsf data.rsf -DCATEGORY=AutoUpdateContents -ver 0x1234");
    app.write("cver.tmd", splitCia(app.read("cver.cia")).tmd);
    for (const cver of ["cver.cia:cia", "cver.tmd:tmd"]) {
      app.ok(`-f cci ${HELLO} -i update.cfa:7 -cverinfo ${cver}`);
      const card = app.read("hello.cci");
      expect(card.toString("hex", 0x320, 0x32a)).toBe("00e1f30fdb0004003412");
      expect(splitCci(card)[7].readBigUInt64LE(0x108)).toBe(0x123400000ff3e100n);
    }
  });
});

describe("setup", () => {
  /** A CIA with a logo, and with a chain that is not ours. */
  function donor(app, name, seed) {
    app.write("logo.bin", madeUpLogo(seed));
    app.ok(`-f cia -o ${name} ${HELLO} -logo logo.bin -exefslogo`);
    const cia = app.read(name);
    cia.set(noise(0x200, seed), 0x2044);
    app.write(name, cia);
    return splitCia(cia).chain;
  }

  test("later builds have the logo and the chain, and name the test chain only with -v", () => {
    const app = project();
    const chain = donor(app, "donor.cia", "a");
    const options = { env: { MAKEROM_HOME: app.path("store") } };
    expect(app.ok("setup donor.cia", "makerom", options).stdout).toMatch(/logo in .*store[^]*chain in .*store/);
    expect(app.ok(`-f cia ${HELLO}`, "makerom", options).stderr).toBe("");
    expect(app.ok(`-f cia -v ${HELLO}`, "makerom", options).stderr).toMatch(
      /^note: The Homebrew logo is not stored, so the custom-\w+ logo is used.*\n$/,
    );
    const built = splitCia(app.read("hello.cia"));
    expect([built.chain, region(built.contents[0].data, LOGO)]).toEqual([chain, madeUpLogo("a")]);
    expect(app.has(".3ds")).toBe(false);
  });

  test("the stored files of version 0.1 are read from ~/.3ds, and a damaged one is named", () => {
    const app = project();
    const chain = donor(app, "donor.cia", "a");
    const name = `.3ds/logo-custom-${sha256(madeUpLogo()).toString("hex", 0, 4)}.bin`;
    mkdirSync(app.path(".3ds"));
    app.write(name, madeUpLogo());
    app.write(".3ds/certchain.bin", chain);
    app.ok(`-f cia ${HELLO}`);
    const built = splitCia(app.read("hello.cia"));
    expect([built.chain, region(built.contents[0].data, LOGO)]).toEqual([chain, madeUpLogo()]);
    app.write(name, madeUpLogo("altered"));
    app.refuses(`-f cia ${HELLO}`, /logo-custom-\w+\.bin: this stored file is damaged/);
  });

  test("a CIA with nothing to give is refused, and nothing is stored", () => {
    const app = project();
    donor(app, "donor.cia", "a");
    app.ok(`-f cia ${HELLO}`);
    app.refuses("setup donor.cia hello.cia", /hello\.cia: It has no logo/);
  });
});
