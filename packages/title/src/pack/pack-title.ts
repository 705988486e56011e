import { bytesSource, CtrkitError, fillSink, type Bytes, type Sink, type TaskOptions } from "@ctrkit/core";
import { checkArgument, unfinished } from "@ctrkit/core/utils";
import { romFsKind, verifyRomFs } from "@ctrkit/romfs";
import { mergeSettings } from "@ctrkit/rsf";
import { decodeIcon } from "@ctrkit/smdh";
import { bannerPng, bannerWav, iconPng } from "../list/assets.ts";
import { makeTitle } from "../make/make-title.ts";
import { checkUniqueId, uniqueIdFor } from "../rules/unique-id.ts";
import type { Container, WarningOptions } from "../title.ts";

import { settleTarget } from "../containers/names.ts";
import { containerNamed } from "../containers/table.ts";
import { refuseDamage } from "../verify/findings.ts";
import { writeTitle } from "../write/write-title.ts";
import { packBanner } from "./banner.ts";
import { defaultSettings } from "./defaults.ts";
import { packIcon } from "./icon.ts";
import { openProgram, type PackInputs, type Program } from "./inputs.ts";

/** What the Homebrew Launcher starts in a folder, and so the name of many programs. A second download is `boot (1)`. */
const SHARED_NAME = /^boot(?: ?\(\d+\)| - Copy| copy| \d+)?$/i;

export interface PackOptions extends TaskOptions, WarningOptions {
  /** The default is what the sink's name says, else `cia`. */
  to?: Container;
  /** Write it compressed, as Azahar's .zcia, .zcci or .zcxi. */
  compress?: boolean;
  /** The chain for a CIA, as `readConsoleFiles` finds it. */
  certificates?: Uint8Array;
}

export interface Packed {
  /** Its name in the HOME Menu. */
  readonly name: string;
  /** Installing it replaces any title with the same id. */
  readonly uniqueId: number;
  /** Whether that id comes from the name, and so changes with it. */
  readonly derivedId: boolean;
}

/** How a packed title will look and sound. */
export interface PackPreview extends Packed {
  readonly description: string;
  readonly publisher: string;
  /** The icon's 48 by 48 pixels, as a PNG. */
  readonly iconPng: Bytes;
  /** The banner's 256 by 128 pixels, as a PNG. A 3D model has none. */
  readonly bannerPng: Bytes | undefined;
  /** The banner's sound, as a WAV. */
  readonly bannerWav: Bytes;
}

async function packAssets(
  inputs: PackInputs,
  program: Program,
  { onWarning }: WarningOptions,
): Promise<{ packed: Packed; icon: Bytes; banner: Bytes }> {
  const { icon, name, picture } = await packIcon(inputs, program, { onWarning });
  const banner = await packBanner(inputs, picture, { onWarning });
  const chosenId = inputs.uniqueId ?? inputs.settings?.titleInfo?.uniqueId;
  if (chosenId === undefined && !inputs.name && SHARED_NAME.test(name)) {
    const message = `${inputs.program.name ?? "The program"}: many programs are called "${name}", and each would install over the others. Give it a title of its own.`;
    throw new CtrkitError("invalid-input", message, { remedy: "add-title" });
  }
  const uniqueId = chosenId ?? uniqueIdFor(name);
  if (!inputs.allowTakenId) checkUniqueId(uniqueId);
  return { packed: { name, uniqueId, derivedId: chosenId === undefined }, icon, banner };
}

/** The names, icon, banner and sound that `packTitle` would give a title, with their warnings. No code is read. */
export async function previewPack(inputs: PackInputs, options: WarningOptions = {}): Promise<PackPreview> {
  const { packed, icon, banner } = await packAssets(inputs, await openProgram(inputs), options);
  const { description, publisher } = decodeIcon(icon).titles.en!;
  return {
    ...packed,
    description,
    publisher,
    iconPng: (await iconPng(icon))!,
    bannerPng: await bannerPng(banner),
    bannerWav: bannerWav(banner)!,
  };
}

/** Makes an installable title of a 3DSX or an ELF, with no RSF and no finished icon or banner, and commits the sink. */
export async function packTitle(sink: Sink, inputs: PackInputs, options: PackOptions = {}): Promise<Packed> {
  checkArgument(sink, "sink", "sink");
  const { certificates, signal, threads, onProgress, onWarning } = options;
  return fillSink(sink, async () => {
    const target = settleTarget(sink.name, options);
    const to = containerNamed(target.to).name;
    const job = { to, signal, threads, onProgress, onWarning };
    const program = await openProgram(inputs);
    const { packed, icon, banner } = await packAssets(inputs, program, job);
    if (!inputs.romfs && (await program.lacksRomFs?.())) {
      const message = "The program names files in romfs:/, but an ELF brings no RomFS. It may fail without them.";
      onWarning?.({ code: "no-romfs", message, remedy: "add-romfs" });
    }
    if (inputs.romfs && "read" in inputs.romfs && (await romFsKind(inputs.romfs)) === "ivfc")
      refuseDamage(inputs.romfs, await verifyRomFs(inputs.romfs, job), "unpack-part");
    const { uniqueId } = packed;
    const layers = [defaultSettings(packed.name, uniqueId, to), inputs.settings ?? {}, { titleInfo: { uniqueId } }];
    const title = await makeTitle(
      {
        ...(await program.load()),
        settings: layers.reduce(mergeSettings),
        icon: bytesSource(icon),
        banner: bytesSource(banner),
        logo: inputs.logo,
        romfs: inputs.romfs ?? program.romfs,
        version: inputs.version,
      },
      job,
    );
    await writeTitle(unfinished(sink), title, { ...job, compress: target.compress, certificates });
    return packed;
  });
}
