import { within, type Source, type TaskOptions, type WarningOptions } from "@ctrkit/core";
import { checkArgument, parentOf, sameBytes } from "@ctrkit/core/utils";
import { openTitle } from "../open/open-title.ts";
import { readThrough } from "../patch/delta.ts";
import { readCardSave } from "../rules/card-save.ts";
import { isUpdatePartition } from "../rules/categories.ts";
import { compareFields, type FieldChange } from "../rules/field-changes.ts";
import { readTitleId } from "../rules/title-id.ts";
import { formatVersion } from "../rules/version.ts";
import { containerOf, openContent, type Title } from "../title.ts";
import { makeMod, type FileChange, type ModTree } from "./make-mod.ts";
import { partsOf, type DiffOptions, type Parts } from "./parts.ts";

/** How one title differs from another. Both lists are empty if they are the same. */
export interface TitleDiff {
  /** The fields of the container, the headers and the icon. */
  readonly fields: readonly FieldChange[];
  /** The files, decrypted and unpacked. */
  readonly files: readonly FileChange[];
  /** The mod that turns the first title into the second. It warns of what a loader would not do. */
  makeMod(options?: WarningOptions): ModTree;
}

/** Compares two CIAs, card images or NCCHs, which may be compressed. See `diffTitles`. */
export async function diffImages(one: Source, other: Source, options: DiffOptions = {}): Promise<TitleDiff> {
  checkArgument(one, "source", "one");
  checkArgument(other, "source", "other");
  return diffTitles(await openTitle(one, options), await openTitle(other, options), options);
}

/**
 * Says what differs between two titles, by field and by file. Their containers, encryption, signatures and packing are
 * no difference. Nor is what only one container can hold: a card's system updates, and what a lone NCCH lacks. A
 * Card2's save counts between two cards. Damage is no difference: it throws, and names the file.
 */
export async function diffTitles(one: Title, other: Title, options: DiffOptions = {}): Promise<TitleDiff> {
  const { keys } = options;
  const titleId = await readTitleId(one);
  const fields = compareFields("titleId", titleId, await readTitleId(other));
  if (one.version !== undefined && other.version !== undefined)
    fields.push(...compareFields("version", formatVersion(one.version), formatVersion(other.version)));

  const open = (title: Title, index: number): Promise<Parts> =>
    within(title.source?.name, async () =>
      partsOf(await openContent(title, { keys, index }), index, { ...options, keys: keys ?? title.keys }),
    );
  const further = [one, other].some((title) => containerOf(title) === "cxi")
    ? []
    : [one, other].flatMap((title) =>
        title.contents.slice(1).flatMap(({ index }) => (isUpdatePartition(title, index) ? [] : index)),
      );

  const first = one.contents[0]!.index;
  const contents = new Map<number, readonly [Parts, Parts]>();
  let files: FileChange[] = [];
  for (const index of new Set([first, ...further.sort((a, b) => a - b)])) {
    const [old, now] = [one, other].map((title) => title.contents.find((content) => content.index === index)?.data);
    if (index !== first && !(old && now)) {
      files.push(changeOf(`${index}/`, old, now));
      continue;
    }
    const before = await open(one, index);
    const after = await open(other, index === first ? other.contents[0]!.index : index);
    contents.set(index, [before, after]);
    for (const change of compareFields("", before.fields, after.fields))
      fields.push(index === first ? change : { ...change, content: index });
    files = files.concat(await compareFiles(index, before, after, options));
  }
  if (one.cci && other.cci) {
    const before = await readCardSave({ ...one, keys: keys ?? one.keys });
    const after = await readCardSave({ ...other, keys: keys ?? other.keys });
    if (before && after ? !(await sameBytes(before, after, options.signal)) : before !== after)
      files.push(changeOf("card.sav", before, after));
  }
  return {
    fields,
    files,
    makeMod: ({ onWarning } = options) => makeMod({ fields, files }, { titleId, index: first, contents }, onWarning),
  };
}

function changeOf(path: string, before: Source | undefined, after: Source | undefined): FileChange {
  const action = before && after ? "changed" : before ? "removed" : "added";
  return { action, path, sizeBefore: before?.size, sizeAfter: after?.size };
}

/** Bytes that equal a checked file's are sound too, so of the second title only what differs is hashed. */
async function compareFiles(index: number, one: Parts, other: Parts, task: TaskOptions): Promise<FileChange[]> {
  const { signal } = task;
  const changes: FileChange[] = [];
  const progress = {
    stage: "Comparing",
    done: 0,
    total: [...one.files.values()].reduce((sum, { size }) => sum + size, 0),
  };
  for (const path of new Set([...one.files.keys(), ...other.files.keys()])) {
    const before = one.files.get(path);
    const after = other.files.get(path);
    if (!before || before.size !== after?.size || !(await sameBytes(before, await other.unchecked(path), signal))) {
      for (const data of [before, after]) if (data) await readThrough(data, { signal });
      changes.push(changeOf(`${index}/${path}`, before, after));
    }
    task.onProgress?.({ ...progress, done: (progress.done += before?.size ?? 0) });
  }
  for (const path of emptyFoldersOnlyIn(one, other)) changes.push({ action: "removed", path: `${index}/${path}/` });
  for (const path of emptyFoldersOnlyIn(other, one)) changes.push({ action: "added", path: `${index}/${path}/` });
  return changes.sort((a, b) => (a.path < b.path ? -1 : 1));
}

/** Other folders show in the paths of their files. */
function emptyFoldersOnlyIn(parts: Parts, other: Parts): string[] {
  const parents = [...parts.files.keys(), ...parts.folders].map(parentOf);
  const known = new Set([...parents, ...other.folders]);
  return parts.folders.filter((path) => !known.has(path));
}
