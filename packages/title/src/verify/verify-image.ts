import { CtrkitError, verifyPart, type Finding, type Source, type Warning } from "@ctrkit/core";
import type { VerifyOptions } from "@ctrkit/ncch";
import { openImage } from "../open/open-image.ts";
import { openTitle } from "../open/open-title.ts";
import { checkTitle } from "./check-title.ts";
import { containerWarnings, contentWarnings } from "./container-warnings.ts";

/** Checks every hash of any image, and adds warnings about what would stop a console or Azahar from running it. */
export function verifyImage(file: Source, options: VerifyOptions = {}): Promise<Finding[]> {
  return verifyPart(undefined, async () => {
    const { row, source } = await openImage(file, options);
    const findings = await row.verify(source, options);
    const warnings = await warningsOf(source, options);
    return [...findings, ...warnings.map((warning): Finding => ({ kind: "warning", part: [], ...warning }))];
  });
}

async function warningsOf(source: Source, options: VerifyOptions): Promise<Warning[]> {
  const warnings: Warning[] = [];
  try {
    const title = await openTitle(source, options);
    warnings.push(...containerWarnings(title));
    warnings.push(...(await contentWarnings(title, options)));
    warnings.push(...(await checkTitle(title, { keys: options.keys, to: title.cia ? "cia" : "cci" })));
  } catch (error) {
    // It holds no title, or what cannot be read is among the findings already.
    if (!(error instanceof CtrkitError)) throw error;
  }
  return [...new Set(warnings)];
}
