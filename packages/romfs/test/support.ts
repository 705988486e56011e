import { bytesSource, readAll, viewOf } from "@ctrkit/core";
import { createHash } from "node:crypto";
import { noise } from "../../../test/support.ts";
import { buildRomFs } from "../src/index.ts";

export const digest = (data) => createHash("sha256").update(data).digest("hex");
export const entries = (files) => Object.entries(files).map(([path, data]) => ({ path, data: bytesSource(data) }));
export const imageOf = async (files, options = {}) => readAll(await buildRomFs(entries(files), options));

/** Paths and the hashes of their data, in the order of the image. */
export async function listing(files) {
  return Promise.all(files.map(async ({ path, data }) => [path, digest(await readAll(data))]));
}

/** In the order of an image. It is large enough for two blocks of level 2. */
export const ASCII_FILES = {
  "/Zebra.txt": noise(5, 1),
  "/empty": noise(0),
  "/movie.bin": noise(0x90001, 2),
  "/maps/1.bin": noise(0x3000, 3),
  "/maps/2.bin": noise(0x3000, 4),
  "/maps/deep/er/x": noise(17, 5),
  ...Object.fromEntries(Array.from({ length: 30 }, (_, i) => [`/text/${i + 10}.txt`, noise(i, i)])),
};
export const FILES = { ...ASCII_FILES, "/日本語/é 😀.txt": noise(33, 6) };

/** Level 3 of an image with one block of header, as a view. */
export function level3Of(image) {
  return image.subarray(0x1000, 0x1000 + viewOf(image).getUint32(0x44, true));
}

/** A small, bare image, with ways to find and change its entries. */
export async function editableImage() {
  const data = level3Of(await imageOf({ "/aa": noise(4), "/bb": noise(4), "/dd/ee/cc": noise(4) }));
  const view = viewOf(data);
  const [folders, fileBuckets, files] = [0x0c, 0x14, 0x1c].map((field) => view.getUint32(field, true));
  return {
    data,
    at: { root: folders, dd: folders + 0x18, ee: folders + 0x34, fileBuckets, aa: files, bb: files + 0x24 },
    set: (offset, value) => view.setUint32(offset, value, true),
    rename(nameOffset, name) {
      view.setUint32(nameOffset - 4, name.length * 2, true);
      data.set(Buffer.from(name, "utf16le"), nameOffset);
    },
  };
}
