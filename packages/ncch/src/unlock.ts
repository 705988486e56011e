import {
  checkRange,
  createSource,
  CtrkitError,
  equalBytes,
  hasMagic,
  patchSource,
  readBytes,
  type Source,
} from "@ctrkit/core";
import { hashSource, keyXName, sha256, type Keys } from "@ctrkit/crypto";
import { isExeFs, openExeFs } from "@ctrkit/exefs";
import {
  cipherView,
  clearExeFsPadding,
  mixExeFsViews,
  PRIMARY_SLOT,
  primaryKeyOf,
  secondaryKeyOf,
  secondarySlotOf,
  usesSecondaryKey,
  type EncryptedPart,
} from "./cipher.ts";
import { EXHEADER_SIZE, partOf, spanOf, type StoredHeader } from "./header.ts";

/** Where an exheader repeats its title's id. */
const EXHEADER_PROGRAM_ID = 0x200;

/** What is needed to read an encrypted NCCH. */
export interface OpenNcchOptions {
  /** The user's keys. */
  keys?: Keys;
  /** The exheader's key stream, made on a console. It opens the exheader when there are no keys. */
  exheaderPad?: Source;
}

/** A key, or the reason why there is none. */
type Attempt = Uint8Array | CtrkitError;

export interface Unlocked {
  /** The NCCH with its parts decrypted and its header as stored. Reading what lacks its key throws. */
  readonly view: Source;
  /** The first key that is missing or wrong. */
  readonly locked: CtrkitError | undefined;
}

/** Whether the bytes look like that part in the clear. Stale hashes, as mods leave them, do not change the answer. */
async function looksPlain(part: Source, header: StoredHeader, name: EncryptedPart): Promise<boolean> {
  if (name === "exefs") return isExeFs(part);
  if (name === "romfs") return hasMagic(part, "IVFC");
  const exheader = await readBytes(part, 0, EXHEADER_SIZE);
  const programId = new DataView(exheader.buffer).getBigUint64(EXHEADER_PROGRAM_ID, true);
  return programId === header.programId || equalBytes(sha256(exheader), header.exheaderHash);
}

/** Whether one of these parts, if it has any, looks plain under `key`, or as it is stored if there is no key. */
async function opens(source: Source, header: StoredHeader, names: EncryptedPart[], key?: Uint8Array): Promise<boolean> {
  const present = names.filter((name) => spanOf(header, name));
  for (const name of present) {
    const part = partOf(source, header, name)!;
    if (await looksPlain(key ? cipherView(part, header, name, key) : part, header, name)) return true;
  }
  return present.length === 0;
}

/** Whether an NCCH whose flags say "encrypted" was in fact decrypted by a tool that left them. */
export function isStoredPlain(source: Source, header: StoredHeader): Promise<boolean> {
  return opens(source, header, ["exheader", "exefs", "romfs"]);
}

function attempt(derive: () => Uint8Array): Attempt {
  try {
    return derive();
  } catch (error) {
    if (error instanceof CtrkitError) return new CtrkitError(error.code, `It is encrypted. ${error.message}`);
    throw error;
  }
}

function wrongKey(name: string): CtrkitError {
  const advice =
    "Check that key against your console's. If it is right, the file is damaged or is for development units.";
  return new CtrkitError("missing-key", `It is encrypted, and ${name} does not decrypt it. ${advice}`);
}

async function findPrimaryKey(source: Source, header: StoredHeader, keys: Keys | undefined): Promise<Attempt> {
  // Homebrew tools use the zero key for system titles too.
  const zeros = new Uint8Array(16);
  if (header.fixedKey && (await opens(source, header, ["exheader", "exefs", "romfs"], zeros))) return zeros;
  const key = attempt(() => primaryKeyOf(header, keys));
  if (key instanceof CtrkitError || header.fixedKey) return key;
  return (await opens(source, header, ["exheader", "exefs"], key)) ? key : wrongKey(keyXName(PRIMARY_SLOT));
}

async function findSecondaryKey(
  source: Source,
  header: StoredHeader,
  keys: Keys | undefined,
  primary: Attempt,
): Promise<Attempt> {
  if (header.fixedKey) return primary;
  const key = attempt(() => secondaryKeyOf(header, keys));
  if (key instanceof CtrkitError) return key;
  const works = spanOf(header, "romfs")
    ? await opens(source, header, ["romfs"], key)
    : await opensCode(source, header, primary, key);
  return works ? key : wrongKey(keyXName(secondarySlotOf(header)));
}

/** Without a RomFS, only the hash of the code can tell whether the secondary key is right. */
async function opensCode(
  source: Source,
  header: StoredHeader,
  primary: Attempt,
  secondary: Uint8Array,
): Promise<boolean> {
  const stored = partOf(source, header, "exefs");
  if (!stored || primary instanceof CtrkitError || equalBytes(primary, secondary)) return true;
  const exefs = await decryptExeFs(stored, header, primary, secondary);
  const code = (await isExeFs(exefs)) ? (await openExeFs(exefs)).files().find(usesSecondaryKey) : undefined;
  return !code || equalBytes(await hashSource(code.data), code.hash);
}

/** A source that cannot be read. Each read throws an error of its own, since callers add their place to the message. */
function lockedView(part: Source, { code, message }: CtrkitError): Source {
  return createSource(part.size, () => Promise.reject(new CtrkitError(code, message)), part.name);
}

function decryptPart(part: Source, header: StoredHeader, name: EncryptedPart, key: Attempt): Source {
  return key instanceof CtrkitError ? lockedView(part, key) : cipherView(part, header, name, key);
}

async function decryptExeFs(
  stored: Source,
  header: StoredHeader,
  primary: Attempt,
  secondary: Attempt,
): Promise<Source> {
  const view = decryptPart(stored, header, "exefs", primary);
  const oneKey = primary instanceof CtrkitError || (secondary instanceof Uint8Array && equalBytes(primary, secondary));
  if (oneKey || !(await isExeFs(view))) return view;
  const files = (await openExeFs(view)).files();
  return clearExeFsPadding(mixExeFsViews(view, decryptPart(stored, header, "exefs", secondary), files), files);
}

/** The exheader under a key stream. A pad may end before the access descriptor, which then stays locked. */
async function padExheader(stored: Source, header: StoredHeader, pad: Source, lock: CtrkitError): Promise<Source> {
  checkRange(pad, 0, EXHEADER_SIZE, "An exheader xorpad");
  const stream = await readBytes(pad, 0, Math.min(pad.size, stored.size));
  const opened = createSource(stream.length, async (target, offset) => {
    await stored.read(target, offset);
    target.forEach((byte, i) => (target[i] = byte ^ stream[offset + i]!));
  });
  if (await looksPlain(opened, header, "exheader")) return patchSource(lockedView(stored, lock), 0, opened);
  const message = `${pad.name ?? "The xorpad"} does not decrypt this exheader. Make it again from this very file's ncchinfo.bin.`;
  return lockedView(stored, new CtrkitError("missing-key", message));
}

/** Decrypts as much of an NCCH as the keys allow. */
export async function unlock(
  source: Source,
  header: StoredHeader,
  { keys, exheaderPad }: OpenNcchOptions,
): Promise<Unlocked> {
  const primary = await findPrimaryKey(source, header, keys);
  const secondary = await findSecondaryKey(source, header, keys, primary);
  const decrypters: Record<EncryptedPart, (stored: Source) => Source | Promise<Source>> = {
    exheader: (stored) =>
      exheaderPad && primary instanceof CtrkitError
        ? padExheader(stored, header, exheaderPad, primary)
        : decryptPart(stored, header, "exheader", primary),
    exefs: (stored) => decryptExeFs(stored, header, primary, secondary),
    romfs: (stored) => decryptPart(stored, header, "romfs", secondary),
  };
  let view = source;
  for (const name of ["exheader", "exefs", "romfs"] as const) {
    const stored = partOf(source, header, name);
    if (stored) view = patchSource(view, spanOf(header, name)!.offset, await decrypters[name](stored));
  }
  const needed = spanOf(header, "exheader") || spanOf(header, "exefs") ? [primary, secondary] : [secondary];
  return { view, locked: needed.find((key) => key instanceof CtrkitError) };
}
