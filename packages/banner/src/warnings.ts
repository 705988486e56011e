import { CtrkitError, formatSize, type Warning } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { LARGEST_MODEL, packedParts } from "./banner.ts";
import { cwavFormat } from "./cwav.ts";
import { lz11Size } from "./lz11.ts";
import { soundWarnings } from "./sound.ts";

/** Why the HOME Menu would not show or play a banner as it should. Empty if it would. The models are not unpacked. */
export function bannerWarnings(data: Uint8Array): Warning[] {
  checkArgument(data, "bytes", "data");
  try {
    const { models, sound } = packedParts(data);
    const warnings = sound ? soundWarnings(cwavFormat(sound)) : [];
    for (const [slot, packed] of models) {
      const size = lz11Size(packed);
      if (size <= LARGEST_MODEL) continue;
      const message = `The banner's ${slot} model has ${formatSize(size)}. A console shows none above ${formatSize(LARGEST_MODEL)}.`;
      warnings.push({ code: "banner-model-too-large", message, fields: { slot, size } });
    }
    return warnings;
  } catch (error) {
    if (!(error instanceof CtrkitError)) throw error;
    const message = `The banner cannot be read, so the HOME Menu may not show it. ${error.message}`;
    return [{ code: "banner-unreadable", message }];
  }
}
