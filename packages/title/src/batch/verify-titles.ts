import { CtrkitError, verifyPart, type Finding } from "@ctrkit/core";
import { matchDat } from "../dat/match-dat.ts";
import type { DatEntry } from "../dat/read-dat.ts";
import type { FoundTitles, HeldTitle } from "../held/held.ts";
import type { ImageOptions } from "../title.ts";
import { verifyImage } from "../verify/verify-image.ts";
import { eachTitle, optionsFor, withOpen, type BatchOptions } from "./several.ts";

export interface VerifyTitlesOptions extends BatchOptions, ImageOptions {
  /** Look each title up in this DAT too. */
  dat?: readonly DatEntry[];
}

export interface VerifiedTitle {
  readonly name: string;
  readonly findings: Finding[];
  /** Why the file could not be read at all. It is among the findings too. */
  readonly error?: CtrkitError;
}

/** Verifies each title, and gives findings for each file that may be one and could not be read, such as a 7z. */
export async function* verifyTitles(
  { titles, leftOut }: FoundTitles,
  options: VerifyTitlesOptions = {},
): AsyncGenerator<VerifiedTitle> {
  yield* eachTitle(titles, (title) => verified(title.name, () => verifyHeld(title, options)), options);
  for (const { name, error } of leftOut) if (error) yield await verified(name, () => Promise.reject(error));
}

function verifyHeld(title: HeldTitle, batch: VerifyTitlesOptions): Promise<Finding[]> {
  const options = optionsFor(title, batch);
  return withOpen(title, options, async (source) => {
    const findings = await verifyImage(source, options);
    if (!batch.dat || findings.some(({ code, part }) => code === "truncated" && part.length === 0)) return findings;
    const found = await verifyPart(undefined, async () => [await matchDat(source, batch.dat!, options)]);
    // A listed checksum vouches for the parts that a missing key hides.
    const isListed = found[0]?.code === "listed";
    return [...found, ...findings.filter(({ kind }) => !isListed || kind !== "unchecked")];
  });
}

async function verified(name: string, verify: () => Promise<Finding[]>): Promise<VerifiedTitle> {
  try {
    return { name, findings: await verifyPart(undefined, verify) };
  } catch (error) {
    if (!(error instanceof CtrkitError)) throw error;
    const { code, message, remedy, fields } = error;
    return { name, error, findings: [{ kind: "damaged", code, part: [], message, remedy, fields }] };
  }
}
