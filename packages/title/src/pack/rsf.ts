import { CtrkitError, isLitter, readAll, type Source, type Warning } from "@ctrkit/core";
import { LARGEST_RSF, parseRsf, romFsFilter, validateSettings, type ParseRsfOptions, type Settings } from "@ctrkit/rsf";
import type { WarningOptions } from "../title.ts";

/**
 * Reads the RSF of a packed title. It takes what a build takes, but for a value that a build reads as another than the
 * text says: `0x11C4O` would become the id of a retail game, and there is no older build to match.
 */
export async function readPackSettings(
  rsf: Source,
  options: Pick<ParseRsfOptions, "variables"> & WarningOptions = {},
): Promise<Settings> {
  const warnings: Warning[] = [];
  const reading = { lenient: true, onWarning: (warning: Warning) => void warnings.push(warning) };
  const { variables } = options;
  try {
    const text = await readAll(rsf, LARGEST_RSF);
    const settings = validateSettings(
      parseRsf(text, { ...reading, name: rsf.name, variables, unused: ["card"] }),
      reading,
    );
    const slip = warnings.find(isSlip);
    if (slip) throw new CtrkitError("invalid-input", slip.message, slip);
    if (settings.option?.enableCrypt) {
      const message = `${rsf.name ?? "RSF"}: EnableCrypt is ignored, since a packed title is never encrypted.`;
      warnings.push({ code: "not-encrypted", message });
    }
    return settings;
  } finally {
    // An undefined variable may be the very cause of an error.
    for (const warning of warnings) if (!isSlip(warning)) options.onWarning?.(warning);
  }
}

function isSlip({ code }: Warning): boolean {
  return code === "value-changed" || code === "value-spills";
}

/** Which files of a folder go into a packed title: those that the RSF keeps, without .git, .DS_Store and the like. */
export function packFilter(settings: Settings = {}): ReturnType<typeof romFsFilter> {
  const isKept = romFsFilter(settings);
  return (path, name) => !isLitter(path) && isKept(path, name);
}
