import {
  bytesSource,
  CtrkitError,
  equalBytes,
  paddingSource,
  patchSource,
  readAll,
  readBytes,
  sliceSource,
  within,
  type Source,
} from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { hashSource } from "@ctrkit/crypto";
import { openExeFs } from "@ctrkit/exefs";
import { romFsHeaderSize } from "@ctrkit/romfs";
import { arrange, type PartSources } from "./arrange.ts";
import { ExheaderClaims } from "./exheader/exheader.ts";
import { checkSpans, EXHEADER_SIZE, MEDIA_UNIT, PART_NAMES, StoredHeader, unitOf } from "./header.ts";
import type { NcchParts } from "./open.ts";
import { exheaderHashOf, seal, setNoRomFs, type BuildNcchOptions } from "./seal.ts";
import { verifyCode } from "./verify-code.ts";

export interface BuildNcchParts extends Omit<NcchParts, "header"> {
  /**
   * The fields of a new header, or a stored one: its 0x200 bytes, or the NCCH that it starts. A stored header keeps its
   * signature and all that does not follow from the parts, so unchanged parts give the same bytes again.
   */
  readonly header: NcchParts["header"] | Source;
}

/**
 * Builds a CXI or CFA. Only the parts' headers are read now; the result reads the rest when it is read. The flags that
 * say whether there is a RomFS follow the parts, whatever the exheader said.
 */
export async function buildNcch(given: BuildNcchParts, options: BuildNcchOptions = {}): Promise<Source> {
  checkArgument(given, "object", "parts");
  checkArgument(given.header, "object", "parts.header");
  checkArgument(options, "object", "options");
  checkArgument(options.keys, "object?", "options.keys");
  checkArgument(options.encryption, "object?", "options.encryption");
  const parts: PartSources = {};
  for (const name of PART_NAMES) {
    checkArgument(given[name], "source?", `parts.${name}`);
    if (given[name]?.size) parts[name] = given[name];
  }
  const exheader = given.exheader && (await loadExheader(given.exheader));
  const isStored = "read" in given.header;
  const headerBytes = isStored ? await loadHeader(given.header) : newHeader(given.header, exheader);
  const stored = isStored ? StoredHeader.decode(headerBytes) : undefined;
  const noRomFs = !parts.romfs;
  const keepsForm = stored !== undefined && noRomFs === (stored.romfs.size === 0);
  if (stored?.exheaderSize && !exheader) throw lacks("This header is that of a CXI, which needs an exheader");
  if (exheader && !parts.exefs) throw lacks("A CXI needs an ExeFS with its code");
  if (!exheader && noRomFs && !(keepsForm && parts.exefs)) throw lacks("A CFA needs a RomFS");

  if (!keepsForm) {
    const form = !exheader ? "data" : noRomFs ? "executableWithoutRomFs" : "executable";
    StoredHeader.patch(headerBytes, { form, noRomFs });
    if (exheader) setNoRomFs(exheader, noRomFs, options);
  }
  if (stored && exheader) await followCode(exheader, parts.exefs!, stored, options);
  const body = await place({ ...parts, exheader: exheader && bytesSource(exheader) }, headerBytes, stored);
  StoredHeader.patch(
    headerBytes,
    exheader ? { exheaderSize: EXHEADER_SIZE, exheaderHash: exheaderHashOf(exheader) } : {},
  );
  if (!stored || options.encryption) return seal(body, headerBytes, { ...options, keepSignature: isStored });
  if (!stored.noCrypto) StoredHeader.patch(headerBytes, { noCrypto: true, cryptoMethod: 0, usesSeed: false });
  return patchSource(body, 0, bytesSource(headerBytes));
}

function lacks(need: string): CtrkitError {
  return new CtrkitError("invalid-input", `${need}. Add one to its parts.`);
}

function newHeader(header: NcchParts["header"], exheader: Uint8Array | undefined): Uint8Array {
  checkArgument(header.titleId, "bigint", "parts.header.titleId");
  return StoredHeader.encode({
    titleId: header.titleId,
    programId: header.programId ?? header.titleId,
    productCode: header.productCode ?? "CTR-P-CTAP",
    makerCode: header.makerCode ?? "00",
    platform: header.platform ?? "CTR",
    contentType: header.contentType ?? "Application",
    version: exheader ? 2 : 0,
  });
}

function loadHeader(source: Source): Promise<Uint8Array> {
  return within(source.name, async () => {
    const header = await StoredHeader.read(source);
    checkSpans(paddingSource(header.size * unitOf(header)), header);
    return readBytes(source, 0, StoredHeader.size);
  });
}

function loadExheader(source: Source): Promise<Uint8Array> {
  return within(source.name, () => {
    if (source.size === 2 * EXHEADER_SIZE) return readAll(source);
    const message = `An exheader with its access descriptor takes 2048 bytes, not ${source.size}. Join the two.`;
    throw new CtrkitError("invalid-input", message);
  });
}

/** The loader trusts the exheader's compression flag, so that follows the code whenever either of them is new. */
async function followCode(
  exheader: Uint8Array,
  exefs: Source,
  stored: StoredHeader,
  { onWarning }: BuildNcchOptions,
): Promise<void> {
  const files = await openExeFs(exefs);
  const hashed = sliceSource(exefs, 0, Math.min(exefs.size, stored.exefsHashedSize * unitOf(stored)));
  const isUnchanged =
    equalBytes(exheaderHashOf(exheader), stored.exheaderHash) && equalBytes(await hashSource(hashed), stored.exefsHash);
  if (isUnchanged || !files.has(".code")) return;
  const claims = ExheaderClaims.decode(exheader);
  let findings = await verifyCode(files.file(".code"), claims);
  if (findings[0]?.code === "compression-flag") {
    const compressedCode = !claims.compressedCode;
    ExheaderClaims.patch(exheader, { compressedCode });
    const message = `The code is ${compressedCode ? "" : "not "}compressed, so the exheader's flag was changed to say so.`;
    onWarning?.({ code: "compression-flag", message, fields: { compressedCode } });
    findings = await verifyCode(files.file(".code"), { ...claims, compressedCode });
  }
  for (const finding of findings) onWarning?.(finding);
}

/** Lays the parts out, and writes their places and hashes into the header. */
async function place(parts: PartSources, headerBytes: Uint8Array, stored: StoredHeader | undefined): Promise<Source> {
  const { body, spans } = await arrange(parts, stored);
  const unit = stored ? unitOf(stored) : MEDIA_UNIT;
  const region = (name: keyof PartSources): StoredHeader["logo"] => ({
    offset: (spans[name]?.offset ?? 0) / unit,
    size: (spans[name]?.size ?? 0) / unit,
  });
  const hashUnits = async (name: keyof PartSources, units: number): Promise<Uint8Array> =>
    units > 0 ? hashSource(sliceSource(body, spans[name]!.offset, units * unit)) : new Uint8Array(32);
  /** Some writers hash more of a part than its header. That stays while the part keeps its size. */
  const hashedUnits = (name: "exefs" | "romfs", headerSize: number): number => {
    const { size } = region(name);
    const before = stored?.[name].size === size ? stored[`${name}HashedSize`] : 0;
    return Math.min(size, Math.max(before, Math.ceil(headerSize / unit)));
  };
  const exefsHashedSize = hashedUnits("exefs", MEDIA_UNIT);
  const romfsHashedSize = hashedUnits("romfs", parts.romfs ? await romFsHeaderSize(parts.romfs) : 0);

  const fields: Record<"logo" | "plain" | "exefs" | "romfs", Partial<StoredHeader>> = {
    logo: { logoHash: await hashUnits("logo", region("logo").size) },
    plain: {},
    exefs: { exefsHashedSize, exefsHash: await hashUnits("exefs", exefsHashedSize) },
    romfs: { romfsHashedSize, romfsHash: await hashUnits("romfs", romfsHashedSize) },
  };
  StoredHeader.patch(headerBytes, { size: body.size / unit });
  for (const name of ["logo", "plain", "exefs", "romfs"] as const) {
    // For a part that never was there, some writers leave an offset, or the hash of nothing.
    if (parts[name] || stored?.[name].size) StoredHeader.patch(headerBytes, { [name]: region(name), ...fields[name] });
  }
  return body;
}
