// The common reads, each in one call.
import { open3dsx } from "@ctrkit/3dsx";
import { CtrkitError, readAll, within, type Bytes, type FileTree, type Source } from "@ctrkit/core";
import { decompressCode, openExeFs } from "@ctrkit/exefs";
import { LARGEST_CODE, readExheader, readIcon } from "@ctrkit/ncch";
import { iconPng, readOwnIcon } from "../list/assets.ts";
import { Lister, type ListOptions } from "../list/lister.ts";
import { openImage } from "../open/open-image.ts";
import { openTitle } from "../open/open-title.ts";
import { openContent, refuseLocked, type ImageOptions, type Title } from "../title.ts";

export interface ReadFilesOptions extends Omit<ListOptions, "raw"> {
  /** Which content. The default is the first, which is the program. */
  index?: number;
  /** Add /icon.png, /banner.png and /banner.wav, as `listImage` does. */
  pictures?: boolean;
}

/**
 * The files of one content: /exheader.bin, /logo.bin, /plain.bin, /exefs (with code.bin unpacked) and /romfs. Each is
 * decrypted and checked when it is read. Throws if a key is missing or a table is damaged, where `listImage` goes on.
 */
export async function readFiles(title: Title, options: ReadFilesOptions = {}): Promise<FileTree> {
  const ncch = await openContent(title, options);
  await refuseLocked(ncch);
  const lister = new Lister(title.source?.name, { ...options, keys: options.keys ?? title.keys });
  await lister.ncch("", ncch, { pictures: options.pictures ?? false });
  if (lister.problems[0]) throw lister.problems[0];
  return lister.finish();
}

/** A title's program, unpacked. */
export async function readCode(
  title: Title,
  options: Pick<ReadFilesOptions, "index" | "keys" | "keepDamaged"> = {},
): Promise<Bytes> {
  const ncch = await openContent(title, options);
  await refuseLocked(ncch);
  return within(title.source?.name, async () => {
    const exefs = ncch.parts.exefs && (await openExeFs(ncch.parts.exefs, options));
    if (!exefs?.has(".code")) throw new CtrkitError("not-found", "It has no program.");
    const code = await readAll(exefs.file(".code"), LARGEST_CODE);
    return (await readExheader(ncch))?.compressedCode ? decompressCode(code) : code;
  });
}

/** The icon of a title, or of a file that is a title or a 3DSX, as a PNG of 48 by 48 pixels, if it has one. */
export async function readIconPng(input: Title | Source, options: ImageOptions = {}): Promise<Bytes | undefined> {
  if (isTitle(input)) return iconPng(await readIcon(await openContent(input, options)));
  const { row, source } = await openImage(input, options);
  if (row.format === "3dsx") return iconPng(await readOwnIcon(await open3dsx(source)));
  return readIconPng(await openTitle(source, options));
}

function isTitle(input: Title | Source | undefined): input is Title {
  return (input as Partial<Title> | undefined)?.contents !== undefined;
}
