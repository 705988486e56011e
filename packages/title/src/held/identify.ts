import { CtrkitError, hasMagic, type Source } from "@ctrkit/core";
import { isZ3ds } from "@ctrkit/z3ds";
import { isZip } from "@ctrkit/zip";
import type { ImageFormat } from "../info.ts";
import { targetNamedBy } from "../containers/names.ts";
import { CONTAINERS, FORMATS } from "../containers/table.ts";

const CLOSED_ARCHIVES = {
  "a 7z archive": "7z\xbc\xaf",
  "a RAR archive": "Rar!",
  "a gzip archive": "\x1f\x8b\x08",
  "an xz archive": "\xfd7zXZ",
  "a Zstandard archive": "\x28\xb5\x2f\xfd",
  "a part of a split zip": "PK\x07\x08",
};
/** Only the first part of a split zip starts as a zip does, and only the last has its directory. */
const ZIP_PART = /\.(?:zip\.\d{3}|z\d\d)$/i;

/** Throws if a file is an archive that no library of ours reads. That is no damage, and people delete what is called so. */
export async function refuseClosedArchive(file: Source): Promise<void> {
  const name = file.name ?? "The file";
  const refuse = (kind: string): CtrkitError =>
    new CtrkitError("unsupported", `${name}: it is ${kind}, which ctrkit cannot look into. Unpack it first.`, {
      remedy: "unpack-archive",
    });
  for (const [kind, magic] of Object.entries(CLOSED_ARCHIVES)) if (await hasMagic(file, magic)) throw refuse(kind);
  if (ZIP_PART.test(name)) throw refuse("a part of a split zip");
  if (/\.zip$/i.test(name) && !(await isZip(file))) throw refuse("the end of a split zip, or some other archive");
}

/**
 * The format of a file that is taken for a title, or why it is not. Only its start is read. One that is named like a title
 * counts even if its bytes do not, so that a broken download is reported.
 */
export async function identify(
  file: Source,
  name: string,
  with3dsx = false,
): Promise<{ format: ImageFormat | undefined } | { reason: string }> {
  for (const known of FORMATS) {
    if (!(await known.detect(file))) continue;
    const { format, noun } = known;
    const isWanted = CONTAINERS.some((row) => row.format === format) || (with3dsx && format === "3dsx");
    return isWanted ? { format } : { reason: `It is ${noun}, and no title.` };
  }
  await refuseClosedArchive(file);
  const named = targetNamedBy(name)?.to;
  if (named === "3dsx" && !with3dsx) return { reason: "It is a 3DSX, and no title." };
  return named || (await isZ3ds(file)) ? { format: undefined } : { reason: "It is no title." };
}
