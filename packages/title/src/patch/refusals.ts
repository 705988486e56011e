import { CtrkitError, listChoices } from "@ctrkit/core";
import { formatTitleId, splitTitleId } from "@ctrkit/ncch";
import type { Mod, ModdedTitle, ModFile } from "./mod.ts";

const HINTS: readonly [RegExp, string][] = [
  [/\.(?:zip|7z|rar)$/i, "is another archive: unpack it, and name what it holds"],
  [/\/(?:code|exheader)[^/]+\.(?:ips|bin)$/i, "may be meant to be renamed: see the mod's instructions"],
  [
    /\.ips$/i,
    "does not show what it is for: rename one for the code to code.ips, and one for a RomFS file to romfs/FILE.ips",
  ],
  [/\.(?:ups|ppf)$/i, "is a kind of patch that needs another patcher"],
  [/\/tex1_[^/]*$/i, "is a custom texture, which only an emulator can load"],
  [/\.(?:3gx|plg)$/i, "is a plugin, which cannot be baked in"],
  [/\.(?:cia|3ds|cci|cxi)$/i, "is a title already"],
  [/^\/[^/]+\/./, "may be a file of the game. If so, put the game's folders into one named romfs"],
  [/(?<!\.(?:txt|md|pdf|html|png|jpe?g|url))$/i, "may be a file of the game. If so, put it into a folder named romfs"],
];

export function noMod({ name }: Mod, paths: readonly string[]): CtrkitError {
  const [hint = ""] = HINTS.flatMap(([pattern, text]) => {
    const path = paths.find((candidate) => pattern.test(candidate));
    return path ? ` ${path.slice(1)} ${text}.` : [];
  });
  return new CtrkitError(
    "not-found",
    `${name}: there is no mod in it: no romfs or exefs folder with files, no xdelta or BPS patch, and no code.ips, code.bin or exheader.bin.${hint}`,
    { fields: { mod: name } },
  );
}

export async function otherTitle(mod: string, modIds: readonly string[], title: ModdedTitle): Promise<CtrkitError> {
  const titleId = formatTitleId(title.titleId);
  const name = await title.name();
  const relative = modIds.find((other) => other.slice(8, 14) === titleId.slice(8, 14));
  const category = relative && splitTitleId(BigInt(`0x${relative}`)).category;
  const kind =
    category === "Patch" ? "the game's update" : category === "AddOnContents" ? "the game's DLC" : "the game itself";
  const verdict = relative
    ? `This mod is for ${kind}, so bake it into that.`
    : `This mod is for another game, not ${name ?? "this one"}. Each region counts as a game of its own.`;
  const message = `${mod}: ${verdict} (The mod names ${listChoices(modIds)}, and this title is ${titleId}.)`;
  return new CtrkitError("invalid-input", message, { remedy: "other-title", fields: { mod, modIds, titleId, name } });
}

/** `paths` are folders or files of the mod, of which only one can be taken. */
export function severalVariants(mod: string, paths: readonly string[]): CtrkitError {
  // The shortest path that tells each from the others.
  const variants = paths.map((path) => {
    const parts = path.split("/");
    const isAlone = (folder: string): boolean =>
      paths.filter((each) => `${each}/`.startsWith(`${folder}/`)).length === 1;
    return (parts.map((_, i) => parts.slice(0, i + 1).join("/")).find(isAlone) ?? path).slice(1);
  });
  const list = listChoices(variants.map((variant) => JSON.stringify(variant)));
  return new CtrkitError("invalid-input", `${mod}: it holds ${variants.length} variants: ${list}.`, {
    remedy: "choose-variant",
    fields: { mod, variants },
  });
}

export function otherRevision({ name, origin }: ModFile, problem: string): CtrkitError {
  return new CtrkitError("invalid-input", `${name}: ${problem}`, {
    remedy: "other-revision",
    fields: { patch: origin },
  });
}

/** For a whole file that would replace what an earlier mod has changed inside it. */
export function undoesEarlier({ name, origin }: ModFile, what: string): CtrkitError {
  const message = `${name}: it replaces all of ${what}, and so would undo what an earlier mod changed there. Put this mod first.`;
  return new CtrkitError("invalid-input", message, { fields: { path: origin } });
}
