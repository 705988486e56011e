import { CtrkitError, type TaskOptions, type Warning, type WarningOptions } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { fileSink, fileSource, isFolder, withFolder } from "@ctrkit/core/node";
import { mergeSettings } from "@ctrkit/rsf";
import { packFilter, packTitle, readPackSettings, type Packed, type PackInputs } from "@ctrkit/title";
import { basename, dirname, join } from "node:path";
import { mayBeOutput, openInputs } from "./inputs.ts";
import { withoutRepeats } from "./without-repeats.ts";
import type { MakeromOptions } from "./options.ts";
import { withExtension } from "./paths.ts";
import { PACK_LOGO, storedChain, type StoreOptions } from "./store.ts";

/** The flags of `makerom pack`. */
export interface PackFileOptions
  extends
    Pick<PackInputs, "name" | "description" | "publisher" | "uniqueId" | "allowTakenId" | "version">,
    Pick<MakeromOptions, "rsf" | "variables">,
    StoreOptions,
    TaskOptions,
    WarningOptions {
  /** A file, whose extension picks the format, or a folder. By default the input's name with `.cia`. */
  output?: string;
  /** A PNG, a JPEG or an SMDH. */
  icon?: string;
  /** A PNG, a JPEG, a CGFX or a finished banner. */
  banner?: string;
  /** A WAV, an Ogg Vorbis file or a CWAV. */
  audio?: string;
  /** A folder or a RomFS image. */
  romfs?: string;
  /** Replace the output even if it is no earlier build. */
  overwrite?: boolean;
}

function outputOf(input: string, output: string | undefined): string {
  const beside = withExtension(input, "cia");
  if (output === undefined && beside === input) {
    const message = `${input}: this is named like a CIA already. Name the .3dsx or .elf of the build.`;
    throw new CtrkitError("invalid-input", message);
  }
  if (output === undefined) return beside;
  return isFolder(output) || /[\\/]$/.test(output) ? join(output, basename(beside)) : output;
}

/** A build's wording would be wrong for a 3DSX, which keeps its own RomFS. */
function forPack(warning: Warning): Warning {
  if (warning.code !== "no-romfs") return warning;
  const message = `${String(warning.fields?.root)}: there is no such folder, so the RSF's RootPath is ignored.`;
  return { ...warning, message };
}

/** Does what `makerom pack` does. As in a build, the output replaces an earlier one, and a failure keeps that. */
export async function packFile(input: string, options: PackFileOptions = {}): Promise<Packed & { output: string }> {
  checkArgument(input, "string", "input");
  const { icon, banner, audio, romfs, rsf, variables, overwrite, home, signal, threads, onProgress } = options;
  const output = outputOf(input, options.output);

  const onWarning = withoutRepeats((warning) => warning.code !== "other-logo" && options.onWarning?.(forPack(warning)));
  const written = rsf === undefined ? {} : await readPackSettings(await fileSource(rsf), { variables, onWarning });
  const settings = mergeSettings({ basicInfo: { logo: PACK_LOGO } }, written);

  return withFolder(dirname(output), async () => {
    const reading = {
      filter: packFilter(settings),
      home,
      threads,
      scratch: dirname(output),
      onWarning,
    };
    const { inputs, folder } = await openInputs({ elf: input, icon, banner, romfs }, settings, reading);
    const sources = {
      ...inputs,
      program: inputs.elf!,
      audio: audio === undefined ? undefined : await fileSource(audio),
    };
    const certificates = await storedChain({ home });
    const protect = [input, icon, banner, audio, romfs, rsf, ...mayBeOutput(folder, output)];
    const { name, description, publisher, uniqueId, allowTakenId, version } = options;
    const packed = await packTitle(
      await fileSink(output, { protect: protect.filter((path) => path !== undefined), overwrite }),
      { ...sources, name, description, publisher, uniqueId, allowTakenId, version },
      { certificates, signal, threads, onProgress, onWarning },
    );
    return { ...packed, output };
  });
}
