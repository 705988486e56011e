import { counted, CtrkitError, equalBytes, isLitter, type FileTree, type Source } from "@ctrkit/core";
import { sameBytes } from "@ctrkit/core/utils";
import { readPicture } from "@ctrkit/media";
import { readFiles } from "../read/read-title.ts";
import { readCardSave } from "../rules/card-save.ts";
import { partViews } from "../views/part-views.ts";
import { BACKUP, type ModLayer } from "./mod-files.ts";
import type { Workbench } from "./workbench.ts";
import type { ModFile } from "./mod.ts";

const PACKED = { content: "ncch", "romfs.bin": "romfs", "exefs.bin": "exefs" };

/** Each platform packs a PNG in its own way. */
async function samePicture(one: Source, other: Source): Promise<boolean> {
  if (await sameBytes(one, other)) return true;
  return equalBytes((await readPicture(one)).pixels, (await readPicture(other)).pixels);
}

/** Other tools write `RomFS`, `ExHeader.bin` and `banner.bnr`. Only inside a RomFS does letter case count. */
function listedAs(path: string): string {
  if (/^\/romfs\//i.test(path)) return `/romfs${path.slice("/romfs".length)}`;
  return path.toLowerCase().replace(/(?<=^\/exefs\/\w+)\.(?:bnr|bcma\.lz)$/, ".bin");
}

/** A disk may forbid a name, which `extract` then spells with `%3A`, or hold two names equal, of which one gets `~2`. */
function restoreNames(layer: ModLayer, listing: FileTree): void {
  const unescaped = (path: string): string =>
    path.replace(/%([\dA-F]{2})|~\d+(?=(?:\.\w+)?(?:\/|$))/g, (_, code?: string) =>
      code ? String.fromCharCode(parseInt(code, 16)) : "",
    );
  const folders = new Set(listing.folders);
  layer.folders = layer.folders.filter((path) => folders.has(path) || !folders.has(unescaped(path)));
  const present = new Set(layer.files.map(({ path }) => path));
  layer.files = layer.files.map((file) => {
    const path = unescaped(file.path);
    return !present.has(path) && listing.has(path) && !listing.has(file.path) ? { ...file, path } : file;
  });
}

/**
 * Takes out of an extracted folder what nobody edited. It holds some things twice, such as the icon and its picture, and
 * the untouched one must undo neither the edit of the other nor an earlier mod.
 */
export async function dropUnedited(index: number, layer: ModLayer, bench: Workbench): Promise<void> {
  const { original, task } = bench;
  const unedited = new Set<ModFile>();
  const compare = async (file: ModFile, data: Source): Promise<void> => {
    if (await (/^\/\w+\.png$/.test(file.path) ? samePicture(data, file.data) : sameBytes(data, file.data, task.signal)))
      unedited.add(file);
  };

  for (const [path, part] of Object.entries(PACKED)) {
    for (const file of layer.find(path)) {
      const views = await partViews({
        ...original,
        contents: original.contents.filter((each) => each.index === index),
      });
      const view = views.find((each) => each.part === part);
      if (view) await compare(file, view.data);
    }
  }
  const save = layer.find("card.sav")[0];
  const ownSave = save && (await readCardSave(original));
  if (ownSave && !(await sameBytes(ownSave, save.data)))
    throw new CtrkitError(
      "invalid-input",
      `${save.name}: it differs from the card's save, which a mod cannot change. Remove it.`,
    );
  if (ownSave) unedited.add(save);

  const listing = await readFiles(original, { index, pictures: true, threads: task.threads });
  const { files } = listing;
  restoreNames(layer, listing);
  const byPath = new Map(layer.files.map((file) => [listedAs(file.path), file]));
  const progress = { stage: "Comparing", done: 0, total: files.reduce((sum, { data }) => sum + data.size, 0) };
  const missing: string[] = [];
  for (const { path, data } of files.filter((file) => !isLitter(file.path))) {
    const file = byPath.get(path);
    if (file) await compare(file, data);
    else if (!byPath.has(`${path}.stub`) && !byPath.has(`${path.replace("/romfs", "/romfs_ext")}.stub`))
      missing.push(path);
    task.onProgress?.({ ...progress, done: (progress.done += data.size) });
  }
  for (const file of unedited) layer.mod.use(file);
  const isBackup = ({ path }: ModFile): boolean =>
    BACKUP.test(path) && !listing.has(listedAs(path)) && byPath.has(listedAs(path).replace(BACKUP, ""));
  for (const file of layer.files.filter(isBackup))
    layer.mod.skip(file, { code: "not-read", reason: "it is an editor's backup" });
  layer.files = layer.files.filter((file) => !unedited.has(file) && !isBackup(file));

  const looksWhole = missing.every((path) => path.startsWith("/romfs/")) && unedited.size > missing.length;
  if (missing.length === 0 || !looksWhole || byPath.has("/romfs.bin")) return;
  const others = missing.length > 1 ? ` and ${counted(missing.length - 1, "other file")}` : "";
  bench.onWarning?.({
    code: "missing-files-stay",
    message: `${layer.mod.name}: it lacks ${index}${missing[0]}${others}, which the title keeps. To delete a file, put an empty NAME.stub in its place.`,
    fields: { paths: missing.map((path) => `${index}${path}`) },
  });
}
