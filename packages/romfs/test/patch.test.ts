import { bytesSource, createSource, CtrkitError, readAll } from "@ctrkit/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { mutations } from "../../../test/mutations.ts";
import { noise } from "../../../test/support.ts";
import { buildRomFs, openRomFs, patchRomFs, verifyRomFs } from "../src/index.ts";

const entries = (sizes: Record<string, number>, seed = "") =>
  Object.entries(sizes).map(([path, size]) => ({ path, data: bytesSource(noise(size, path + seed)) }));
const image = async (sizes: Record<string, number>) => readAll(await buildRomFs(entries(sizes)));

async function contents(files) {
  const read = {};
  for (const { path, data } of files) read[path] = Buffer.from(await readAll(data)).toString("base64");
  return read;
}

test("gives the files of a new build, under hashes that match", async () => {
  const path = fc.constantFrom("/a", "/b", "/c", "/d/a", "/d/b", "/e/f/g");
  const sizes = fc.dictionary(path, fc.oneof(fc.nat(40), fc.nat(9000), fc.integer({ min: 60_000, max: 90_000 })));
  const property = fc.asyncProperty(sizes, sizes, fc.array(path, { maxLength: 2 }), async (old, changed, remove) => {
    const files = entries(changed, "new");
    const patched = await patchRomFs(bytesSource(await image(old)), { files, remove });
    const kept = entries(old).filter((file) => !remove.includes(file.path));
    expect(await contents((await openRomFs(patched)).files())).toEqual(await contents([...kept, ...files]));
    expect(await verifyRomFs(patched)).toEqual([]);
  });
  await fc.assert(property, { numRuns: 40 });
});

test("keeps the order and the empty folders, and hardly reads what stays", async () => {
  const old = await readAll(await buildRomFs(entries({ "/m": 5, "/z": 2 ** 20 }), { folders: ["/empty"] }));
  let bytesRead = 0;
  const counted = createSource(old.length, (target, offset) => {
    bytesRead += target.length;
    target.set(old.subarray(offset, offset + target.length));
  });
  const patched = await patchRomFs(counted, { files: entries({ "/a": 77, "/m": 999 }) });
  expect(bytesRead).toBeLessThan(40_000);
  const romfs = await openRomFs(patched);
  expect([romfs.files().map(({ path }) => path), romfs.folders()]).toEqual([["/m", "/z", "/a"], ["/empty"]]);
});

test("damage is refused, or stays there to be found", async () => {
  const old = await image({ "/a": 9000, "/b": 100, "/c": 200_000 });
  const damagedAt = (path: string, offset: number) => {
    const copy = Buffer.from(old);
    copy[copy.indexOf(noise(16, path)) + offset] ^= 1;
    return patchRomFs(bytesSource(copy), { files: entries({ "/a": 1 }, "new") });
  };
  // Nothing is left of a file that is replaced.
  expect(await verifyRomFs(await damagedAt("/a", 5000))).toEqual([]);
  await expect(damagedAt("/b", 0)).rejects.toMatchObject({ code: "damaged" });
  await expect(damagedAt("/c", 199_999)).rejects.toMatchObject({ code: "damaged" });
  expect(await verifyRomFs(await damagedAt("/c", 100_000))).toMatchObject([{ kind: "damaged", part: ["/c"] }]);
});

test("a damaged image raises only CtrkitError", async () => {
  const offsets = fc.oneof(fc.nat(0x7f), fc.integer({ min: 0x1000, max: 0x1100 }));
  for (const mutant of mutations(await image({ "/a": 100, "/d/b": 100 }), 150, offsets)) {
    await patchRomFs(bytesSource(mutant), { files: entries({ "/a": 5 }) }).then(
      async (patched) => expect((await openRomFs(patched)).file("/a").size).toBe(5),
      (error) => expect(error).toBeInstanceOf(CtrkitError),
    );
  }
});
