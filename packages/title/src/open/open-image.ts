import { CtrkitError, hasMagic, type Particulars, type Source } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import type { Format } from "../containers/format.ts";
import { FORMATS } from "../containers/table.ts";
import type { OpenHeldOptions } from "../held/held.ts";
import { refuseClosedArchive } from "../held/identify.ts";
import type { ImageFormat } from "../info.ts";
import type { ImageOptions } from "../title.ts";
import { WRAPPERS, Z3DS } from "./wrappers.ts";

/** A file whose format is known. */
export interface Image {
  readonly row: Format;
  readonly source: Source;
  /** The size of the file around `source`, if Azahar's format compresses it. */
  readonly compressedSize?: number;
}

/**
 * What a .zcia, .zcci, .zcxi or .z3dsx holds, or the one title in a zip, with random access. Any other file is returned as
 * it is.
 */
export async function unwrapImage(file: Source, options: ImageOptions & OpenHeldOptions = {}): Promise<Source> {
  return (await unwrap(file, options)).source;
}

async function unwrap(file: Source, options: OpenHeldOptions): Promise<Omit<Image, "row">> {
  checkArgument(file, "source", "source");
  let source = file;
  let compressedSize: number | undefined;
  for (const wrapper of WRAPPERS) {
    if (!(await wrapper.detect(source))) continue;
    if (wrapper === Z3DS) compressedSize = source.size;
    source = await wrapper.unwrap(source, options);
  }
  return { source, compressedSize };
}

async function rowOf(source: Source): Promise<Format | undefined> {
  for (const row of FORMATS) if (await row.detect(source)) return row;
  return undefined;
}

/** What a file is, by its bytes and never by its name. For a compressed file, ask this of `unwrapImage`'s result. */
export async function detectFormat(source: Source): Promise<ImageFormat | undefined> {
  checkArgument(source, "source", "source");
  return (await rowOf(source))?.format;
}

/** Where every job that reads a file starts. Throws if it is none of the formats, and says what it is instead. */
export async function openImage(file: Source, options: ImageOptions & OpenHeldOptions = {}): Promise<Image> {
  const { source, compressedSize } = await unwrap(file, options);
  const row = await rowOf(source);
  if (row) return { row, source, compressedSize };
  await refuseClosedArchive(source);
  const refuse = (advice: string, particulars?: Particulars): CtrkitError =>
    new CtrkitError(
      "malformed",
      `${source.name ?? "The file"}: this is not a CIA, card image, NCCH, RomFS or ExeFS. ${advice}`,
      particulars,
    );
  if (await hasMagic(source, "\x7fELF")) throw refuse("It is an ELF.", { remedy: "build-from-elf" });
  if (/(^|[\\/])00000001\.sav$/i.test(source.name ?? ""))
    throw refuse("It is named like a save, and is still under its card's encryption.", { remedy: "import-card" });
  throw refuse(source.size === 0 ? "It is empty." : "It is another kind of file, or its header is damaged.");
}
