import { bytesSink, bytesSource, CtrkitError, readAll } from "@ctrkit/core";
import { compressCode } from "@ctrkit/exefs";
import { encodePng } from "@ctrkit/media";
import { decodeAccessDescriptor, decodeExheader } from "@ctrkit/ncch";
import { createBps } from "@ctrkit/patch";
import { decodeIcon, makeIcon } from "@ctrkit/smdh";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { mutations } from "../../../test/mutations.ts";
import { noise } from "../../../test/support.ts";
import { zipOf } from "../../zip/test/support.ts";
import { describeImage, openMod, openTitle, patchImage, planPatch } from "../src/index.ts";
import { card2, keys, locked, SAVE, SAVE_ADDRESS } from "./dumps.ts";
import {
  archive,
  AZAHAR,
  CODE,
  edited,
  exheader,
  FILES,
  game,
  ID,
  ips,
  LUMA,
  mod,
  opened,
  PAGE,
  patched,
  written,
} from "./games.ts";

const CIA = await game();
const OTHER = "000400000ff3e200";
const planned = async (...mods) => planPatch(await openTitle(CIA), { mods });
const bps = (from, to) => createBps(Buffer.from(from), Buffer.from(to));

describe("the RomFS", () => {
  test.each(["cia", "cci"])("of a %s changes, and all else stays", async (to) => {
    const source = await game({ to, sdApplication: to === "cia", encryption: { kind: "fixed" } });
    const result = await patched(source, [mod({ "config.bin": "", "new/file": "new" }, `${LUMA}romfs/`)]);
    const { files } = await opened(source);
    expect(result.files).toEqual({ ...files, ...only(result.files, /^(ticket|tmd|header|.*\/config.bin|.*\/file)/) });
    expect(result.romfs).toEqual({ ...FILES, "/config.bin": "", "/new/file": "new" });
    expect(await describeImage(result.source)).toMatchObject({ format: to, version: 1040, encrypted: false });
    expect(result.report.changes).toEqual([
      { action: "replaced", path: "0/romfs/config.bin", mod: "mod", by: `${LUMA}romfs/config.bin` },
      { action: "added", path: "0/romfs/new/file", mod: "mod", by: `${LUMA}romfs/new/file` },
    ]);
  });

  const only = (files, pattern) => Object.fromEntries(Object.entries(files).filter(([path]) => pattern.test(path)));

  test("keeps the game's spelling, whatever the case or the form of an accent", async () => {
    const files = { "GFX/ui/button.T3X": "1", "GFX/ui/New": "2", "msg/espan\u0303ol.msbt": "3" };
    const { romfs } = await patched(CIA, [mod(files, "RomFS/")]);
    expect(romfs).toEqual({ ...FILES, "/gfx/UI/Button.t3x": "1", "/gfx/UI/New": "2", "/msg/español.msbt": "3" });
  });

  test("takes stubs and patches at any depth, after the whole files", async () => {
    const files = {
      "romfs/config.bin": "abcdef",
      "romfs_ext/config.bin.ips": ips([1, "X"]),
      "romfs_ext/gfx/UI/Button.t3x.stub": "",
      "romfs_ext/msg/español.msbt.bps": bps("hola", "ho"),
      "romfs_ext/msg/english.stub": "",
      "romfs_ext/notes.txt": "",
    };
    const { romfs, unused, warnings } = await patched(CIA, [mod(files)]);
    expect(romfs).toEqual({ "/config.bin": "aXcdef", "/msg/español.msbt": "ho" });
    expect(unused).toEqual({ "romfs_ext/msg/english.stub": "no-target", "romfs_ext/notes.txt": "not-read" });
    expect(warnings).toEqual(["ips-unchecked"]);
  });

  test("of a DLC changes in the contents that have the file", async () => {
    const id = "0004008c0ff3e100";
    const dlc = await written([await archive(id, { "/index": "0" }), await archive(id, { "/song": "1" })]);
    const { files } = await patched(dlc, [mod({ song: "new", extra: "x" }, `load/mods/${id}/romfs/`)]);
    const found = Object.entries(only(files, /romfs/)).map(([path, body]) => `${path}=${body}`);
    expect(found.sort()).toEqual(["0/romfs/extra=x", "0/romfs/index=0", "1/romfs/extra=x", "1/romfs/song=new"]);
  });

  test.each(["cia", "cci", "cxi"])("that is damaged in a %s is refused, however large the file", async (to) => {
    const movie = noise(3 * 2 ** 20, "movie");
    const image = Buffer.from(await readAll(await game({ to, files: { ...FILES, "/movie": movie } })));
    const mods = [mod({ "romfs/config.bin": "" })];
    expect(
      (await patched(bytesSource(image), mods)).files[`${to === "cxi" ? "" : "0/"}romfs/movie`]!.equals(movie),
    ).toBe(true);
    image[image.indexOf(movie.subarray(0, 16)) + 2 ** 20] ^= 1;
    const sink = bytesSink();
    await expect(patchImage(sink, bytesSource(image), { mods })).rejects.toThrow(/RomFS, \/movie/);
    expect(sink.bytes).toHaveLength(0);
    await patchImage(sink, bytesSource(image), { mods, quick: true });
    await expect(opened(bytesSource(sink.bytes))).rejects.toThrow("does not match");
  });
});

describe("the program", () => {
  const [whole, next] = [edited(CODE, [0, "whole"]), edited(CODE, [0, "whole"], [8, "bps"])];

  test("takes code.bin, code.bps and code.ips in Luma3DS's order", async () => {
    const files = {
      "code.bin": whole,
      "code.bps": bps(whole, next),
      "Code.IPS": ips([9, "ips"]),
      "icon.bin": "",
      "locale.txt": "",
    };
    const { code, unused, warnings } = await patched(CIA, [mod(files, LUMA)]);
    expect(code).toEqual(edited(CODE, [0, "whole"], [8, "bips"]));
    expect(unused).toEqual({ [`${LUMA}icon.bin`]: "not-read", [`${LUMA}locale.txt`]: "not-bakeable" });
    expect(warnings).toEqual(["ips-unchecked", "update-hides-code"]);
  });

  test("takes only the first of each in Azahar's order, and its icon", async () => {
    const icon = Buffer.from(makeIcon({ title: { name: "New" } }));
    const files = {
      "exefs/code.bin": whole,
      "code.bin": CODE,
      "exefs/code.bps": bps(whole, next),
      "code.ips": ips([0, "x"]),
      "exheader.bin": exheader().subarray(0, 0x400),
      "icon.bin": icon,
    };
    const result = await patched(CIA, [mod(files)]);
    expect([result.code, result.files["0/exefs/icon.bin"]]).toEqual([next, icon]);
    expect(result.unused).toEqual({ "code.bin": "shadowed", "code.ips": "shadowed", "exheader.bin": "shadowed" });
  });

  test("grows its data over the .bss that a patch wrote to", async () => {
    const files = { "exheader.bin": exheader({ data: [1, 0x800, 0x5000] }), "code.ips": ips([4 * PAGE, "new"]) };
    const result = await patched(CIA, [mod(files, AZAHAR)]);
    expect(result.code).toEqual(edited(Buffer.concat([CODE], 5 * PAGE), [4 * PAGE, "new"]));
    expect(decodeExheader(result.exheader)).toMatchObject({ data: { pages: 3, size: 0x3000 }, bssSize: 0x3000 });
  });

  test.each([
    [LUMA, 2],
    [AZAHAR, 4],
  ])("takes its pages as the loader of %s does", async (place, pages) => {
    const files = { "exheader.bin": exheader({ data: [4, 0x2000, 0] }) };
    await expect(planned(mod(files, place))).rejects.toThrow("belongs with a code patch");
    const result = await patched(CIA, [mod({ ...files, "code.ips": ips([0, "x"]) }, place)]);
    expect(decodeExheader(result.exheader).data).toMatchObject({ pages, size: pages * PAGE });
    expect(result.code).toHaveLength((2 + pages) * PAGE);
  });

  test("keeps its ids and flags under another region's exheader, and permits what that asks for", async () => {
    const { storage } = decodeExheader(exheader()).accessControl;
    const rights = {
      services: ["ir:rst"],
      priority: 24,
      idealProcessor: 1,
      cpuSpeed: "804MHz",
      storage: { ...storage, extSaveDataId: 7n, fileSystemAccess: ["DirectSdmc"] },
    };
    const result = await patched(CIA, [
      mod({ "exheader.bin": exheader({ id: OTHER, compressedCode: false, rights }) }),
    ]);
    const programId = BigInt(`0x${ID}`);
    const common = {
      programId,
      priority: 24,
      cpuSpeed: "804MHz",
      storage: { extSaveDataId: 0n, fileSystemAccess: ["DirectSdmc"] },
    };
    expect(decodeExheader(result.exheader)).toMatchObject({
      jumpId: programId,
      sdApplication: true,
      compressedCode: true,
      accessControl: common,
    });
    expect(decodeAccessDescriptor(result.exheader.subarray(0x400)).accessControl).toMatchObject({
      ...common,
      idealProcessor: 3,
      services: ["fs:USER", "ir:rst"],
    });
    expect(result.report.fields).toContainEqual({
      field: "exheader.accessControl.services",
      added: ["ir:rst"],
      removed: ["fs:USER"],
    });
    expect(result.warnings).toContain("exheader-of-other-title");
  });

  test("takes a code.bin as an ExeFS stores it, and under pk3DS's name", async () => {
    expect((await patched(CIA, [mod({ "exefs/.code.bin": compressCode(whole) })])).code).toEqual(whole);
  });

  test("is not replaced whole over an earlier mod's patch, unless it has that too", async () => {
    const first = mod({ "code.ips": ips([0, "whole"]) }, "", { name: "first" });
    await expect(planned(first, mod({ "code.bin": edited(CODE, [9, "x"]) }))).rejects.toThrow("Put this mod first");
    expect((await patched(CIA, [first, mod({ "code.bin": next })])).code).toEqual(next);
  });

  test("is not left out of a mod that needs it, and can be named inside the download", async () => {
    const download = mod({
      "exheader.bin": exheader({ stackSize: 1 }),
      "code_eur.ips": ips([0, "whole"]),
      "code_usa.ips": "",
    });
    await expect(planned(download)).rejects.toMatchObject({ remedy: "add-mod-file", fields: { path: "code_eur.ips" } });
    const byRegion = mod({ "exheader.bin": exheader({ stackSize: 1 }), "EUR/code.ips": "", "USA/code.ips": "" });
    await expect(planned(byRegion)).rejects.toMatchObject({ remedy: "add-mod-file", fields: { path: "EUR/code.ips" } });
    expect((await patched(CIA, [download, { ...download, variant: "code_eur.ips" }])).code).toEqual(whole);
  });

  test("is stored plain when it no longer compresses", async () => {
    const code = Buffer.from(noise(3 * PAGE));
    const result = await patched(CIA, [mod({ "code.bin": code })]);
    expect([result.code, decodeExheader(result.exheader).compressedCode]).toEqual([code, false]);
  });

  test("takes each mod on the result of the last, and a lone patch", async () => {
    const lone = await openMod(bytesSource(bps(whole, next), "dir/code_eur.bps"));
    const { code, report } = await patched(CIA, [mod({ "code.ips": ips([0, "whole"]) }), lone]);
    expect([code, report.changes[1]!.by]).toEqual([next, "code_eur.bps"]);
  });

  test.each([
    ["code.bps", bps(whole, next), /another revision/],
    ["code.bps", bps(whole, CODE), /has this patch already/],
    ["code.bps", bps(CODE, Buffer.alloc(9 * PAGE, 1)), /needs an exheader/],
    ["code.bps", edited(bps(CODE, whole), [12, "?"]), /damaged/],
    ["code.ips", ips([4 * PAGE, "x"]), /past the end.* needs an exheader/],
    ["code.ips", ips([0, "abc"]).subarray(0, 11), /cut short/],
    ["code.bin", Buffer.alloc(3 * PAGE + 1), /has room for 12288/],
    ["code.bin", CODE.subarray(0, 2 * PAGE + 0x7ff), /only 10239 of the 10240 bytes/],
    ["exheader.bin", exheader({ rodata: { address: 0x108000, pages: 1, size: 1 } }), /segments elsewhere/],
    ["exheader.bin", exheader().subarray(0, 0x300), /not 768/],
    ["exheader.bin", noise(0x800), /encrypted or damaged/],
    ["exefs/icon.bin", "PNG", /not an SMDH/],
    ["romfs_ext/config.bin.bps", bps("9876543210", "x"), /another revision of romfs\/config.bin/],
    ["romfs_ext/config.bin.ips", ips([10, "x"]), /ends at 0xa/],
    ["romfs/gfx", "", /both a file and a folder/],
  ])("refuses this %s (%#)", async (path, body, reason) => {
    const { message } = await planned(mod({ [path]: body })).catch((error) => error);
    expect([message.startsWith(`mod: ${path}: `), message]).toEqual([true, expect.stringMatching(reason)]);
  });

  test("a damaged exheader raises only CtrkitError", async () => {
    const offsets = fc.oneof(fc.nat(0x3f), fc.integer({ min: 0x200, max: 0x3ff }));
    for (const mutant of mutations(exheader(), 60, offsets)) {
      await planned(mod({ "exheader.bin": mutant, "code.ips": ips([0, "x"]) })).then(
        ({ changes }) => expect(changes.at(-1)).toMatchObject({ by: "code.ips" }),
        (error) => expect(error).toBeInstanceOf(CtrkitError),
      );
    }
  });
});

describe("a download", () => {
  const originsOf = async (...mods) => (await planned(...mods)).changes.map(({ by }) => by);
  const withFiles = (paths: string[], more = {}) => mod(Object.fromEntries(paths.map((path) => [path, "x"])), "", more);

  test("may be zipped and wrapped, with other regions and litter", async () => {
    const [mine, other] = [ID, OTHER].map((id) => `My Mod\\SD\\Luma\\Titles\\${id}\\RomFS\\a`);
    const zip = zipOf(
      [mine, other, "My Mod/README.txt", "__MACOSX/My Mod/romfs/._a"].map((name) => ({ name, data: name })),
    );
    const { romfs, unused } = await patched(CIA, [await openMod(bytesSource(zip, "mod.zip"))]);
    expect([romfs["/a"], Object.values(unused)]).toEqual([mine, ["not-read", "other-title"]]);
  });

  test.each([
    [["a", "sub/.DS_Store"], { name: "C:\\mods\\romfs\\" }, "a"],
    [["romfs/a", "optional/romfs/b"], {}, "romfs/a"],
    [["code.bin", `${LUMA}romfs/a`], {}, `${LUMA}romfs/a`],
    [[`romfs/${LUMA}romfs/a`], {}, `romfs/${LUMA}romfs/a`],
    [[`USA (${OTHER})/romfs/a`, `EUR (${ID})/romfs/a`], {}, `EUR (${ID})/romfs/a`],
    [["Mod/romfs/a", "art/icon.bin"], {}, "Mod/romfs/a"],
    [["Easy/romfs/a", "Hard/romfs/a"], { variant: "hard\\" }, "Hard/romfs/a"],
  ])("of %j %j has one root", async (paths, more, used) => {
    expect(await originsOf(withFiles(paths, more))).toEqual([used]);
  });

  test.each([
    [
      [`v100/3ds/${LUMA}code.ips`, "v100/citra/code.ips"],
      {},
      { remedy: "choose-variant", fields: { variants: ["v100/3ds", "v100/citra"] } },
    ],
    [
      [`luma/titles/${OTHER}/romfs/a`, "citra/romfs/a"],
      {},
      { remedy: "other-title", fields: { modIds: [OTHER], titleId: ID } },
    ],
    [["romfs/a"], { name: `mods/${OTHER}` }, { message: expect.stringContaining("for another game, not Old.") }],
    [["romfs/a", "romfs_ext/none.ips"], {}, { message: expect.stringContaining("only a part of it") }],
    [["romfs/a", "exefs/main.bin"], {}, { message: expect.stringContaining("only a part of it") }],
    [["1/romfs/config.bin", "2/romfs/config.bin"], {}, { remedy: "choose-variant" }],
    [["0004000E0FF3E100/romfs/a"], {}, { message: expect.stringContaining("the game's update") }],
    [["romfs/a"], { variant: "Hard" }, { code: "not-found" }],
    [["patch.ups"], {}, { code: "not-found", message: expect.stringContaining("patch.ups is a kind of patch") }],
    [["romfs_ext/none.stub"], {}, { message: expect.stringContaining("has no file /none") }],
  ])("of %j %j is refused", async (paths, more, error) => {
    await expect(planned(withFiles(paths, more))).rejects.toMatchObject(error);
  });

  test("for an update lies under the game's id", async () => {
    const update = game({ id: "0004000e0ff3e100" });
    const { warnings } = await patched(update, [
      mod({ "romfs/a": "", "code.bps": bps(CODE, edited(CODE, [0, "x"])) }, LUMA),
    ]);
    expect(warnings).toEqual(["not-in-update"]);
  });
});

describe("another identity", () => {
  test.each(["cia", "cci"])("leaves no trace of the old id in a %s, but in its files", async (to) => {
    const old = Buffer.from(ID.slice(8), "hex");
    const source = game({ to, files: { "/id": ID }, encryption: { kind: "fixed" } });
    const { bytes, romfs, source: out } = await patched(source, [], { uniqueId: 0xf1234 });
    expect([bytes.includes(old), bytes.includes(old.toReversed()), romfs["/id"]]).toEqual([false, false, ID]);
    expect((await describeImage(out)).titleId).toBe(0x000400000f123400n);
  });

  test("takes a dump under console keys, and leaves a Card2 its save", async () => {
    const { bytes, source } = await patched(bytesSource(card2(locked)), [mod({ "romfs/new": "1" })], {
      keys,
      uniqueId: 0xf1234,
    });
    const { titleId, encrypted, contents } = await describeImage(source);
    expect([titleId! >> 8n, encrypted, contents.length]).toEqual([0x000400000f1234n, false, 3]);
    expect(bytes.subarray(SAVE_ADDRESS, SAVE_ADDRESS + SAVE.length)).toEqual(SAVE);
    await expect(patched(bytesSource(card2(locked)), [mod({ "romfs/new": "1" })])).rejects.toMatchObject({
      code: "missing-key",
    });
  });

  test.each([{ version: 5 }, { name: "New" }])("of %j leaves a card no private header", async (options) => {
    const secret = noise(0x40, "private");
    const dump = Buffer.from(await readAll(await game({ to: "cci" })));
    dump.set(secret, 0x1200);
    expect((await patched(bytesSource(dump), [], options)).bytes.includes(secret)).toBe(false);
  });

  test("follows from a name alone, for a game and its update alike, and is not for DLC", async () => {
    const options = { name: "Hard mode", uniqueId: "derive" };
    const idOf = async (id) => (await describeImage((await patched(game({ id }), [], options)).source)).titleId!;
    const beside = await idOf(ID);
    expect([beside === BigInt(`0x${ID}`), (await idOf("0004000e0ff3e100")) ^ beside]).toEqual([false, 0xen << 32n]);
    const dlc = await written([await archive("0004008c0ff3e100", { "/index": "0" })]);
    await expect(patched(dlc, [], { uniqueId: 0xf1234 })).rejects.toThrow("names its DLC's id itself");
  });

  test("keeps the upper halves, which differ inside an update", async () => {
    const update = game({
      id: ID,
      header: { titleId: 0x0004000e0ff3e100n, programId: BigInt(`0x${ID}`) },
      jumpId: 0x0004000e0ff3e100n,
    });
    const { titleId, contents } = await describeImage((await patched(update, [], { uniqueId: 0xf1234 })).source);
    const [asUpdate, asGame] = [0x0004000e0f123400n, 0x000400000f123400n];
    expect([titleId, contents[0]]).toMatchObject([
      asUpdate,
      {
        header: { titleId: asUpdate, programId: asGame },
        exheader: { jumpId: asUpdate, accessControl: { programId: asGame } },
      },
    ]);
  });

  test("has a name in every language, a picture and a version", async () => {
    const red = { width: 96, height: 96, pixels: Buffer.alloc(96 * 96 * 4, Buffer.of(255, 0, 0, 255)) };
    const icon = bytesSource(await encodePng(red));
    const { bytes, files, source } = await patched(CIA, [], {
      name: "改",
      icon,
      version: 0x423,
    });
    const { titles, small } = decodeIcon(files["0/exefs/icon.bin"]!);
    expect(Object.values(titles)).toEqual(Array(12).fill({ name: "改", description: "改", publisher: "Maker" }));
    expect([...small.pixels.subarray(0, 4)]).toEqual([255, 0, 0, 255]);
    expect(bytes.subarray(-0x36c0)).toEqual(files["0/exefs/icon.bin"]);
    expect((await describeImage(source)).cia).toMatchObject({ tmd: { version: 0x423 }, ticket: { version: 0x423 } });
  });

  test.each([
    { uniqueId: 2 ** 24 },
    { uniqueId: 1234 },
    { uniqueId: "derive" },
    { version: 2 ** 16 },
    { version: "1.0" },
    { name: " " },
  ])("cannot be %j", async (options) => {
    await expect(patched(CIA, [], options).then(() => "accepted")).rejects.toMatchObject({ code: "invalid-input" });
  });
});
