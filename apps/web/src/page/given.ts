// Everything that the person has given, and what of it is on view. Only `without` takes something out.

import { equalBytes } from "@ctrkit/core";
import type { Item, Part, Picked } from "../protocol.ts";

/** The owner of mods, which go with whichever title is on view. */
const TITLES = "/titles";

export interface Given extends Item {
  /** `TITLES`, or a project's name. What has no owner yet goes to the first view that has a use for it. */
  readonly owner?: string;
  /** Of a mod: the folder in it that was chosen. */
  readonly variant?: string;
}

export interface Model {
  /** Oldest first. Of several that fit one place, the latest is used. */
  readonly items: readonly Given[];
  /** Titles, or one program. */
  readonly shown: readonly Given[];
}

export type View =
  | { readonly kind: "start" }
  | { readonly kind: "title"; readonly title: Given; readonly mods: readonly Given[]; readonly dats: readonly Given[] }
  | { readonly kind: "batch"; readonly titles: readonly Given[]; readonly dats: readonly Given[] }
  | {
      readonly kind: "project";
      readonly project: string;
      readonly program: Given;
      readonly parts: Partial<Record<Part, Given>>;
    };

export const PARTS: readonly Part[] = ["icon", "banner", "audio", "romfs", "rsf"];

export const EMPTY: Model = { items: [], shown: [] };

/** app.elf, app.3dsx and "app (1).elf" are builds of one project, so they share its form and its parts. */
function projectOf({ owner, name }: Given): string {
  return owner ?? name.replace(/^.*\/|( \(\d+\))?\.[^./]*$/g, "").toLowerCase();
}

/** A folder is a mod beside a title, and the RomFS beside a program. */
function partOf({ use, from }: Given): Part | undefined {
  return use === "mod" && !(from instanceof File) ? "romfs" : PARTS.find((part) => part === use);
}

/** The owner that an item would get on this view, if the view has a use for it. */
export function ownerFor({ shown: [subject, ...others] }: Model, item: Given): string | undefined {
  if (subject?.use === "program") return partOf(item) && projectOf(subject);
  return subject && others.length === 0 && item.use === "mod" && item.from !== subject.from ? TITLES : undefined;
}

export function show({ items }: Model, shown: readonly Given[]): Model {
  const adopt = (item: Given): Given => {
    const owner = item.owner ?? ownerFor({ items, shown }, item);
    return owner === item.owner ? item : { ...item, owner };
  };
  return { items: items.map(adopt), shown };
}

/** A project's folder often holds its last builds too, so a program comes before them. */
function subjectsAmong(items: readonly Given[]): Given[] {
  const titles = items.filter(({ use }) => use === "title");
  const program = items.findLast(({ use }) => use === "program");
  return program && new Set(titles.map(projectOf)).size <= 1 ? [program] : titles;
}

/** Adds items, and turns to the titles or the program among them. What is in a mod never takes the place of its game. */
export function add(model: Model, added: readonly Given[]): Model {
  const hasGame = [...model.shown, ...added].some(({ use, isInMod }) => use === "title" && !isInMod);
  const subjects = subjectsAmong(added.filter(({ isInMod }) => !(isInMod && hasGame)));
  return show({ ...model, items: [...model.items, ...added] }, subjects.length > 0 ? subjects : model.shown);
}

export function without({ items, shown }: Model, gone: readonly Given[]): Model {
  const goneSet = new Set(gone);
  return { items: items.filter((item) => !goneSet.has(item)), shown: shown.filter((item) => !goneSet.has(item)) };
}

/** Puts a changed item in the place of the old one. */
export function change(model: Model, old: Given, changes: Partial<Given>): Model {
  return { ...model, items: model.items.map((item) => (item === old ? { ...item, ...changes } : item)) };
}

/** Uses an item on this view, in the place of any other. */
export function bring(model: Model, item: Given): Model {
  return add(without(model, [item]), [{ ...item, owner: undefined }]);
}

export function viewOf({ items, shown }: Model): View {
  const [subject] = shown;
  if (!subject) return { kind: "start" };
  if (subject.use === "program") {
    const project = projectOf(subject);
    const own = items.filter((item) => item.owner === project && partOf(item));
    const parts = Object.fromEntries(own.map((item) => [partOf(item)!, item]));
    return { kind: "project", project, program: subject, parts };
  }
  const dats = items.filter(({ use }) => use === "dat");
  if (shown.length > 1) return { kind: "batch", titles: shown, dats };
  return { kind: "title", title: subject, mods: items.filter(({ owner }) => owner === TITLES), dats };
}

/** What the view does not use, the latest first. Keys serve every view. */
export function setAside(model: Model): Given[] {
  const view = viewOf(model);
  const used = new Set([
    ...model.shown,
    ...("mods" in view ? view.mods : []),
    ...("dats" in view ? view.dats : []),
    ...("parts" in view ? Object.values(view.parts) : []),
  ]);
  return model.items.filter((item) => item.use !== "keys" && !used.has(item)).reverse();
}

export function filesOf(picked: Picked): Map<string, File> {
  return new Map(picked instanceof File ? [["", picked]] : picked.files.map(({ path, file }) => [path, file]));
}

async function startOf(file: File): Promise<Uint8Array> {
  return new Uint8Array(await file.slice(0, 2 ** 20).arrayBuffer());
}

/**
 * Whether `old` is what `fresh` was before it was given again. A name does not tell: two mods may both be called romfs.
 * So it must be unchanged, or have changed on disk, after which a browser refuses to read it.
 */
async function isEarlierCopy(old: Item, fresh: Item): Promise<boolean> {
  const before = filesOf(old.from);
  const now = filesOf(fresh.from);
  let isSame = before.size === now.size;
  for (const [path, file] of before) {
    const start = await startOf(file).catch(() => undefined);
    if (!start) return true;
    const other = now.get(path);
    isSame &&= other?.size === file.size && other.lastModified === file.lastModified;
    isSame &&= equalBytes(start, await startOf(other!));
  }
  return isSame;
}

/** Those of the model's items that have been given again. */
export async function earlierCopies({ items }: Model, added: readonly Item[]): Promise<Given[]> {
  const byName = new Map(added.map((item) => [item.name, item]));
  const copies: Given[] = [];
  for (const old of items) {
    const fresh = byName.get(old.name);
    if (fresh && (old.use === "unreadable" || (await isEarlierCopy(old, fresh)))) copies.push(old);
  }
  return copies;
}

/** The items that hold other parts of a split dump of which a part is picked now. */
export function earlierParts({ items }: Model, picked: readonly Picked[]): Given[] {
  const wholeOf = ({ name }: { name: string }): string | undefined => /^(.+)\.\d{3}$/.exec(name)?.[1];
  const wholes = picked.flatMap((each) => wholeOf(each) ?? []);
  return items.filter((item) => item.use === "title" && wholes.includes(wholeOf(item) ?? ""));
}
