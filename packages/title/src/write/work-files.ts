import { CtrkitError, equalBytes, hasMagic, readBytes, type Source } from "@ctrkit/core";
import { ifSound, sameBytes } from "@ctrkit/core/utils";
import { isKeyFile, RSA_SIZE } from "@ctrkit/crypto";
import { isNcch, openNcch, signerOf, type Ncch } from "@ctrkit/ncch";
import { targetNamedBy } from "../containers/names.ts";
import { detectFormat } from "../open/open-image.ts";
import { openTitle } from "../open/open-title.ts";
import { WRAPPERS } from "../open/wrappers.ts";
import { readCardSave } from "../rules/card-save.ts";
import { openContent } from "../title.ts";
import { isRebuildable } from "./rebuildable.ts";

/** The start of a card or an NCCH, saved by itself, takes no more. */
const LARGEST_HEADER = 0x4000;
/** What a card's header and card info take. */
const CARD_HEADERS = 0x1200;
const NCCH_HEADER = 0x200;
const NCCH_FLAGS = 0x188;
/** The same, in a card's copy of its program's header. */
const COPIED_FLAGS = 0x1188;
/** What scripts call the contents that they take out of a card or a CIA: 0.cxi, part1.cfa, DecryptedPartition0.ncch. */
const CONTENT_NAME = /^(p|part|ncch)?[-_]?\d+\.|partition|content/i;
/** Saves, archives, pieces of dumps and a console's own files that no magic marks. */
const KEPT_NAME = /^main(\.bak\d*)?$|essential.*\.exefs$|\.(sed|sav(\.bak\d*)?|dsv|srm|7z|rar|nds|gba|split\.\d+)$/i;

/**
 * Whether a script that takes titles apart and puts them together may replace a file by `next`. It may replace its own
 * pieces and results, but no dump, save or key file. `header` is the stored header that `next` was built under.
 */
export async function isWorkFile(old: Source, next?: Source, header?: Source): Promise<boolean> {
  const name = old.name?.split(/[\\/]/).at(-1) ?? "";
  const format = await detectFormat(old);
  if (format === "save" || format === "diff" || format === "3dsx" || KEPT_NAME.test(name) || isKeyFile(name))
    return false;
  // A PKSM bank ends in .bnk, but so do the sound banks of many games.
  if (await hasMagic(old, "PKSMBANK")) return false;
  for (const wrapper of WRAPPERS) if (await wrapper.detect(old)) return false;
  const isNamedAsTitle = targetNamedBy(name) !== undefined;
  if (old.size <= LARGEST_HEADER || format === "romfs" || format === "exefs") return true;
  if (!format) return !isNamedAsTitle;
  try {
    if (format === "ncch" && next && (await isNcch(next))) {
      // Scripts rebuild a content over itself, and use one set of names for every game.
      if (!isNamedAsTitle) return true;
      const ncch = await openNcch(old);
      const isKept = !CONTENT_NAME.test(name) && (await isLoneTitle(ncch, header));
      if (!isKept && ncch.header.titleId === (await openNcch(next)).header.titleId) return true;
    }
    if (format === "cci" && header && (await isBuiltUnder(old, header))) return true;
    return (
      next !== undefined && (await detectFormat(next)) === format && (await isRebuildable(old, await openTitle(next)))
    );
  } catch (error) {
    if (error instanceof CtrkitError) return false;
    throw error;
  }
}

/**
 * Whether a file that is no work file is being rebuilt over itself, and so is to be moved aside for `next`: a refusal
 * would leave the script's next line with the old one. A card that was rebuilt unchanged has the bytes of its dump, but
 * unlike the dump it `isNewer` than the header.
 */
export async function needsBackup(old: Source, next: Source, header: Source, isNewer: boolean): Promise<boolean> {
  const isRebuilt = await ifSound(async () =>
    (await detectFormat(old)) === "cci"
      ? isNewer && (await startAlike(old, header, RSA_SIZE))
      : (await openNcch(old)).header.titleId === (await openNcch(next)).header.titleId,
  );
  return isRebuilt === true && !(await isWorkFile(old, next, header)) && !(await sameBytes(old, next));
}

/** Decrypting changes the flags of an NCCH header, which `flags` places, so those do not count. */
async function startAlike(one: Source, other: Source, size: number, flags = size): Promise<boolean> {
  const startOf = async (source: Source): Promise<Uint8Array> =>
    (await readBytes(source, 0, size)).fill(0, flags, flags + 8);
  return equalBytes(await startOf(one), await startOf(other));
}

/** Whether an NCCH is no script's result: it is encrypted or properly signed, or it is the one that `header` came from. */
async function isLoneTitle(ncch: Ncch, header: Source | undefined): Promise<boolean> {
  if (ncch.encryption || (ncch.kind === "cxi" && (await signerOf(ncch)) === "issued")) return true;
  return header !== undefined && startAlike(ncch.source, header, NCCH_HEADER, NCCH_FLAGS);
}

/** A card that was rebuilt has the header's signature, and no longer the rest of it. The dump has both. */
async function isBuiltUnder(card: Source, header: Source): Promise<boolean> {
  if (!(await startAlike(card, header, RSA_SIZE))) return false;
  if (await startAlike(card, header, CARD_HEADERS, COPIED_FLAGS)) return false;
  const title = await openTitle(card);
  const program = await openContent(title);
  // Rebuilding leaves a signature that no longer fits, where `patchTitle` signs anew.
  if (program.encryption || (await signerOf(program)) === "issued") return false;
  const { headerCopy } = title.cci!;
  const followsProgram = equalBytes(headerCopy, await readBytes(program.source, RSA_SIZE, headerCopy.length));
  return followsProgram && !(await readCardSave(title));
}
