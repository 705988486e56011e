/** What can be wrong with a CXI whose hashes all match: its parts contradict each other. */
import { readBytes, verifyPart, type Finding, type TaskOptions } from "@ctrkit/core";
import { openExeFs } from "@ctrkit/exefs";
import { ExheaderClaims } from "./exheader/exheader.ts";
import { EXHEADER_SIZE, type StoredHeader } from "./header.ts";
import type { Ncch } from "./open.ts";
import { formatTitleId, isSameTitle } from "./title-id.ts";
import { verifyCode } from "./verify-code.ts";

/** `isSound` says whether a part, by its title, is readable and undamaged. Others are not worth comparing. */
export async function disagreements(
  { parts }: Ncch,
  header: StoredHeader,
  isSound: (title: string) => boolean,
  options: TaskOptions,
): Promise<Finding[]> {
  // On a card, a CFA's partition has an id of its own.
  if (!parts.exheader) return [];
  const findings = otherId("header", "Its partition id", header.titleId, header.programId);
  if (!isSound("exheader")) return findings;

  const exheader = ExheaderClaims.decode(await readBytes(parts.exheader, 0, EXHEADER_SIZE));
  findings.push(...otherId("exheader", "Its program id", exheader.programId, header.programId));
  if (parts.romfs) findings.push(...deniedRomFs(header.noRomFs, exheader.noRomFs));

  const exefs = parts.exefs && isSound("ExeFS") ? await openExeFs(parts.exefs, { keepDamaged: true }) : undefined;
  // Firmware has a .firm instead.
  if (!exefs?.has(".code")) return findings;
  const code = await verifyPart(".code", () => verifyCode(exefs.file(".code"), exheader, options));
  return [...findings, ...code.map((finding) => ({ ...finding, part: ["ExeFS", ...finding.part] }))];
}

function otherId(part: string, what: string, id: bigint, expected: bigint): Finding[] {
  if (isSameTitle(id, expected)) return [];
  const message = `${what} is ${formatTitleId(id)}, but the NCCH's program id is ${formatTitleId(expected)}.`;
  const fields = { found: formatTitleId(id), expected: formatTitleId(expected) };
  return [{ kind: "warning", code: "id-mismatch", part: [part], message: `${message} Build it with one id.`, fields }];
}

function deniedRomFs(inHeader: boolean, inExheader: boolean): Finding[] {
  if (!inHeader && !inExheader) return [];
  const message =
    "Its flag says that there is no RomFS, but there is one. The program may not find it: build it again.";
  return [{ kind: "warning", code: "romfs-flag", part: [inHeader ? "header" : "exheader"], message }];
}
