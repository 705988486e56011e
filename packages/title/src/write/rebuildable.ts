import { CtrkitError, equalBytes, readBytes, type Source } from "@ctrkit/core";
import { readTitleFields } from "@ctrkit/cia";
import { RSA_SIZE, unlessLocked } from "@ctrkit/crypto";
import { readExheader, signerOf, splitTitleId, type Ncch } from "@ctrkit/ncch";
import { targetNamedBy } from "../containers/names.ts";
import { openTitle } from "../open/open-title.ts";
import { readCardSave } from "../rules/card-save.ts";
import { isHomebrewId } from "../rules/unique-id.ts";
import { isDsiTitle, openContent, type Title } from "../title.ts";
import { isHomemade, isOwnContainer } from "./signing.ts";

/** Too small for anything that a console gave, so a file of this size with a title's name is a placeholder. */
const PLACEHOLDER_SIZE = 0x200;

/**
 * Whether a file is the earlier output of a build, which the next one may replace. A dump is not, nor what was converted
 * or modded from one: people delete the original. `next` is the title that is to take its place.
 */
export async function isRebuildable(old: Source, next?: Title): Promise<boolean> {
  if (old.size < PLACEHOLDER_SIZE) return targetNamedBy(old.name ?? "") !== undefined;
  try {
    const title = await openTitle(old, { keys: next?.keys });
    if (await readCardSave(title)) return false;
    const titleId = await idOf(title);
    const isHomebrew = isHomebrewId(splitTitleId(titleId).uniqueId);
    const isBuild = next !== undefined && (await isHomemade(next));
    const hasSameId = next !== undefined && titleId === (await idOf(next));
    // A DSi title has no signature of its own to go by, but the ticket of a dump names its console.
    if (isDsiTitle(title)) return isBuild && hasSameId && !title.cia!.encrypted && title.cia!.ticket.deviceId === 0;
    const ncch = await openContent(title);
    const signer = await signerOf(ncch);
    if (signer === "ctrkit" && isHomebrew) return true;
    if (!next || !isBuild || signer === "decrypted") return false;
    if (signer === "issued") return hasSameId && isHomebrew && !ncch.locked;
    const built = await openContent(next);
    if (!isHomebrew && !next.source && (await cameFromCard(ncch)) && !(await cameFromCard(built))) return false;
    // A hack's script packs the game's own header each time, whose signature no longer fits.
    if (signer === "unfit") return (await haveOneSignature(ncch, built)) && isOwnContainer(title);
    // A project that takes another id still has its product code.
    return hasSameId || ncch.header.productCode === built.header.productCode;
  } catch (error) {
    if (error instanceof CtrkitError) return false;
    throw error;
  }
}

async function haveOneSignature(one: Ncch, other: Ncch): Promise<boolean> {
  return equalBytes(await readBytes(one.source, 0, RSA_SIZE), await readBytes(other.source, 0, RSA_SIZE));
}

/** A tool that makes a CIA of a card sets the SD flag, but not the right that a build gives along with it. */
async function cameFromCard(ncch: Ncch): Promise<boolean> {
  const exheader = await unlessLocked(readExheader(ncch));
  return exheader?.sdApplication === true && !exheader.accessControl.arm9Access.includes("SdApplication");
}

async function idOf(title: Title): Promise<bigint> {
  return title.cia?.tmd.titleId ?? (await readTitleFields(title.contents[0]!.data, title)).titleId;
}
