import { bytesSink, bytesSource, readAll } from "@ctrkit/core";
import { decodeBanner, encodeBanner } from "@ctrkit/banner";
import { encodePng } from "@ctrkit/media";
import { decodeIcon } from "@ctrkit/smdh";
import { describe, expect, test } from "vitest";
import { zipOf } from "../../zip/test/support.ts";
import { listImage, openMod, openTitle, patchTitle, readFiles, writeTitle } from "../src/index.ts";
import { archive, CODE, edited, FILES, game, ips, mod, opened, patched, written } from "./games.ts";

const CIA = await game();
const NEW_CODE = edited(CODE, [0, "new"]);

/** What `extract` writes, with some files edited, and those that are undefined deleted. */
async function extracted(source, edits = {}, options = {}) {
  const files = {};
  for (const { path, data } of await listImage(source, options)) files[path.slice(1)] = await readAll(data);
  const kept = Object.entries({ ...files, ...edits }).filter(([, body]) => body !== undefined);
  return mod(Object.fromEntries(kept), "", { name: "work" });
}
const pathsOf = ({ report }) => report.changes.map(({ path }) => path);

describe("an extracted folder", () => {
  test.each(["cia", "cci", "cxi"])("of a %s changes nothing by itself, and each edit counts once", async (to) => {
    const source = await game({ to });
    const untouched = await patched(source, [await extracted(source)]);
    expect([untouched.report.changes, untouched.unused]).toEqual([[], {}]);

    const red = await encodePng({
      width: 48,
      height: 48,
      pixels: Buffer.alloc(48 * 48 * 4, Buffer.of(255, 0, 0, 255)),
    });
    const root = to === "cxi" ? "" : "0/";
    const edits = {
      [`${root}icon.png`]: red,
      [`${root}exefs/code.bin`]: NEW_CODE,
      [`${root}romfs/config.bin`]: "9876543210",
    };
    const result = await patched(source, [await extracted(source, edits)]);
    expect(pathsOf(result)).toEqual(["0/exefs/code.bin", "0/exefs/icon.bin", "0/romfs/config.bin"]);
    expect([...decodeIcon(result.files[`${root}exefs/icon.bin`]).small.pixels.subarray(0, 4)]).toEqual([
      255, 0, 0, 255,
    ]);
  });

  test("puts each edit into its own content, also when only that content's folder is named", async () => {
    const manual = mod({ "romfs/Manual.bcma": "new" }, "", { name: "work/1" });
    for (const folder of [manual, await extracted(CIA, { "1/romfs/Manual.bcma": "new" })])
      expect(pathsOf(await patched(CIA, [folder]))).toEqual(["1/romfs/Manual.bcma"]);
    await expect(patched(CIA, [manual], { to: "cxi" })).rejects.toThrow("holds only the program");
    const id = "0004008c0ff3e100";
    const dlc = await written([await archive(id, { "/pack": "0" }), await archive(id, { "/pack": "1" })]);
    const { files } = await patched(dlc, [await extracted(dlc, { "1/romfs/pack": "new" })]);
    expect([String(files["0/romfs/pack"]), String(files["1/romfs/pack"])]).toEqual(["0", "new"]);
  });

  test("deletes a file by a stub, and says so when one is only missing", async () => {
    const deleted = await patched(CIA, [await extracted(CIA, { "0/romfs/config.bin.stub": "" })]);
    expect(Object.keys(deleted.romfs)).toEqual(expect.not.arrayContaining(["/config.bin"]));
    expect(deleted.report.changes).toMatchObject([{ action: "removed", path: "0/romfs/config.bin" }]);
    const { romfs, warnings } = await patched(CIA, [await extracted(CIA, { "0/romfs/config.bin": undefined })]);
    expect([romfs, warnings.includes("missing-files-stay")]).toEqual([FILES, true]);
  });

  test("undoes no earlier mod with the files that were left alone", async () => {
    const first = mod({ "code.ips": ips([0, "new"]), "romfs/config.bin": "first" });
    const { code, romfs } = await patched(CIA, [first, await extracted(CIA, { "0/romfs/new": "1" })]);
    expect([code, romfs]).toEqual([NEW_CODE, { ...FILES, "/config.bin": "first", "/new": "1" }]);
  });

  test("gives back the names that Windows changed", async () => {
    const source = await game({ files: { "/a?": "1", "/b": "2", "/B": "3" } });
    const renamed = { "0/romfs/a?": undefined, "0/romfs/a%3F": "new", "0/romfs/b": undefined, "0/romfs/B": undefined };
    const edits = { ...renamed, "0/romfs/b~2": "2", "0/romfs/B": "3" };
    expect((await patched(source, [await extracted(source, edits)])).romfs).toEqual({
      "/a?": "new",
      "/b": "2",
      "/B": "3",
    });
    const other = { ...renamed, "0/romfs/b": "2", "0/romfs/B~2": "4" };
    expect((await patched(source, [await extracted(source, other)])).romfs["/B"]).toBe("4");
  });

  test("of another game, or with a content that the title lacks, is refused", async () => {
    const other = await extracted(await game({ id: "000400000ff3e200" }));
    await expect(patched(CIA, [other])).rejects.toMatchObject({ remedy: "other-title" });
    await expect(patched(game({ to: "cxi" }), [await extracted(CIA)])).rejects.toThrow("has no content 1");
  });
});

test("an editor's backups stay out of the title", async () => {
  const edits = { "0/exefs/code.bin": NEW_CODE, "0/exefs/code.bin.bak": CODE, "0/exefs/code.idb": "1" };
  const result = await patched(CIA, [await extracted(CIA, { ...edits, "0/romfs/config.bin~": "old" })]);
  expect([result.code, result.romfs, Object.keys(result.unused).length]).toEqual([NEW_CODE, FILES, 3]);
});

describe("HackingToolkit3DS's folder", async () => {
  const banner = encodeBanner({ models: { common: Buffer.from("CGFX old") }, sound: Buffer.from("CWAV old") });
  const { source, files } = await patched(CIA, [mod({ "exefs/banner.bnr": banner })]);
  const raw = await listImage(source, { raw: true });
  const folder = {
    "DecryptedExHeader.bin": files["0/exheader.bin"],
    "DecryptedExeFS.bin": await readAll(raw.file("0/exefs.bin")),
    "DecryptedRomFS.bin": await readAll(raw.file("0/romfs.bin")),
    "DecryptedManual.bin": await readAll(raw.file("1/romfs.bin")),
    "ExtractedExeFS/code.bin": CODE,
    "ExtractedExeFS/icon.icn": files["0/exefs/icon.bin"],
    "ExtractedExeFS/banner.bnr": banner,
    "ExtractedBanner/banner.cgfx": "CGFX old",
    "ExtractedBanner/banner.bcwav": "CWAV old",
    "ExtractedRomFS/config.bin": FILES["/config.bin"],
    "ExtractedManual/Manual.bcma": "manual",
  };

  test("gives its edits of the manual and the banner", async () => {
    const edits = { "ExtractedManual/Manual.bcma": "new", "ExtractedBanner/banner.cgfx": "CGFX new" };
    const result = await patched(source, [mod({ ...folder, ...edits })]);
    const { models, sound } = decodeBanner(result.files["0/exefs/banner.bin"]);
    const parts = [result.files["1/romfs/Manual.bcma"], models.common, sound];
    expect(parts.map((part) => Buffer.from(part).toString())).toEqual(["new", "CGFX new", "CWAV old"]);
    expect([pathsOf(result).sort(), result.unused]).toEqual([["0/exefs/banner.bin", "1/romfs/Manual.bcma"], {}]);
  });

  test("undoes no earlier mod with what was left alone", async () => {
    const other = encodeBanner({ models: { common: Buffer.from("CGFX first") } });
    const first = mod({ "romfs/config.bin": "first", "exefs/banner.bnr": other, "code.ips": ips([0, "new"]) }, "", {
      name: "first",
    });
    const { romfs, code, files } = await patched(source, [first, mod(folder)]);
    expect([romfs["/config.bin"], code, files["0/exefs/banner.bin"]]).toEqual(["first", NEW_CODE, Buffer.from(other)]);
  });

  test("goes by the unpacked files, and not by an earlier build of them", async () => {
    const built = await listImage(await game({ code: edited(CODE, [0, "old"]) }), { raw: true });
    const edits = { "CustomExeFS.bin": await readAll(built.file("0/exefs.bin")), "ExtractedExeFS/code.bin": NEW_CODE };
    expect((await patched(source, [mod({ ...folder, ...edits })])).code).toEqual(NEW_CODE);
  });
});

describe("the raw parts", async () => {
  const other = await listImage(await game({ files: { "/new": "1" }, code: NEW_CODE }), { raw: true });
  const withOthers = async (path) => extracted(CIA, { [path]: await readAll(other.file(path)) }, { raw: true });

  test("go back in, each without the others undoing it", async () => {
    const paths = ["/0.cxi", "/0/exheader.bin", "/0/exefs.bin", "/0/romfs.bin", "/1.cfa", "/1/romfs.bin"];
    expect(other.files.map(({ path }) => path)).toEqual(paths);
    expect(await patched(CIA, [await withOthers("0/romfs.bin")])).toMatchObject({ code: CODE, romfs: { "/new": "1" } });
    expect(await patched(CIA, [await withOthers("0/exefs.bin")])).toMatchObject({ code: NEW_CODE, romfs: FILES });
    expect(await patched(CIA, [await withOthers("0.cxi")])).toMatchObject({ code: NEW_CODE, romfs: { "/new": "1" } });
  });

  test("in a numbered folder are for that content only if they hold its files", async () => {
    const inFolder = async (data) => patched(CIA, [mod({ "romfs.bin": await readAll(data) }, "", { name: "mods/1" })]);
    expect(pathsOf(await inFolder(other.file("0/romfs.bin")))).toEqual(["0/romfs.bin"]);
    const manual = (await listImage(await game({ manual: "new" }), { raw: true })).file("1/romfs.bin");
    expect(pathsOf(await inFolder(manual))).toEqual(["1/romfs.bin"]);
  });

  test("are neither given nor taken with damage", async () => {
    const spoiled = (data) => edited(data, [Buffer.from(data).indexOf("0123456789"), "x"]);
    const broken = await listImage(bytesSource(spoiled(await readAll(CIA))), { raw: true });
    await expect(readAll(broken.file("0/romfs.bin"))).rejects.toMatchObject({ code: "damaged" });
    expect((await readAll(broken.file("0/exefs.bin"))).length).toBeGreaterThan(0);
    const romfs = spoiled(await readAll((await listImage(CIA, { raw: true })).file("0/romfs.bin")));
    await expect(patched(CIA, [mod({ "romfs.bin": romfs })])).rejects.toMatchObject({ remedy: "unpack-part" });
  });
});

test("patchTitle takes files under the paths of readFiles, and refuses any other", async () => {
  const title = await openTitle(CIA);
  const old = await readAll((await readFiles(title)).file("/romfs/config.bin"));
  const files = [
    { path: "/romfs/config.bin", data: old.toReversed() },
    { path: "exefs/code.bin", data: bytesSource(NEW_CODE) },
    { path: "/1/romfs/Manual.bcma", data: "new" },
  ];
  const sink = bytesSink();
  await writeTitle(sink, await patchTitle(title, { files, remove: ["/romfs/msg/español.msbt"] }));
  const result = await opened(bytesSource(sink.bytes));
  expect(result.romfs).toEqual({ "/config.bin": "9876543210", "/gfx/UI/Button.t3x": "button" });
  expect([result.code, String(result.files["1/romfs/Manual.bcma"])]).toEqual([NEW_CODE, "new"]);
  await expect(patchTitle(title, { files: [{ path: "/config.bin", data: "" }] })).rejects.toThrow("lie in /romfs");
  await expect(patchTitle(title, { remove: ["/romfs/none"] })).rejects.toThrow("has no file /none");
});

test("a zip's name in a code page is taken if the game has it, and is never added", async () => {
  const zipped = (name) => openMod(bytesSource(zipOf([{ name: Buffer.from(name, "latin1"), data: "new" }]), "mod.zip"));
  expect((await patched(CIA, [await zipped("romfs/msg/espa\xa4ol.msbt")])).romfs["/msg/español.msbt"]).toBe("new");
  await expect(patched(CIA, [await zipped("romfs/\x93\xfa")])).rejects.toMatchObject({ remedy: "unpack-archive" });
});

describe("a download", () => {
  test("with HackingToolkit3DS's folders is baked whole", async () => {
    const code = edited(CODE, [0, "new"]);
    const result = await patched(CIA, [
      mod({ "ExtractedRomFS/config.bin": "x", "ExtractedExeFS/code.bin": code }, "v1/"),
    ]);
    expect([result.romfs["/config.bin"], result.code.equals(code), result.unused]).toEqual(["x", true, {}]);
  });

  test("with an optional part says that it can be added", async () => {
    const { report } = await patched(CIA, [mod({ "romfs/config.bin": "x", "Extras/Hard/romfs/config.bin": "y" })]);
    expect(report.unused).toMatchObject([{ reason: expect.stringContaining("Extras/Hard is a mod of its own") }]);
  });

  test("that replaces nothing gets a warning", async () => {
    expect((await patched(CIA, [mod({ "romfs/new.bin": "x" })])).warnings).toEqual(["only-adds"]);
    await expect(patched(CIA, [mod({ "romfs/romfs/config.bin": "x" })])).rejects.toThrow("up by one folder");
  });

  test.each([
    ["romfs.bin", /romfs.bin: this is no RomFS/],
    ["config.bin", /config.bin may be a file of the game/],
  ])("of a bare %s is told what to do", (name, message) =>
    expect(patched(CIA, [mod({ "README.txt": "", [name]: "x" })])).rejects.toThrow(message),
  );
});
