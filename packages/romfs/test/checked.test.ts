import { bytesSource, createSource, readAll, readBytes, viewOf } from "@ctrkit/core";
import fc from "fast-check";
import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { noise } from "../../../test/support.ts";
import { buildRomFs, openRomFs } from "../src/index.ts";
import { digest, FILES, imageOf } from "./support.ts";

const image = await imageOf(FILES);
const offsetOf = (path, data = image, files = FILES) => Buffer.from(data).indexOf(files[path].subarray(0, 16));
const flipped = (at, data = image) => data.with(at, data[at] ^ 1);
const open = (data, options = {}) => openRomFs(bytesSource(data, "game"), options);

/** The paths that fail to read. The others must have their right bytes. */
async function unreadable(romfs, files = FILES) {
  const failed = [];
  for (const { path, data } of romfs.files()) {
    await readAll(data).then(
      (bytes) => expect(digest(bytes), path).toBe(digest(files[path])),
      (error) => failed.push(error.code === "damaged" ? path : error),
    );
  }
  return failed;
}

test("a damaged file is named, and the others and its own sound blocks still read", async () => {
  const romfs = await open(flipped(offsetOf("/maps/1.bin") + 0x1800));
  await expect(readAll(romfs.file("/maps/1.bin"))).rejects.toMatchObject({
    code: "damaged",
    remedy: "keep-damaged",
    part: ["game", "/maps/1.bin"],
    message: expect.stringMatching(/^game: In the RomFS file "\/maps\/1.bin", the block at 0x\w+ does not match/),
  });
  expect(await unreadable(romfs)).toEqual(["/maps/1.bin"]);
  expect(await readBytes(romfs.file("/maps/1.bin"), 0, 16)).toEqual(FILES["/maps/1.bin"].subarray(0, 16));
  await expect(buildRomFs(romfs)).rejects.toMatchObject({ code: "damaged" });
});

test("keepDamaged gives the bytes as they are, and one warning for each file", async () => {
  const warnings = [];
  const data = flipped(offsetOf("/maps/1.bin") + 0x1800);
  for (const onWarning of [undefined, (warning) => warnings.push(warning), undefined]) {
    const file = (await open(data, { keepDamaged: true, onWarning })).file("/maps/1.bin");
    for (let i = 0; i < 2; i++) expect(await readAll(file)).toEqual(flipped(0x1800, FILES["/maps/1.bin"]));
  }
  expect(warnings).toMatchObject([{ code: "damaged", part: ["game", "/maps/1.bin"] }]);
});

test("a changed block is found even if the hashes above it were changed to fit, short of the master hash", async () => {
  const level1 = 0x1000 + Math.ceil(viewOf(image).getUint32(0x44, true) / 0x1000) * 0x1000;
  const level2 = level1 + 0x1000;
  const data = flipped(offsetOf("/maps/1.bin") + 0x1800);
  const rehash = (block, to) =>
    data.set(
      createHash("sha256")
        .update(data.subarray(block, block + 0x1000))
        .digest(),
      to,
    );
  const block = (offsetOf("/maps/1.bin") + 0x1800) & ~0xfff;
  rehash(block, level2 + (block / 0x1000 - 1) * 32);
  expect(await unreadable(await open(data))).toContain("/maps/1.bin");
  expect(await unreadable(await open(data))).not.toContain("/Zebra.txt");
  rehash(level2 + 0x1000, level1 + 32);
  expect(await unreadable(await open(data))).toContain("/maps/1.bin");
});

test("damaged tables are refused, and damage in their last block costs only the files that it may concern", async () => {
  const files = Object.fromEntries(Array.from({ length: 200 }, (_, i) => [`/${1000 + i}`, noise(0x200, i + 1)]));
  const data = await imageOf(files);
  const name = Buffer.from(data).indexOf(Buffer.from("1000", "utf16le"));
  await expect(open(flipped(name + 1, data))).rejects.toMatchObject({ code: "damaged", part: ["game", "tables"] });
  const failed = await unreadable(await open(flipped(offsetOf("/1000", data, files), data)), files);
  expect(failed).toEqual(expect.arrayContaining(["/1000", "/1199"]));
  expect(failed).not.toContain("/1050");
});

test("no flipped bit gives a file other bytes", async () => {
  const anywhere = fc.oneof(fc.nat(0x1c00), fc.nat(image.length - 1));
  await fc.assert(
    fc.asyncProperty(anywhere, async (at) => {
      const romfs = await open(flipped(at)).catch((error) => void expect(error.name).toBe("CtrkitError"));
      const files = romfs?.files().filter(({ data }) => data.size > 0) ?? [];
      for (const path of await unreadable({ files: () => files })) expect(path).toBeTypeOf("string");
    }),
    { numRuns: 40 },
  );
});

test("many small files are read from the image once, in few pieces", async () => {
  const files = Object.fromEntries(Array.from({ length: 2000 }, (_, i) => [`/${1000 + i}`, noise(1500, i)]));
  const data = await imageOf(files);
  const sizes = [];
  const counting = createSource(data.length, (target, offset) => {
    sizes.push(target.length);
    target.set(data.subarray(offset, offset + target.length));
  });
  expect(await unreadable(await openRomFs(counting), files)).toEqual([]);
  expect(sizes.length).toBeLessThan(30);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(data.length * 1.01);
});
