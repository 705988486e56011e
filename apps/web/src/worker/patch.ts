import { blobSource } from "@ctrkit/core";
import {
  openMod,
  openTitle,
  patchImage,
  planPatch,
  type FieldChange,
  type Mod,
  type ModChange,
  type PatchOptions,
} from "@ctrkit/title";
import type { Change, Output, Patch, PatchPreview, RequestOf } from "../protocol.ts";
import type { Context } from "./context.ts";
import { treeOf, withSource } from "./inputs.ts";
import { writeFrom } from "./titles.ts";

const MOST_CHANGES_OF_A_KIND = 200;

async function optionsOf({ mods: chosen, name, uniqueId }: Patch, { options }: Context): Promise<PatchOptions> {
  const mods: Mod[] = [];
  for (const { name: modName, from, variant } of chosen) {
    const mod = from instanceof File ? await openMod(blobSource(from, modName), options) : treeOf(from);
    mods.push({ ...mod, name: modName, variant });
  }
  return { ...options, mods, name, uniqueId };
}

function describeField({ field, before = "nothing", after = "nothing", added, removed }: FieldChange): Change {
  const items = [...(added ?? []).map((item) => `+${item}`), ...(removed ?? []).map((item) => `−${item}`)];
  return { action: "set", what: field, detail: items.join(" ") || `${before} → ${after}` };
}

function describeChange({ action, path, form, by }: ModChange): Change {
  const what = path === "/" ? "the whole file" : path.replace(/^0\/(?=.)/, "").replace(/^(\d+)\/$/, "content $1");
  return { action, what, detail: form && `${by} fits ${form}` };
}

export async function previewPatch(request: Patch, context: Context): Promise<PatchPreview> {
  const options = await optionsOf(request, context);
  const { fields, changes, unused } = await withSource(request.title, options, async (source) =>
    planPatch(await openTitle(source, options), options),
  );
  const all: Change[] = [
    ...fields.map(describeField),
    ...changes.map(describeChange),
    ...unused.map(({ path, reason }): Change => ({ action: "unused", what: path.replace(/^\//, ""), detail: reason })),
  ];
  const totals: PatchPreview["totals"] = {};
  const shown = all.filter(({ action }) => (totals[action] = (totals[action] ?? 0) + 1) <= MOST_CHANGES_OF_A_KIND);
  return { changes: shown, totals, warnings: context.warnings };
}

export async function patch(request: RequestOf<"patch">, context: Context): Promise<Output> {
  const options = { ...(await optionsOf(request, context)), certificates: context.consoleFiles.chain?.data };
  return writeFrom(request, context, (sink, source) => patchImage(sink, source, options));
}
