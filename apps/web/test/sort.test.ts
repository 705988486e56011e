import { bytesSink, bytesSource, readAll } from "@ctrkit/core";
import { buildRomFs } from "@ctrkit/romfs";
import { writeZip } from "@ctrkit/zip";
import { expect, test, vi } from "vitest";
import { add, bring, EMPTY, setAside, viewOf } from "../src/page/given.ts";
import { freeName, outputName } from "../src/page/names.ts";
import { sort } from "../src/worker/sort.ts";

const sorted = (picked, purpose) => sort({ picked, purpose }, { options: {} });
const described = (items) =>
  items
    .map(({ use, name }) => `${use} ${name}`)
    .sort()
    .join(", ");
const fileOf = (path) => new File([], path.split("/").at(-1));
const folderOf = (name, paths) => ({
  name,
  files: paths.split(" ").map((path) => ({ path: `/${path}`, file: fileOf(path) })),
  folders: [],
});

test.each([
  [
    "a.3ds sub/b.zcia ._a.3ds notes.txt boot9.bin",
    "keys f/boot9.bin, other f/notes.txt, title f/a.3ds, title f/sub/b.zcia",
  ],
  ["aes_keys.txt other.bin", "keys f/aes_keys.txt, other f/other.bin"],
  ["romfs/child.cia romfs/keys.txt tools/check.3dsx", "mod f"],
  ["game.cia mod/code.ips", "mod f, title f/game.cia"],
  ["a.cia b.cia mod/code.ips a.txt", "mod f, other f/a.txt, title f/a.cia, title f/b.cia"],
  ["app.3dsx app.cia romfs/a.txt", "program f/app.3dsx, romfs f/romfs, title f/app.cia"],
  [
    "out/app.elf meta/icon.png gfx/a.png assets/romfs/a.png",
    "icon f/meta/icon.png, other f/gfx/a.png, program f/out/app.elf, romfs f/assets/romfs",
  ],
  ["icon.png banner.png", "banner f/banner.png, icon f/icon.png"],
  ["icon.png font.bin", "mod f"],
])("a folder with %s", async (paths, expected) => {
  expect(described(await sorted([folderOf("f", paths)]))).toBe(expected);
});

async function zipOf(paths) {
  const sink = bytesSink();
  await writeZip(
    sink,
    paths.split(" ").map((path) => ({ path, data: bytesSource("x") })),
  );
  return new File([sink.bytes], "a.zip");
}

async function romFsFile() {
  const romfs = await buildRomFs([{ path: "/a.txt", data: bytesSource("x") }]);
  return new File([await readAll(romfs)], "romfs.bin");
}

test.each([
  ["/game.cia", "title a.zip/game.cia"],
  ["/romfs/game.cia", "mod a.zip"],
  ["/hack.xdelta", "mod a.zip"],
  ["/hack.xdelta /game.3ds /romfs/child.cia", "mod a.zip, title a.zip/game.3ds"],
  ["/romfs.bin /0.cxi", "mod a.zip"],
  ["/ctrkit/boot9.bin", "unreadable a.zip"],
  ["/game.cia /seeddb.bin", "title a.zip/game.cia"],
])("a zip with %s", async (paths, expected) => {
  expect(described(await sorted([await zipOf(paths)]))).toBe(expected);
});

test.each([
  ["f", "f/tool.cia", () => folderOf("f", "romfs/a.txt tool.cia")],
  ["a.zip", "a.zip/tool.cia", () => zipOf("/romfs/a.txt /tool.cia")],
  ["romfs.bin", "romfs.bin", romFsFile],
])("the mod %s goes to its game in any order, and %s opens only without one", async (name, inner, pick) => {
  const [game, mod] = [await sorted([fileOf("game.cia")]), await sorted([await pick()])];
  for (const drops of [[game, mod], [mod, game], [[...mod, ...game]]])
    expect(viewOf(drops.reduce(add, EMPTY))).toMatchObject({ title: { name: "game.cia" }, mods: [{ name }] });
  expect(viewOf(add(EMPTY, mod))).toMatchObject({ title: { name: inner }, mods: name === inner ? [] : [{ name }] });
});

test("a folder with a game and a patch of any name is the game and its mod", async () => {
  const folder = folderOf("f", "game.3ds");
  folder.files.push({
    path: "/english.patch",
    file: new File([Uint8Array.of(0xd6, 0xc3, 0xc4, 0, 0)], "english.patch"),
  });
  expect(described(await sorted([folder]))).toBe("mod f, title f/game.3ds");
});

test("a ticket that comes without its title says how to give it", async () => {
  expect(await sorted([fileOf("cetk")])).toMatchObject([{ reason: expect.stringContaining("into one folder") }]);
});

test("of a large folder only the likely files are opened, and the others are still named", async () => {
  const folder = folderOf("f", ["a.cia", "icon.png", ...Array.from({ length: 100 }, (_, i) => `${i}.bin`)].join(" "));
  vi.spyOn(folder.files[2].file, "size", "get").mockReturnValue(0x4000);
  const reading = vi.spyOn(folder.files[2].file, "slice");
  const items = await sorted([folder]);
  expect([items.length, described(items.filter(({ use }) => use !== "other"))]).toEqual([
    102,
    "icon f/icon.png, title f/a.cia",
  ]);
  expect(reading).not.toHaveBeenCalled();
});

test("files of one name all stay, and a box settles only what is open", async () => {
  const files = ["a.cia", "a.cia", "b.png", "c.txt"].map(fileOf);
  expect(described(await sorted(files, "banner"))).toBe("banner b.png, banner c.txt, title a.cia, title a.cia");
});

test("a project takes its 3DSX and its finished icon, and sets the others aside for use", async () => {
  const model = add(EMPTY, await sorted([folderOf("f", "app.3dsx app.3ds app.cia app.elf icon.icn icon.png")]));
  expect(viewOf(model)).toMatchObject({ program: { name: "f/app.3dsx" }, parts: { icon: { name: "f/icon.icn" } } });
  const picture = setAside(model).find(({ use }) => use === "icon");
  const aside = described(setAside(bring(model, picture)));
  expect(aside).toBe("icon f/icon.icn, program f/app.elf, title f/app.3ds, title f/app.cia");
});

test("an output never has its input's name or a taken one, in any letter case", () => {
  expect(outputName({ name: "a/Game v1.2.CIA" }, "cia", "decrypted")).toBe("Game v1.2-decrypted.cia");
  expect(outputName({ name: "Game v1.2.cia" }, "zcia", "compressed")).toBe("Game v1.2.zcia");
  expect(freeName("A.b.cia", new Set(["a.b.cia", "a.b (2).cia"]))).toBe("A.b (3).cia");
  expect(freeName("README", new Set(["readme"]))).toBe("README (2)");
});
