import { createSource, CtrkitError, sliceSource, type DamageOptions, type Finding, type Source } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import type { PartSources } from "./arrange.ts";
import { PART_NAMES, PART_TITLES, StoredHeader } from "./header.ts";
import { checkNcch, type Ncch } from "./open.ts";
import { verifyNcch, type VerifyOptions } from "./verify.ts";

type CheckOptions = VerifyOptions & Pick<DamageOptions, "keepDamaged">;

/** Up to this size, such as an exheader's or a logo's, no byte is handed out before the check has ended. */
const SMALL = 0x10000;

/** A view for copying. The check runs beside the copy, and reading the last byte throws if it found damage. */
function checkedBy(data: Source, verify: () => Promise<Finding[]>): Source {
  let findings: Promise<Finding[]> | undefined;
  const read = async (target: Uint8Array, offset: number): Promise<void> => {
    // A copy that ends early leaves nobody to hear of a failure.
    if (!findings) (findings = verify()).catch(() => undefined);
    await data.read(target, offset);
    if (data.size > SMALL && offset + target.length < data.size) return;
    const [damage] = (await findings)
      .filter(({ kind }) => kind === "damaged")
      .sort((a, b) => b.part.length - a.part.length);
    if (!damage) return;
    const message = [data.name ?? "The NCCH", ...damage.part, damage.message].join(": ");
    throw new CtrkitError("damaged", message, { remedy: "keep-damaged", part: damage.part });
  };
  return createSource(data.size, read, data.name);
}

/** An NCCH as it is stored, for copying whole. Reading its end throws `damaged` if what the keys can check is damaged. */
export function checkedNcch(source: Source, options: CheckOptions = {}): Source {
  checkArgument(source, "source", "source");
  return options.keepDamaged ? source : checkedBy(source, () => verifyNcch(source, options));
}

/** The stored header and the parts in the clear, for copying whole. Reading the end of a damaged one throws `damaged`. */
export function checkedParts(ncch: Ncch, options: CheckOptions = {}): PartSources & { header: Source } {
  checkNcch(ncch);
  const parts: PartSources = {};
  for (const name of PART_NAMES) {
    const data = ncch.parts[name];
    const verify = async (): Promise<Finding[]> => {
      const findings = await verifyNcch(ncch.source, { ...options, quick: name !== "romfs" });
      return findings.filter(({ part }) => part[0] === PART_TITLES[name]);
    };
    parts[name] = data && !options.keepDamaged ? checkedBy(data, verify) : data;
  }
  return { ...parts, header: sliceSource(ncch.source, 0, StoredHeader.size) };
}
