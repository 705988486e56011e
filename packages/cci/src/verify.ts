import { verifyPart, type Finding, type Source } from "@ctrkit/core";
import { verifyNcch, type VerifyOptions } from "@ctrkit/ncch";
import { openCci } from "./open.ts";

/** Checks every hash in every partition of a card image, down to the RomFS file. The card's own headers have none. */
export function verifyCci(source: Source, options: VerifyOptions = {}): Promise<Finding[]> {
  return verifyPart(undefined, async () => {
    const findings: Finding[][] = [];
    for (const { index, data } of (await openCci(source)).parts.contents) {
      findings.push(await verifyPart(`content ${index}`, () => verifyNcch(data, options)));
    }
    return findings.flat();
  });
}
