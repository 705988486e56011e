import {
  equalBytes,
  readAll,
  readBytes,
  sliceSource,
  verifyPart,
  type Finding,
  type Source,
  type TaskOptions,
} from "@ctrkit/core";
import { hashSource } from "@ctrkit/crypto";
import { verifyExeFs } from "@ctrkit/exefs";
import { verifyRomFs } from "@ctrkit/romfs";
import { EXHEADER_SIZE, PART_TITLES, StoredHeader, unitOf, type NcchPartName } from "./header.ts";
import { openNcch, type Ncch } from "./open.ts";
import { isSelfSigned } from "./seal.ts";
import type { OpenNcchOptions } from "./unlock.ts";
import { disagreements } from "./verify-agreement.ts";

export interface VerifyOptions extends OpenNcchOptions, TaskOptions {
  /** Check only the hashes that headers hold of other headers, and the ExeFS. That takes the same time at any size. */
  quick?: boolean;
}

/** Checks every hash of a CXI or CFA, down to the RomFS file, and warns where the parts of a CXI contradict each other. */
export function verifyNcch(source: Source, options: VerifyOptions = {}): Promise<Finding[]> {
  return verifyPart(undefined, async () => {
    const ncch = await openNcch(source, options);
    const headerBytes = await readBytes(source, 0, StoredHeader.size);
    const header = StoredHeader.decode(headerBytes);
    const unit = unitOf(header);
    const { signal } = options;

    const verify = async (
      name: NcchPartName,
      hash: Uint8Array,
      hashedSize: number,
      verifyInside?: (part: Source) => Promise<Finding[]>,
    ): Promise<Finding[]> => {
      const part = ncch.parts[name];
      if (!part) return [];
      return verifyPart(PART_TITLES[name], async () => {
        const matches = equalBytes(
          await hashSource(sliceSource(part, 0, hashedSize, "Its hashed part"), { signal }),
          hash,
        );
        const stale: Finding = {
          kind: "damaged",
          code: "hash-mismatch",
          part: [],
          message: "It does not match its hash in the NCCH header.",
        };
        const inside = verifyInside ? await verifyPart(undefined, () => verifyInside(part)) : [];
        return matches ? inside : [stale, ...inside];
      });
    };

    const findings = [
      ...(await verify("exheader", header.exheaderHash, EXHEADER_SIZE)),
      ...(await verify("logo", header.logoHash, header.logo.size * unit)),
      ...(await verify("exefs", header.exefsHash, header.exefsHashedSize * unit, (part) =>
        verifyExeFs(part, { signal }),
      )),
      ...(await verify(
        "romfs",
        header.romfsHash,
        header.romfsHashedSize * unit,
        options.quick ? undefined : (part) => verifyRomFs(part, options),
      )),
    ];
    const isSound = (title: string): boolean => !findings.some(({ part }) => part[0] === title);
    return [
      ...findings,
      ...(await disagreements(ncch, header, isSound, options)),
      ...(await headerFindings(ncch, headerBytes)),
    ];
  });
}

async function headerFindings(ncch: Ncch, headerBytes: Uint8Array): Promise<Finding[]> {
  if (ncch.mislabelled) {
    const message = "Its flags say that it is encrypted, but it is not.";
    return [{ kind: "warning", code: "encryption-flag", part: [], message, remedy: "fix-flags" }];
  }
  if (!ncch.parts.exheader || ncch.locked || isSelfSigned(headerBytes, await readAll(ncch.parts.exheader))) return [];
  const message = "Its signature does not fit its own key. That is normal for a file that was decrypted or converted.";
  return [{ kind: "note", code: "unfit-signature", part: ["header"], message }];
}
