import { bytesSource, createSource, CtrkitError, paddingSource, patchSource, readAll, viewOf } from "@ctrkit/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { noise } from "../../../test/support.ts";
import { buildRomFs, openRomFs, verifyRomFs, wrapRomFs } from "../src/index.ts";
import { editableImage, FILES, imageOf, level3Of } from "./support.ts";

const image = await imageOf(FILES);
const [level1, level2] = [image.length - 0x3000, image.length - 0x2000];
const startOf = (path) => Buffer.from(image).indexOf(FILES[path]);

function verifyFlipped(...offsets) {
  const data = image.slice();
  for (const offset of offsets) data[offset] ^= 1;
  return verifyRomFs(bytesSource(data));
}
const partsOf = (findings) => findings.map(({ part }) => part.join());

test("a sound image has no findings, with or without its last padding", async () => {
  expect(await verifyRomFs(bytesSource(image))).toEqual([]);
  expect(await verifyRomFs(bytesSource(image.subarray(0, image.length - 0x100)))).toEqual([]);
});

test("a bare level 3 is unchecked", async () => {
  expect(await verifyRomFs(bytesSource(level3Of(image)))).toMatchObject([{ kind: "unchecked", part: [] }]);
});

test("names the damaged files", async () => {
  expect(await verifyFlipped(0x5000, 0x7000, startOf("/maps/2.bin") + 0x1800)).toEqual([
    {
      kind: "damaged",
      code: "hash-mismatch",
      part: ["/movie.bin"],
      message: "2 blocks, the first at 0x5000 of the RomFS, do not match hash level 2.",
    },
    {
      kind: "damaged",
      code: "hash-mismatch",
      part: ["/maps/2.bin"],
      message: expect.stringMatching(/^The block at .* level 2\.$/),
    },
  ]);
});

test("finds damage on both sides of the first 128 MiB, and tells it from a damaged hash there", async () => {
  const files = Object.entries({ "/a": 2 ** 27 - 0x3000, "/b": 0x8000, "/c": 2 ** 21 });
  const large = await buildRomFs(files.map(([path, size]) => ({ path, data: paddingSource(size, 7) })));
  const verifyChanged = async (...offsets) =>
    partsOf(await verifyRomFs(offsets.reduce((all, at) => patchSource(all, at, bytesSource("changed")), large)));
  expect(await verifyChanged()).toEqual([]);
  expect(await verifyChanged(0x5000, 2 ** 27 + 0x2000)).toEqual(["/a", "/b"]);
  expect(await verifyChanged(2 ** 27 + 0x20000, large.size - 0x2000)).toEqual(["hash level 2", "/c"]);
});

test("names all that share a damaged block, and says so", async () => {
  const findings = await verifyFlipped(startOf("/maps/2.bin"));
  expect(partsOf(findings)).toEqual(["/maps/1.bin", "/maps/2.bin"]);
  expect(findings[0].message).toContain("may be in a neighbour");
  expect(partsOf(await verifyFlipped(0x1000 + viewOf(image).getUint32(0x1024, true)))).toEqual([
    "tables",
    "/Zebra.txt",
    "/movie.bin",
  ]);
});

test.each([
  ["the magic", [0], ["header"]],
  ["a block size", [0x4f], ["header"]],
  ["the size of level 1", [0x18], ["header"]],
  ["the master hash", [0x60], ["hash level 1"]],
  ["level 1", [level1], ["hash level 1"]],
  ["level 2", [level2 + 0x100], ["hash level 2"]],
  ["the padding of level 2", [image.length - 1], ["hash level 2"]],
  ["level 2 and a file elsewhere", [level2 + 0x1000, 0x5000], ["hash level 2", "/movie.bin"]],
  ["the header of level 3", [0x1000], ["tables", "data"]],
])("damage to %s blames nothing else", async (_, offsets, parts) => {
  expect(partsOf(await verifyFlipped(...offsets))).toEqual(parts);
});

test("finds a flipped bit anywhere after the header's block", async () => {
  const found = fc.asyncProperty(fc.integer({ min: 0x1000, max: image.length - 1 }), async (offset) => {
    expect((await verifyFlipped(offset))[0].kind).toBe("damaged");
  });
  await fc.assert(found);
});

test("finds a file that a console could not look up, though every hash is good", async () => {
  const { data, rename, at } = await editableImage();
  rename(at.bb + 0x20, "bc");
  expect(await verifyRomFs(await wrapRomFs(bytesSource(data)))).toEqual([
    {
      kind: "damaged",
      code: "lookup-fails",
      remedy: "fix-hashes",
      part: ["tables"],
      message: expect.stringContaining('"/bc" is listed, but a lookup'),
    },
  ]);
});

test("a hash level that is too short for the next is damage", async () => {
  const data = image.slice();
  viewOf(data).setUint32(0x2c, 0x20, true);
  expect(await verifyRomFs(bytesSource(data))).toMatchObject([
    { part: ["header"], message: expect.stringContaining("0x20 bytes of hashes cannot cover") },
  ]);
});

test("a name that is padded with zeros, as makerom writes one outside ASCII, is read and gets a note", async () => {
  const data = level3Of(await imageOf({ "/é": noise(3) }));
  viewOf(data).setUint32(viewOf(data).getUint32(0x1c, true) + 0x1c, 4, true);
  const source = await wrapRomFs(bytesSource(data));
  const romfs = await openRomFs(source);
  expect([romfs.files()[0].path, romfs.has("/é")]).toEqual(["/é", true]);
  expect(await verifyRomFs(source)).toMatchObject([
    { kind: "note", message: expect.stringContaining('"/é" is padded') },
  ]);
});

test("an encrypted image is not called intact", async () => {
  expect(await verifyRomFs(bytesSource(noise(0x4000)))).toMatchObject([{ kind: "damaged", part: ["header"] }]);
});

test("a failing disk and a signal are errors, not findings", async () => {
  const failing = createSource(image.length, () => Promise.reject(new CtrkitError("io", "The disk failed.")));
  await expect(verifyRomFs(failing)).rejects.toMatchObject({ code: "io" });
  await expect(verifyRomFs(bytesSource(image), { signal: AbortSignal.abort("stop") })).rejects.toBe("stop");
});

test.each([
  ["a file's name", ({ rename, at }) => rename(at.bb + 0x20, "bc"), "/bc"],
  ["a folder's name", ({ rename, at }) => rename(at.dd + 0x18, "de"), "/de/ee/cc"],
  ["a bucket", ({ set, at }) => set(at.fileBuckets, 0x7770), "/aa"],
  ["a parent", ({ set, at }) => set(at.aa, 0x18), "/aa"],
])("fixLookups makes every file findable after a change to %s", async (_name, edit, path) => {
  const image = await editableImage();
  edit(image);
  expect(await verifyRomFs(await wrapRomFs(bytesSource(image.data)))).toMatchObject([{ code: "lookup-fails" }]);
  const fixed = await wrapRomFs(bytesSource(image.data), { fixLookups: true });
  expect(await verifyRomFs(fixed)).toEqual([]);
  expect(await readAll((await openRomFs(fixed)).file(path))).toEqual(noise(4));
});

test("fixLookups changes no byte of a sound image", async () => {
  expect(Buffer.compare(await readAll(await wrapRomFs(bytesSource(image), { fixLookups: true })), image)).toBe(0);
});
