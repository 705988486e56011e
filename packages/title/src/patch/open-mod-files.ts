import { checkArgument } from "@ctrkit/core/utils";
import { LARGEST_CODE } from "@ctrkit/ncch";
import { decodeBpsHeader } from "@ctrkit/patch";
import { readPatch } from "./delta.ts";
import { absolute, findRoot, fold } from "./find-root.ts";
import { ModFiles } from "./mod-files.ts";
import { baseName, type Mod, type ModdedTitle } from "./mod.ts";

/** Mods for several regions have names such as `code_eur.ips`, which the player is told to rename. */
const TO_BE_RENAMED = /^(code).+(\.(?:ips|bps|bin))$|^(exheader).+(\.bin)$/i;

/** Sorts a mod's files by what they are for. A single file that the mod names counts under a loader's name for it. */
export async function openModFiles(mod: Mod, title: ModdedTitle): Promise<ModFiles> {
  checkArgument(mod?.files, "list", "options.mods[].files");
  checkArgument(mod.name, "string", "options.mods[].name");
  const variant = mod.variant && fold(absolute(mod.variant.replaceAll("\\", "/")));
  const file = variant ? mod.files.find(({ path }) => fold(absolute(path)) === variant) : mod.files[0];
  const parts = file && (variant || mod.files.length === 1) && TO_BE_RENAMED.exec(baseName(file.path));
  if (!parts || /\/(?:extracted)?romfs(?:_ext)?\//i.test(`/${mod.name.replaceAll("\\", "/")}/${file.path}`))
    return new ModFiles(mod, await findRoot(mod, title));

  // A game's name may start with "Code" too.
  const bps = /\.bps$/i.test(file.path) && (await readPatch(file.data));
  const isForCode = !bps || decodeBpsHeader(bps, mod.name).sourceSize <= LARGEST_CODE;
  const path = file.path.replace(/[^/]*$/, isForCode ? parts.slice(1).join("") : "$&");
  const renamed = { name: mod.name, files: [{ path, data: file.data }] };
  return new ModFiles(renamed, await findRoot(renamed, title), absolute(file.path).slice(1));
}
