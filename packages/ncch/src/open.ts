import { checkComplete, CtrkitError, sliceSource, within, type Source } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { encryptionOf, type NcchEncryption } from "./cipher.ts";
import { checkSpans, PART_TITLES, partOf, StoredHeader, unitOf, type NcchHeader, type NcchPartName } from "./header.ts";
import { isStoredPlain, unlock, type OpenNcchOptions } from "./unlock.ts";

/** What an NCCH is made of. Every source is in the clear. */
export interface NcchParts {
  /** Only `titleId` is needed. The rest defaults to an application with the product code `CTR-P-CTAP`. */
  readonly header: Pick<NcchHeader, "titleId"> & Partial<NcchHeader>;
  /** The exheader and its access descriptor, 0x800 bytes. With it the NCCH is a CXI, without it a CFA. */
  readonly exheader?: Source;
  /** The animation that the HOME Menu shows while the title starts. */
  readonly logo?: Source;
  /** The plain region, in which the SDK lists its libraries. */
  readonly plain?: Source;
  readonly exefs?: Source;
  /** A RomFS image with its hash tree. */
  readonly romfs?: Source;
}

/** An opened NCCH. It opens without keys too; reading a part that lacks its key then throws `missing-key`. */
export interface Ncch {
  /** A CXI has code; a CFA only data. */
  readonly kind: "cxi" | "cfa";
  readonly header: NcchHeader;
  /** Its bytes as they are stored, without any padding that follows. */
  readonly source: Source;
  /** How those bytes are really encrypted, whatever the flags say. */
  readonly encryption: NcchEncryption | undefined;
  /** Whether the flags say "encrypted" of bytes that are not, as some decryptors leave them. */
  readonly mislabelled: boolean;
  /** Why some of it cannot be decrypted, if that is so. `fields.reason` says it without "It is encrypted". */
  readonly locked: CtrkitError | undefined;
  /** All that `buildNcch` needs to make it again. */
  readonly parts: NcchParts;
  /** One part in the clear. Throws `not-found` if there is none. */
  part(name: NcchPartName): Source;
}

/** Throws unless an argument is what `openNcch` gives. */
export function checkNcch(ncch: Ncch, name = "ncch"): void {
  checkArgument(ncch, "object", name);
  if (typeof ncch.parts === "object") return;
  const message = `"${name}" must be an opened NCCH. Get one with await openNcch(source).`;
  throw new CtrkitError("invalid-input", message, { fields: { argument: name } });
}

/** Opens a CXI or CFA. Only headers are read. */
export async function openNcch(file: Source, options: OpenNcchOptions = {}): Promise<Ncch> {
  checkArgument(file, "source", "source");
  checkArgument(options, "object", "options");
  checkArgument(options.keys, "object?", "options.keys");
  checkArgument(options.exheaderPad, "source?", "options.exheaderPad");
  return within(file.name, async () => {
    const stored = await StoredHeader.read(file);
    const size = Math.max(StoredHeader.size, stored.size * unitOf(stored));
    checkComplete(file, size);
    const source = sliceSource(file, 0, size);
    checkSpans(source, stored);

    const mislabelled = !stored.noCrypto && (await isStoredPlain(source, stored));
    const encryption = mislabelled ? undefined : encryptionOf(stored);
    const { view, locked } = encryption ? await unlock(source, stored, options) : { view: source, locked: undefined };

    const { titleId, programId, productCode, makerCode, platform, contentType } = stored;
    const header = { titleId, programId, productCode, makerCode, platform, contentType };
    const parts: NcchParts = {
      header,
      exheader: partOf(view, stored, "exheader"),
      logo: partOf(view, stored, "logo"),
      plain: partOf(view, stored, "plain"),
      exefs: partOf(view, stored, "exefs"),
      romfs: partOf(view, stored, "romfs"),
    };
    const part = (name: NcchPartName): Source => {
      if (parts[name]) return parts[name];
      throw new CtrkitError("not-found", `${file.name ?? "The NCCH"}: it has no ${PART_TITLES[name]}.`);
    };
    return { kind: parts.exheader ? "cxi" : "cfa", header, source, encryption, mislabelled, locked, parts, part };
  });
}
