import {
  checkComplete,
  checkRange,
  CtrkitError,
  readBytes,
  sliceSource,
  viewOf,
  within,
  type Source,
} from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { Level3Header } from "./format.ts";
import { checkCoverage, IvfcHeader, readHashTree, ROMFS_VERSION, type HashTree } from "./ivfc.ts";

/** "IVFC" as a little-endian number. */
const IVFC_MAGIC = 0x43465649;

/**
 * What a source starts with: `ivfc` for a RomFS with its hash tree, as in an NCCH; `bare` for level 3 alone, as in a
 * 3DSX; `undefined` for anything else, an encrypted RomFS included. An image that is cut short still counts.
 */
export async function romFsKind(source: Source): Promise<"ivfc" | "bare" | undefined> {
  checkArgument(source, "source", "source");
  const start = await readBytes(source, 0, Math.min(source.size, Level3Header.size));
  if (start.length < 8) return undefined;
  const view = viewOf(start);
  if (view.getUint32(0, true) === IVFC_MAGIC) return view.getUint32(4, true) === ROMFS_VERSION ? "ivfc" : undefined;
  if (start.length < Level3Header.size) return undefined;

  // Level 3 has no magic, but it starts with its header's size, and the first two tables follow in order.
  const { headerSize, folderBuckets, folders, dataOffset } = Level3Header.decode(start);
  const plausible =
    headerSize === Level3Header.size &&
    folderBuckets.offset === headerSize &&
    folders.offset >= folderBuckets.offset + folderBuckets.size &&
    folders.size > 0 &&
    dataOffset >= folders.offset + folders.size;
  return plausible ? "bare" : undefined;
}

/** The size of the IVFC header and the master hash, not rounded up. An NCCH header holds the hash of this part. */
export async function romFsHeaderSize(source: Source): Promise<number> {
  checkArgument(source, "source", "source");
  return within(source.name, async () => {
    const tree = await findHashTree(source);
    if (!tree) throw new CtrkitError("invalid-input", "This RomFS has no hash tree. Add one with wrapRomFs.");
    const size = IvfcHeader.size + tree.master.size;
    checkRange(source, 0, size, "The RomFS header");
    return size;
  });
}

/** The hash tree of an image, or `undefined` if it is a bare level 3. */
export async function findHashTree(source: Source): Promise<HashTree | undefined> {
  const kind = await romFsKind(source);
  if (kind !== undefined) return kind === "ivfc" ? readHashTree(source) : undefined;
  throw new CtrkitError(
    "malformed",
    "RomFS: it starts with neither an IVFC header nor a level 3 header. It is encrypted or damaged, or is no RomFS.",
  );
}

/** Throws unless the hash tree is whole and inside the image. */
export function checkHashTree(source: Source, tree: HashTree): void {
  checkComplete(source, Math.max(...[tree.level1, tree.level2, tree.level3].map(({ offset, size }) => offset + size)));
  checkCoverage(tree);
}

export function level3Of(source: Source, tree: HashTree | undefined): Source {
  return tree ? sliceSource(source, tree.level3.offset, tree.level3.size, "Level 3 of the RomFS") : source;
}
