import { buildCci } from "@ctrkit/cci";
import { buildCia, openCia } from "@ctrkit/cia";
import { bytesSource, readAll } from "@ctrkit/core";
import { buildExeFs, compressCode } from "@ctrkit/exefs";
import { buildNcch, openNcch } from "@ctrkit/ncch";
import { buildRomFs } from "@ctrkit/romfs";
import { memoryDrive } from "@ctrkit/script-host";
import { describe, expect, test } from "vitest";
import { noise } from "../../../test/support.ts";
import { contents, firm, run, tree } from "./support.ts";

const TITLE_ID = 0x000400000ff3ff00n;
const CODE = Buffer.from("some code, and more code. ".repeat(200));
const LEVEL = Buffer.from(noise(5000));
/** Made up: any keys do when one program both encrypts and decrypts. */
const keys = { aes: new Map(["slot0x2CKeyX", "slot0x3DKeyX", "common0"].map((name) => [name, noise(16, name)])) };

const exheader = Buffer.alloc(0x800);
exheader[0xd] = 1; // The code is packed.
exheader.writeBigUInt64LE(TITLE_ID, 0x200);
const parts = {
  header: { titleId: TITLE_ID },
  exheader: bytesSource(exheader),
  exefs: await buildExeFs([{ path: ".code", data: bytesSource(compressCode(CODE)!) }]),
  romfs: await buildRomFs([{ path: "/Maps/1.bin", data: bytesSource(LEVEL) }]),
};
const cxi = await buildNcch(parts);
const manual = await buildNcch({ header: { titleId: TITLE_ID }, romfs: parts.romfs });
const title = {
  contents: [
    { index: 0, id: 0x2a, data: cxi },
    { index: 1, id: 0x2b, data: manual },
  ],
};
const files = {
  "a.cxi": await readAll(cxi),
  "a.3ds": await readAll(await buildCci(title)),
  "a.cia": await readAll(await buildCia({ ...title, deviceId: 7 })),
};
const NAMES = Object.keys(files) as (keyof typeof files)[];
const PROGRAM = { "a.cxi": "G:", "a.3ds": "G:/content0.game", "a.cia": "G:/0000.0000002A" };

describe("imgmount", () => {
  test.each([
    ["a.cxi", "ncch.bin extheader.bin exefs.bin exefs romfs.bin romfs"],
    ["a.3ds", "ncsd.bin cardinfo.bin devinfo.bin content0.game.app content0.game content1.manual.app content1.manual"],
    [
      "a.cia",
      "header.bin cert.bin ticket.bin tmd.bin tmdchunks.bin 0000.0000002A.app 0000.0000002A 0001.0000002B.app 0001.0000002B",
    ],
  ])("shows %s under the console's names", async (name, listing) => {
    const { shown } = await run(`imgmount 0:/${name}\nfor G: *\necho $[FORPATH]\nnext`, { files });
    expect(shown.join(" ").replaceAll("G:/", "")).toBe(listing);
  });

  test.each(NAMES)("gives the files of %s, read-only and until it is unmounted", async (name) => {
    const romfs = `${PROGRAM[name]}/ROMFS`;
    const script = `imgmount 0:/${name}\ncp ${romfs} 0:/out\nnot rm ${romfs}\nnot fset ${romfs}/maps/1.bin 00\nimgumount\nnot exist ${romfs}`;
    const { ok, sd } = await run(script, { files });
    expect([ok, tree(sd, "out/")]).toEqual([true, { "out/Maps/1.bin": LEVEL.toString("latin1") }]);
  });

  test("takes a bare RomFS, but not one inside the mounted image", async () => {
    const script =
      "imgmount 0:/a.cxi\ncp G:/romfs.bin 9:/r\nnot imgmount G:/romfs.bin\nimgmount 9:/r\nexist G:/maps/1.bin";
    expect((await run(script, { files })).ok).toBe(true);
  });

  test("takes folders for other images", async () => {
    const images = [
      { path: "0:/*nand*.bin", letter: "8", contents: memoryDrive({ twl: "" }) },
      { path: "1:/dbs/ticket.db", contents: memoryDrive() },
    ];
    const script =
      "imgmount 0:/my_NAND_00.bin\nexist 8:/twl\nnot isdir 7:\nimgmount 1:/dbs/ticket.db\nnot isdir 8:\ndumptxt T:/new a";
    expect(await run(script, { images, answers: [1] })).toMatchObject({
      ok: true,
      asked: [expect.stringContaining("SysNAND")],
    });
    expect(tree(images[1]!.contents)).toEqual({ new: "a\n" });
  });
});

test.each(NAMES)("verify sees one changed byte in %s", async (name) => {
  const at = Buffer.from(files[name]).indexOf(LEVEL).toString(16);
  const result = await run(`verify 0:/${name}\nfset 0:/${name}@${at} 0102\nverify 0:/${name}`, { files });
  expect(result).toMatchObject({ ending: "failed", line: 3, message: expect.stringContaining("RomFS") });
});

test.each(NAMES)("encrypt and decrypt change %s in place", async (name) => {
  const untouched = await run(`decrypt 0:/${name}`, { files });
  expect(contents(untouched.sd, name).equals(files[name])).toBe(true);

  const { sd, ok } = await run(
    `encrypt 0:/${name}\nverify 0:/${name}\nimgmount 0:/${name}\nexist ${PROGRAM[name]}/romfs/maps`,
    { files, keys },
  );
  const encrypted = contents(sd, name);
  expect([ok, encrypted.length, encrypted.includes(LEVEL)]).toEqual([true, files[name].length, false]);

  for (const command of ["verify", "decrypt"]) {
    const locked = await run(`if ${command} 0:/${name}\nend`, { drives: { 0: sd } });
    expect(locked).toMatchObject({ ending: "stopped", message: expect.stringContaining("slot0x2CKeyX") });
  }
  expect(contents(sd, name).equals(encrypted)).toBe(true);

  await run(`decrypt 0:/${name}`, { drives: { 0: sd }, keys });
  expect((await run(`verify 0:/${name}`, { drives: { 0: sd } })).ok).toBe(true);
  expect(contents(sd, name).indexOf(LEVEL)).toBe(Buffer.from(files[name]).indexOf(LEVEL));
});

test("encrypt and decrypt keep a card's private header", async () => {
  const card = Buffer.from(files["a.3ds"]).fill(7, 0x1200, 0x1240);
  const { sd, ok } = await run("encrypt 0:/a\nshaget 0:/a A\nencrypt 0:/a\nsha 0:/a $[A]\ndecrypt 0:/a", {
    files: { a: card },
    keys,
  });
  expect([ok, contents(sd, "a").subarray(0x1200, 0x1240)]).toEqual([true, card.subarray(0x1200, 0x1240)]);
});

test("decrypt takes a CIA out of its title key, and keeps its ticket", async () => {
  const sealed = await buildCia({ ...title, deviceId: 7 }, { keys, titleKey: noise(16) });
  const { sd } = await run("decrypt 0:/a", { files: { a: await readAll(sealed) }, keys });
  const cia = await openCia(bytesSource(contents(sd, "a")));
  expect(cia.ticket).toEqual((await openCia(sealed)).ticket);
  expect(cia.tmd.contents.map(({ encrypted }) => encrypted)).toEqual([false, false]);
  expect((await run("verify 0:/a", { drives: { 0: sd } })).ok).toBe(true);
});

test.each([
  ["a.cxi", 1],
  ["a.3ds", 2],
])("buildcia of %s", async (name, count) => {
  const { ok, sd } = await run(`buildcia 0:/${name}\nverify 0:/gm9/out/a.standard.cia\nnot buildcia 0:/a.cia`, {
    files,
  });
  const cia = await openCia(bytesSource(contents(sd, "gm9/out/a.standard.cia")));
  expect([ok, cia.tmd.titleId, cia.tmd.contents.length]).toEqual([true, TITLE_ID, count]);
  expect(Buffer.from(await readAll((await openNcch(cia.content(0))).part("romfs"))).includes(LEVEL)).toBe(true);
});

test("extrcode unpacks, and cmprcode packs", async () => {
  const script = [
    "extrcode 0:/a.3ds 0:/code",
    "not extrcode 0:/a.cia 0:/none",
    "imgmount 0:/a.cia",
    "extrcode G:/0000.0000002a.app 0:/again",
    "not extrcode G:/0001.0000002b.app 0:/none",
    "cmprcode 0:/code 0:/packed",
    "shaget G:/0000.0000002a/exefs/.code STORED",
    "sha 0:/packed $[STORED]",
  ];
  const { ok, sd } = await run(script.join("\n"), { files });
  expect([ok, contents(sd, "code"), contents(sd, "again")]).toEqual([true, CODE, CODE]);
});

const nand = Buffer.concat([Buffer.alloc(0x100), Buffer.from("NCSD"), Buffer.alloc(0x1000)]);
const others = { firm: firm(), nand, boss: "boss\0", junk: "\x01junk", cut: files["a.cia"].subarray(0, 0x3000) };

test.each([
  "imgmount 0:/firm",
  "imgmount 0:/nand",
  "verify 0:/nand",
  "decrypt 0:/firm",
  "encrypt 0:/boss",
  "install 0:/a.cia",
])("%s never passes as false", async (command) => {
  const script = `if ${command}\necho yes\nend`;
  const options = { files: { ...files, ...others }, unlock: true };
  expect(await run(script, options)).toMatchObject({ ending: "stopped", code: "unsupported" });
  expect((await run(script, { ...options, simulate: true })).shown.at(-1)).toBe("yes");
});

describe.each(["imgmount", "verify", "decrypt", "encrypt", "buildcia", "install"])("%s", (command) => {
  test.each(["junk", "missing", ...(command === "install" ? ["firm"] : ["cut"])])("of %s fails", async (name) => {
    expect((await run(`${command} 0:/${name}`, { files: others, simulate: true, unlock: true })).ending).toBe("failed");
  });
});

test.each([
  ["a good one", firm(), true, true],
  ["a wrong hash", firm().fill(0, 0x3ff), false, false],
  ["a short one", firm().subarray(0, 0x300), false, false],
  ["no entry point", firm().fill(0, 0xc, 0x10), false, false],
  ["a bad address", firm(0x1000), true, false],
])("verify and boot of a FIRM: %s", async (_, a, verifies, boots) => {
  const passes = async (command: string) => (await run(`${command} 0:/a`, { files: { a } })).ok;
  expect([await passes("verify"), await passes("boot")]).toEqual([verifies, boots]);
});
