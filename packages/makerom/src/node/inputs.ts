import { CtrkitError, type Source, type Tree, type Warning } from "@ctrkit/core";
import { fileSource, isFolder, readFolder } from "@ctrkit/core/node";
import type { Keys } from "@ctrkit/crypto";
import { romFsFilter, type Settings } from "@ctrkit/rsf";
import { openLogo, type NcchInputs } from "@ctrkit/title";
import { existsSync, statSync } from "node:fs";

import type { MakeromOptions } from "./options.ts";
import { storedLogo, type StoreOptions } from "./store.ts";

export type NcchPaths = Pick<
  MakeromOptions,
  "elf" | "code" | "exheader" | "plain" | "icon" | "banner" | "logo" | "romfs"
>;

/** What opening them takes. */
export interface InputOptions extends StoreOptions {
  readonly onWarning: (warning: Warning) => void;
  readonly keys?: Keys;
  /** A folder for copies of small files. */
  readonly scratch: string;
  readonly threads?: number;
  /** Which files of a RomFS folder are taken. By default those that the settings keep. */
  readonly filter?: (path: string, name: string) => boolean;
}

export interface OpenedInputs {
  readonly inputs: NcchInputs;
  /** The folder that the RomFS comes from, if it does. */
  readonly folder?: Tree;
}

async function openFolder(
  { romfs, elf, code }: NcchPaths,
  settings: Settings,
  { scratch, threads, onWarning, filter = romFsFilter(settings) }: InputOptions,
): Promise<Tree | undefined> {
  const root = romfs ?? settings.romFs?.rootPath;
  if (root && isFolder(root)) return readFolder(root, { filter, followLinks: true, scratch, threads });
  if (!root || romfs !== undefined) return undefined;
  const fault = `${root}: this RomFS folder ${existsSync(root) ? "is a file" : "does not exist"}`;
  const advice = "Check RootPath, which counts from the current folder.";
  // A data archive would be empty. A program may well do without, and shared RSFs name a folder that it lacks.
  if (!elf && !code) throw new CtrkitError("not-found", `${fault}. ${advice}`);
  onWarning({ code: "no-romfs", message: `${fault}, so the title gets no RomFS. ${advice}`, fields: { root } });
  return undefined;
}

/** Opens the files that an NCCH is built from. */
export async function openInputs(paths: NcchPaths, settings: Settings, options: InputOptions): Promise<OpenedInputs> {
  const open = async (path: string | undefined): Promise<Source | undefined> =>
    path === undefined ? undefined : fileSource(path);
  const folder = await openFolder(paths, settings, options);
  if (!paths.elf && !paths.code && !folder && !paths.romfs) {
    throw new CtrkitError(
      "invalid-input",
      "There is nothing to build. Add -elf for a program, or give a data archive a RootPath or -romfs.",
    );
  }

  const wanted = paths.logo === undefined && settings.basicInfo?.logo !== "None" ? settings.basicInfo?.logo : undefined;
  const stored = wanted && (await storedLogo(wanted, options));
  if (stored && stored.name !== wanted) {
    const message = `The ${wanted} logo is not stored, so the ${stored.name} logo is used. Any logo serves.`;
    options.onWarning({ code: "other-logo", message });
  }

  const inputs = {
    settings,
    elf: await open(paths.elf),
    code: await open(paths.code),
    exheader: await open(paths.exheader),
    plain: await open(paths.plain),
    icon: await open(paths.icon),
    banner: await open(paths.banner),
    logo: paths.logo === undefined ? stored?.logo : await openLogo(await fileSource(paths.logo), options),
    romfs: folder ?? (await open(paths.romfs)),
  };
  return { inputs, folder };
}

/** The files of a RomFS folder that an output might replace. Of its many, only one of the same size can be that file. */
export function mayBeOutput(folder: Tree | undefined, output: string): (string | undefined)[] {
  if (!existsSync(output)) return [];
  const { size } = statSync(output);
  const paths = [];
  for (const { data } of folder ?? []) if (data.size === size) paths.push(data.name);
  return paths;
}
