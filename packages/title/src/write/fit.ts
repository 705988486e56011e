import { CtrkitError, patchSource, verifyPart, within, type Code, type Source } from "@ctrkit/core";
import { verifyCia, type CiaContent } from "@ctrkit/cia";
import { unlessLocked } from "@ctrkit/crypto";
import {
  isNcch,
  openNcch,
  patchNcch,
  readExheader,
  verifyNcch,
  type Ncch,
  type NcchEncryption,
  type PatchNcchOptions,
  type VerifyOptions,
} from "@ctrkit/ncch";
import type { LayoutOptions } from "../containers/format.ts";
import { containerNamed } from "../containers/table.ts";
import { originOf, withOrigin } from "../origin.ts";
import { installsToSd, isUpdate, isUpdatePartition } from "../rules/categories.ts";
import { checkTitleArgument, containerOf, isDsiTitle, storedContents, type Container, type Title } from "../title.ts";
import { refuseDamage, verdictOf } from "../verify/findings.ts";
import { rehash } from "./rehash.ts";
import { signingKeyFor } from "./signing.ts";

/** How a title is fitted to its container. */
export interface ConvertTitleOptions extends VerifyOptions, LayoutOptions {
  /** The container. The default is what the sink's name says, else `cia`. */
  to?: Container;
  /** Write it compressed, as Azahar's .zcia, .zcci or .zcxi. The default is what the sink's name says. */
  compress?: boolean;
  /** By default the contents are decrypted. `keep` leaves them; anything else encrypts them. */
  encryption?: NcchEncryption | "keep";
  /** Give a modified image new hashes. Otherwise a stale hash is an error. */
  fixHashes?: boolean;
  /** Check no hash, and take the bytes as they are. */
  keepDamaged?: boolean;
  /** Keep a card's system updates in a CIA. */
  includeUpdates?: boolean;
}

/**
 * The first step of `writeTitle`, for a program that wants the contents themselves: decrypted, with the SD flag for a
 * CIA, and without the system updates that only a card holds. It checks the headers and the code, not the RomFS.
 */
export async function convertTitle(title: Title, given: ConvertTitleOptions = {}): Promise<Title> {
  checkTitleArgument(title);
  const { to = "cia", keys = title.keys, fixHashes, keepDamaged } = given;
  const options = { ...given, to, keys };
  const { cia, source } = title;
  return within(source?.name, async () => {
    if (cia?.locked) throw cia.locked;
    const misfit = await containerNamed(to).misfit(title, options);
    if (misfit) throw misfit;
    const holdsRom = isDsiTitle(title) || (!source && !(await isNcch(title.contents[0]!.data)));
    const own = new Set(storedContents(title).map(({ data }) => data));
    const contents: CiaContent[] = [];
    for (const content of to === "cxi" ? title.contents.slice(0, 1) : title.contents) {
      const origin = originOf(content);
      if ((origin.isMade || origin.fittedTo === to) && typeof options.encryption !== "object" && !fixHashes) {
        contents.push(content);
        continue;
      }
      const convert = to === "cci" && isUpdatePartition(title, content.index) ? convertUpdate : convertContent;
      const stored = fixHashes && !holdsRom ? undefined : (origin.stored ?? content.data);
      // Only a content of the title's own file has a signature that is worth keeping.
      const keepSignature = given.keepSignature ?? (stored && own.has(stored) ? undefined : false);
      const data = holdsRom ? content.data : await convert(title, content, { ...options, keepSignature });
      if (data) contents.push(withOrigin({ ...content, data }, { fittedTo: to, stored, isAsStored: data === stored }));
    }
    if (cia && !fixHashes && !keepDamaged)
      refuseDamage(source!, await verifyCia(source!, { keys, quick: true }), "fix-hashes");
    return { ...title, contents, keys };
  });
}

/** A content of the game itself, whose damage is refused. Undefined for a system update, which a CIA leaves out. */
async function convertContent(
  title: Title,
  content: CiaContent,
  options: ConvertTitleOptions,
): Promise<Source | undefined> {
  const { to = "cia", fixHashes, includeUpdates } = options;
  const { index, data } = content;
  const isFirst = content === title.contents[0];
  const opened = await openStored(title, data, {
    ...options,
    exheaderPad: isFirst ? options.exheaderPad : undefined,
  }).catch((error: unknown) => {
    throw isFirst ? error : brokenExtra(index, error);
  });
  if (!isFirst && title.cci && to === "cia" && isUpdate(opened) && !includeUpdates) return undefined;

  if (!fixHashes && !options.keepDamaged) {
    // Changing a header would hide a stale hash in it.
    const findings = await verifyPart(`content ${index}`, () => verifyNcch(data, { ...options, quick: true }));
    refuseDamage(title.source ?? data, findings, "fix-hashes");
  }
  const ncch = fixHashes && (isFirst || !opened.locked) ? await rehash(opened, options) : opened;
  if (ncch.locked && options.encryption !== "keep") await acceptLocked(title, ncch, index, isFirst, options);
  const signingKey = isFirst ? await signingKeyFor(title) : undefined;
  return changeNcch(title, data, ncch, encryptionFor(opened, options), { ...options, signingKey });
}

/** A system update that stays on its card, whose faults only warn. Undefined if it is left out. */
async function convertUpdate(
  title: Title,
  { index, data }: CiaContent,
  options: ConvertTitleOptions,
): Promise<Source | undefined> {
  const warn = (code: Code, fault: string): void => {
    const message = `The system update in partition ${index} ${fault}. The game does not need it.`;
    options.onWarning?.({ code, message, fields: { index } });
  };
  // Nobody mods a system update, so new hashes would only hide its damage.
  if (options.fixHashes && verdictOf(await verifyNcch(data, { ...options, quick: false })) === "damaged") {
    warn("broken-update", "is damaged, so it is left out");
    return undefined;
  }
  const ncch = await openStored(title, data, { ...options, exheaderPad: undefined });
  if (ncch.locked && options.encryption !== "keep")
    warn("stays-encrypted", "stays encrypted: it is wiped or damaged, or its key is missing");
  return changeNcch(title, data, ncch, encryptionFor(ncch, options), options);
}

/** A replaced signature cannot be brought back, and a dump without its own matches no database and no xdelta patch. */
function keepsSignature(title: Title, { to, keepSignature, encryption }: ConvertTitleOptions): boolean {
  return keepSignature ?? (to === containerOf(title) && typeof encryption !== "object");
}

function openStored(title: Title, data: Source, options: ConvertTitleOptions): Promise<Ncch> {
  const { keys, exheaderPad } = options;
  return openNcch(data, { keys, exheaderPad, keepPadding: keepsSignature(title, options) });
}

/** The error for a content beside the program, such as a manual, that does not open. */
function brokenExtra(index: number, error: unknown): unknown {
  if (!(error instanceof CtrkitError) || (error.code !== "malformed" && error.code !== "truncated")) return error;
  const message = `Content ${index} is wiped or damaged. Get a fresh copy.`;
  return new CtrkitError(error.code, message, { remedy: "program-alone", fields: { index }, cause: error });
}

function encryptionFor(stored: Ncch, { encryption }: ConvertTitleOptions): NcchEncryption | undefined {
  return encryption === "keep" || stored.locked ? stored.encryption : encryption;
}

/**
 * A card whose exheader opens still makes a CIA that a console installs, since that has the keys for the rest. Only an
 * xorpad shows that this is wanted: such a CIA is neither decrypted nor checked.
 */
async function acceptLocked(
  title: Title,
  ncch: Ncch,
  index: number,
  isFirst: boolean,
  { to, compress, encryption, exheaderPad, onWarning }: ConvertTitleOptions,
): Promise<void> {
  const locked = ncch.locked!;
  const isForConsole = to === "cia" && !title.cia && !compress && !encryption;
  if (!isForConsole || (isFirst && !(await unlessLocked(readExheader(ncch))))) throw locked;
  const { code, message, fields } = locked;
  if (!exheaderPad) throw new CtrkitError(code, message, { remedy: "keep-encrypted", fields });
  onWarning?.({
    code: "stays-encrypted",
    message: `Content ${index} stays encrypted: a console can run it, but Azahar cannot.`,
    fields: { ...fields, index },
  });
}

async function changeNcch(
  title: Title,
  stored: Source,
  ncch: Ncch,
  encryption: NcchEncryption | undefined,
  options: ConvertTitleOptions & Pick<PatchNcchOptions, "signingKey">,
): Promise<Source> {
  const { to, keys, signingKey } = options;
  const keepsFormat = to === containerOf(title);
  // GodMode9 changes no flag of a CIA that it decrypts.
  const setsSdFlag = to === "cia" && installsToSd(ncch) && !(keepsFormat && options.keepSignature);
  const changes = { sdApplication: setsSdFlag || undefined, encryption: encryption ?? ("none" as const) };
  const changed = await patchNcch(ncch, changes, { keys, signingKey, keepSignature: keepsSignature(title, options) });
  if (changed === ncch.source && !options.fixHashes && (keepsFormat || changed.size === stored.size)) return stored;
  // What follows an NCCH in its partition or file stays too.
  return keepsFormat && changed.size < stored.size ? patchSource(stored, 0, changed) : changed;
}
