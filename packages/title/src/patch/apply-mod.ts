import { CtrkitError, hasMagic } from "@ctrkit/core";
import { UPDATE_PARTITIONS } from "../rules/categories.ts";
import { applyAssets } from "./assets.ts";
import { dropUnedited } from "./extracted.ts";
import { hasOwnHashes } from "./fit-patch.ts";
import { fitLoosePatches } from "./loose-patches.ts";
import type { ModFiles, ModLayer } from "./mod-files.ts";
import { replaceContent, replaceParts } from "./packed-parts.ts";
import { applyToProgram } from "./program.ts";
import { publishedTitle } from "../write/published.ts";
import type { RomFsLayer } from "./romfs-layer.ts";
import type { Workbench } from "./workbench.ts";
import type { ModFile } from "./mod.ts";

/** GitHub's zip of a repository may hold three such lines for each large file. */
const LFS_POINTER = { magic: "version https://git-lfs.github.com/spec/", least: 126, most: 140 };

/** Applies a download or a folder: its patches for whole dumps and parts, then its files. */
export async function applyMod(bench: Workbench, mod: ModFiles): Promise<void> {
  for (const [index = bench.firstIndex, layer] of mod.isExtracted ? mod.layers : [])
    if (bench.original.contents.some((content) => content.index === index)) await dropUnedited(index, layer, bench);

  for (const { file, delta, target, form, result } of await fitLoosePatches(bench, mod)) {
    mod.use(file);
    if (target.kind === "file") {
      mod.layer(target.index).files.push({ ...file, path: `/romfs_ext${target.path}.xdelta` });
      continue;
    }
    if (!delta.hasChecksums && !hasOwnHashes(target)) bench.unchecked.add(file.origin);
    bench.results.push(result);
    if (target.kind !== "image") {
      // An exheader and code are checked against each other, so they have to meet in one layer.
      const index = target.index === bench.firstIndex && !mod.layers.has(target.index) ? undefined : target.index;
      mod.layer(index).files.push({ ...file, path: target.path, data: result, form });
      continue;
    }
    bench.title = await publishedTitle(result, await bench.settle(), bench.task);
    bench.recorder(mod, undefined)({ ...file, form }, "patched", "/");
  }
  await applyFiles(bench, mod);
}

export async function applyFiles(bench: Workbench, mod: ModFiles): Promise<void> {
  // A content as a whole comes before its parts, which may lie in another layer.
  const layers = [...mod.layers].filter(([, { files, folders }]) => files.length + folders.length > 0);
  for (const [index = bench.firstIndex, layer] of layers) {
    if (bench.has(index)) await replaceContent(index, layer, bench, bench.recorder(mod, index));
    else {
      const needed = bench.isDlc || !UPDATE_PARTITIONS.includes(index);
      for (const file of layer.files)
        mod.skip(file, { code: "no-target", reason: `this title has no content ${index}`, needed });
    }
  }
  for (const [own, layer] of layers) {
    const index = own ?? bench.firstIndex;
    if (
      !bench.has(index) ||
      !layer.files.some(({ path }) =>
        /^\/(?:romfs|exefs|extractedbanner)|\.(?:bin|ips|bps|bnr|lz|png|wav)$/i.test(path),
      )
    )
      continue;
    const draft = await bench.draft(index);
    const record = bench.recorder(mod, index);
    await replaceParts(index, draft, layer, bench, record);
    await applyToProgram(draft, layer, bench, record);
    await applyAssets(draft, layer, bench, record);
    // Azahar lays a DLC's mod over each of its contents.
    await applyToRomFs(
      bench,
      layer,
      own === undefined && bench.isDlc ? bench.title.contents.map((each) => each.index) : [index],
    );
  }
}

async function applyToRomFs(bench: Workbench, layer: ModLayer, indexes: readonly number[]): Promise<void> {
  const { mod } = layer;
  const files = [...layer.filesIn("romfs"), ...layer.filesIn("romfs_ext")];
  if (files.length === 0) return;
  for (const { name, origin, data } of files) {
    if (data.size < LFS_POINTER.least || data.size > LFS_POINTER.most || !(await hasMagic(data, LFS_POINTER.magic)))
      continue;
    const message = `${name}: this is Git LFS's placeholder, and not the file. Get the mod's release in place of its source code.`;
    throw new CtrkitError("invalid-input", message, { fields: { path: origin } });
  }
  const romFses: { index: number; romfs: RomFsLayer }[] = [];
  for (const index of indexes) {
    const romfs = await (await bench.draft(index)).romFs();
    if (romfs) romFses.push({ index, romfs });
  }
  for (const file of romFses.length === 0 ? files : [])
    mod.skip(file, { code: "no-target", reason: "this title has no RomFS", needed: !bench.isUpdate });

  const isIn = (path: string): boolean => romFses.some(({ romfs }) => romfs.has(path));
  const isNew = ({ path }: ModFile): boolean => !isIn(path) && !isIn(path.replace(/\.(?:stub|ips|bps)$/i, ""));
  const added = new Set(files.filter(isNew).map(({ origin }) => origin));
  const nested = files.find(
    ({ path, origin }) => added.has(origin) && /^\/romfs\//i.test(path) && isIn(path.slice("/romfs".length)),
  );
  if (nested) {
    const message = `${nested.name}: there is one romfs folder too many, so the game would never read it. Move the mod's files up by one folder.`;
    throw new CtrkitError("invalid-input", message, { fields: { path: nested.origin } });
  }
  // A file that one content of a DLC has is not copied into all the others.
  const adds = ({ origin }: ModFile): boolean => indexes.length === 1 || added.has(origin);
  for (const { index, romfs } of romFses) await romfs.apply(layer, bench, bench.recorder(mod, index), adds);
}
