import { bytesSink, bytesSource } from "@ctrkit/core";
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

test.each([
  ["/game.cia", "title a.zip/game.cia"],
  ["/romfs/game.cia", "mod a.zip"],
  ["/hack.xdelta", "mod a.zip"],
])("a zip with %s", async (path, expected) => {
  const sink = bytesSink();
  await writeZip(sink, [{ path, data: bytesSource("x") }]);
  expect(described(await sorted([new File([sink.bytes], "a.zip")]))).toBe(expected);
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
