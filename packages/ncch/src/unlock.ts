import { createSource, CtrkitError, equalBytes, hasMagic, patchSource, readBytes, type Source } from "@ctrkit/core";
import { hashSource, keyXName, sha256, type Keys } from "@ctrkit/crypto";
import { isExeFs, openExeFs, type ExeFsEntry } from "@ctrkit/exefs";
import {
  cipherView,
  clearExeFsPadding,
  ENCRYPTED_PARTS,
  mixExeFsViews,
  PRIMARY_SLOT,
  primaryKeyOf,
  secondaryKeyOf,
  secondarySlotOf,
  usesSecondaryKey,
  type EncryptedPart,
} from "./cipher.ts";
import { ExheaderClaims } from "./exheader/exheader.ts";
import { EXHEADER_SIZE, partOf, spanOf, type StoredHeader } from "./header.ts";

/** So many zeros in so few bytes start every part in the clear. Under a wrong key, the chance is below 1 in 10^20. */
const PART_SAMPLE = { size: 0x60, zeros: 16 };
/** The same for machine code, compressed or not, where the chance is below 1 in 10^18. */
const CODE_SAMPLE = { size: 0x1000, zeros: 64 };

/** What is needed to read an encrypted NCCH. */
export interface OpenNcchOptions {
  keys?: Keys;
  /** The exheader's key stream, made on a console. It opens the exheader when there are no keys. */
  exheaderPad?: Source;
  /**
   * Decrypt the padding after the code as GodMode9 does, under the exheader's key. By default it reads as zeros, since
   * some writers put it under the code's key.
   */
  keepPadding?: boolean;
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
  const { programId } = ExheaderClaims.decode(exheader);
  return programId === header.programId || equalBytes(sha256(exheader), header.exheaderHash);
}

async function hasZeros(source: Source, { size, zeros }: typeof PART_SAMPLE): Promise<boolean> {
  const start = await readBytes(source, 0, Math.min(source.size, size));
  return start.filter((byte) => byte === 0).length >= zeros;
}

/** Whether `key` decrypts one of these parts. A damaged byte does not change the answer, so it is not blamed on the key. */
async function opens(
  source: Source,
  header: StoredHeader,
  names: readonly EncryptedPart[],
  key: Uint8Array,
): Promise<boolean> {
  for (const name of names) {
    const stored = partOf(source, header, name);
    if (!stored) continue;
    const part = cipherView(stored, header, name, key);
    if ((await hasZeros(part, PART_SAMPLE)) || (await looksPlain(part, header, name))) return true;
  }
  return false;
}

/** Whether an NCCH whose flags say "encrypted" was in fact decrypted by a tool that left them. */
export async function isStoredPlain(source: Source, header: StoredHeader): Promise<boolean> {
  for (const name of ENCRYPTED_PARTS) {
    const part = partOf(source, header, name);
    if (part && (await looksPlain(part, header, name))) return true;
  }
  return !ENCRYPTED_PARTS.some((name) => spanOf(header, name));
}

function needsPrimaryKey(header: StoredHeader): boolean {
  return Boolean(spanOf(header, "exheader") ?? spanOf(header, "exefs"));
}

function attempt(derive: () => Uint8Array): Attempt {
  try {
    return derive();
  } catch (error) {
    if (!(error instanceof CtrkitError) || error.code === "invalid-input") throw error;
    const fields = { ...error.fields, reason: error.message };
    return new CtrkitError(error.code, `It is encrypted. ${error.message}`, { fields });
  }
}

/** `reason` starts with the name of the key or the file that fails. */
function notDecrypted(reason: string, fields: object): CtrkitError {
  return new CtrkitError("missing-key", `It is encrypted, and ${reason}`, { fields: { ...fields, reason } });
}

function wrongKey(key: string): CtrkitError {
  const advice =
    "Check that key against your console's. If it is right, the file is damaged or is for development units.";
  return notDecrypted(`${key} does not decrypt it. ${advice}`, { key });
}

async function findPrimaryKey(source: Source, header: StoredHeader, keys: Keys | undefined): Promise<Attempt> {
  // Homebrew tools use the zero key for system titles too.
  const zeros = new Uint8Array(16);
  if (header.fixedKey && (await opens(source, header, ENCRYPTED_PARTS, zeros))) return zeros;
  const key = attempt(() => primaryKeyOf(header, keys));
  // Nobody supplies the zero key, so if that does not fit, the file is damaged.
  if (key instanceof CtrkitError || equalBytes(key, zeros)) return key;
  if (await opens(source, header, ENCRYPTED_PARTS, key)) return key;
  return wrongKey(header.fixedKey ? "systemFixedKey" : keyXName(PRIMARY_SLOT));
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
  if (primary instanceof Uint8Array && equalBytes(primary, key)) return key;
  if (await opens(source, header, ["romfs"], key)) return key;
  // A key that nothing is under cannot be wrong.
  const works = (await opensCode(source, header, primary, key)) ?? !spanOf(header, "romfs");
  return works ? key : wrongKey(keyXName(secondarySlotOf(header)));
}

/** Whether the secondary key decrypts the code, if there is code to be found. */
async function opensCode(
  source: Source,
  header: StoredHeader,
  primary: Attempt,
  secondary: Uint8Array,
): Promise<boolean | undefined> {
  const stored = partOf(source, header, "exefs");
  if (!stored || primary instanceof CtrkitError) return undefined;
  const code = (await filesOf(await decryptExeFs(stored, header, primary, secondary))).find(usesSecondaryKey);
  return code && ((await hasZeros(code.data, CODE_SAMPLE)) || equalBytes(await hashSource(code.data), code.hash));
}

/** The files of an ExeFS, or none if its header is broken. Whoever opens that ExeFS is told why. */
async function filesOf(exefs: Source): Promise<ExeFsEntry[]> {
  try {
    return (await openExeFs(exefs, { keepDamaged: true })).files();
  } catch (error) {
    if (error instanceof CtrkitError && (error.code === "malformed" || error.code === "truncated")) return [];
    throw error;
  }
}

/** A source that cannot be read. Each read throws an error of its own, since callers add their place to the message. */
function lockedView(part: Source, { code, message, fields }: CtrkitError): Source {
  return createSource(part.size, () => Promise.reject(new CtrkitError(code, message, { fields })), part.name);
}

function decryptPart(part: Source, header: StoredHeader, name: EncryptedPart, key: Attempt): Source {
  return key instanceof CtrkitError ? lockedView(part, key) : cipherView(part, header, name, key);
}

async function decryptExeFs(
  stored: Source,
  header: StoredHeader,
  primary: Attempt,
  secondary: Attempt,
  keepPadding = false,
): Promise<Source> {
  const view = decryptPart(stored, header, "exefs", primary);
  const oneKey = primary instanceof CtrkitError || (secondary instanceof Uint8Array && equalBytes(primary, secondary));
  if (oneKey) return view;
  const files = await filesOf(view);
  const mixed = mixExeFsViews(view, decryptPart(stored, header, "exefs", secondary), files);
  return keepPadding ? mixed : clearExeFsPadding(mixed, files);
}

/** As much of the exheader as a key stream covers, or the reason why that is of no use. */
async function padExheader(stored: Source, header: StoredHeader, pad: Source): Promise<Source | CtrkitError> {
  const stream = await readBytes(pad, 0, Math.min(pad.size, stored.size));
  const opened = createSource(stream.length, async (target, offset) => {
    await stored.read(target, offset);
    target.forEach((byte, i) => (target[i] = byte ^ stream[offset + i]!));
  });
  const isShort = stream.length < EXHEADER_SIZE;
  if (!isShort && (await looksPlain(opened, header, "exheader"))) return opened;
  const fault = isShort ? "is shorter than its exheader" : "does not decrypt its exheader";
  const advice = "Make that pad again from this very file's ncchinfo.bin.";
  return notDecrypted(`${pad.name ?? "the xorpad"} ${fault}. ${advice}`, { key: "xorpad" });
}

/** Decrypts as much of an NCCH as the keys allow. */
export async function unlock(
  source: Source,
  header: StoredHeader,
  { keys, exheaderPad, keepPadding }: OpenNcchOptions,
): Promise<Unlocked> {
  const primary = await findPrimaryKey(source, header, keys);
  const secondary = await findSecondaryKey(source, header, keys, primary);
  const exheader = partOf(source, header, "exheader");
  const padded =
    exheader && exheaderPad && primary instanceof CtrkitError
      ? await padExheader(exheader, header, exheaderPad)
      : undefined;

  const decrypters: Record<EncryptedPart, (stored: Source) => Source | Promise<Source>> = {
    exheader(stored) {
      if (padded instanceof CtrkitError) return lockedView(stored, padded);
      const view = decryptPart(stored, header, "exheader", primary);
      // A pad may end before the access descriptor, which then stays locked.
      return padded ? patchSource(view, 0, padded) : view;
    },
    exefs: (stored) => decryptExeFs(stored, header, primary, secondary, keepPadding),
    romfs: (stored) => decryptPart(stored, header, "romfs", secondary),
  };
  let view = source;
  for (const name of ENCRYPTED_PARTS) {
    const stored = partOf(source, header, name);
    if (stored) view = patchSource(view, spanOf(header, name)!.offset, await decrypters[name](stored));
  }
  const needed = needsPrimaryKey(header) ? [padded, primary, secondary] : [secondary];
  return { view, locked: needed.find((key) => key instanceof CtrkitError) };
}
