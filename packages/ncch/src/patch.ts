import { bytesSource, CtrkitError, equalBytes, patchSource, readBytes, type Source } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import type { Keys, RsaKey } from "@ctrkit/crypto";
import { ENCRYPTED_PARTS, isSameEncryption, type NcchEncryption } from "./cipher.ts";
import { patchExheader } from "./exheader/index.ts";
import { EXHEADER_SIZE, spanOf, StoredHeader } from "./header.ts";
import { checkNcch, type Ncch } from "./open.ts";
import { exheaderHashOf, seal } from "./seal.ts";
import { signerOf } from "./signer.ts";

/** What `patchNcch` changes. What is left out stays. */
export interface NcchChanges {
  /** The partition's id. */
  titleId?: bigint;
  /** The id of the title that it belongs to. In a CXI, the exheader follows. */
  programId?: bigint;
  /** The exheader's SD flag, which a title needs in order to run from the SD card. A CFA has none. */
  sdApplication?: boolean;
  /** Another encryption, or `none` to decrypt. */
  encryption?: NcchEncryption | "none";
}

export interface PatchNcchOptions {
  /** The user's keys, for the new encryption. */
  keys?: Keys;
  /**
   * Leave the old signature, as GodMode9 does. It then no longer fits, but encrypting again restores the original. That
   * is the default for an NCCH that is only decrypted.
   */
  keepSignature?: boolean;
  /** The key for a new signature, in place of the test key. What the test key has signed gets one in any case. */
  signingKey?: RsaKey;
}

/**
 * An NCCH with other ids, flags or encryption, and with every part where it was. If nothing changes, it is the same bytes.
 * Otherwise it is signed with the test key, unless it is only decrypted or stays under keys from its old signature.
 */
export async function patchNcch(
  ncch: Ncch,
  changes: NcchChanges,
  { keys, keepSignature, signingKey }: PatchNcchOptions = {},
): Promise<Source> {
  checkNcch(ncch);
  checkArgument(changes, "object", "changes");
  checkArgument(changes.titleId, "bigint?", "changes.titleId");
  checkArgument(changes.programId, "bigint?", "changes.programId");
  checkArgument(keys, "object?", "keys");
  const { titleId = ncch.header.titleId, programId = ncch.header.programId, sdApplication } = changes;
  const encryption = changes.encryption === "none" ? undefined : (changes.encryption ?? ncch.encryption);
  const newProgramId = programId === ncch.header.programId ? undefined : programId;
  const sameIds = titleId === ncch.header.titleId && newProgramId === undefined;
  const sameKeys = sameIds && isSameEncryption(encryption, ncch.encryption);

  const headerBytes = await readBytes(ncch.source, 0, StoredHeader.size);
  const header = StoredHeader.decode(headerBytes);
  StoredHeader.patch(headerBytes, { titleId, programId });

  let edit: { before: Uint8Array; after: Uint8Array } | undefined;
  if (ncch.parts.exheader && (sdApplication !== undefined || newProgramId !== undefined)) {
    const before = await readBytes(
      ncch.parts.exheader,
      0,
      newProgramId === undefined ? EXHEADER_SIZE : 2 * EXHEADER_SIZE,
    );
    const after = patchExheader(before, { sdApplication, programId: newProgramId, jumpId: newProgramId });
    if (!equalBytes(before, after)) edit = { before, after };
  }
  if (edit) StoredHeader.patch(headerBytes, { exheaderHash: exheaderHashOf(edit.after) });

  const changesSigner = signingKey !== undefined && !ncch.locked && (await signerOf(ncch)) === "ctrkit";
  if (sameKeys && !edit && !ncch.mislabelled && !changesSigner) return ncch.source;
  if (sameKeys && edit && (encryption?.kind === "secure" || ncch.locked)) {
    // Under counter mode, flipping a bit of the plain text flips the same bit of the cipher text. No key is needed.
    const { before, after } = edit;
    const stored = await readBytes(ncch.source, StoredHeader.size, after.length);
    const flipped = stored.map((byte, i) => byte ^ before[i]! ^ after[i]!);
    return patchSource(patchSource(ncch.source, 0, bytesSource(headerBytes)), StoredHeader.size, bytesSource(flipped));
  }

  if (ncch.locked) throw new CtrkitError(ncch.locked.code, ncch.locked.message, { fields: ncch.locked.fields });
  let plain = ncch.source;
  for (const name of ncch.encryption ? ENCRYPTED_PARTS : []) {
    const part = ncch.parts[name];
    if (part) plain = patchSource(plain, spanOf(header, name)!.offset, part);
  }
  if (edit) plain = patchSource(plain, StoredHeader.size, bytesSource(edit.after));
  const onlyDecrypts = changes.encryption === "none" && sameIds && !edit;
  const keeps = !changesSigner && (keepSignature ?? onlyDecrypts);
  return seal(plain, headerBytes, { encryption, keys, signingKey, keepSignature: keeps });
}
