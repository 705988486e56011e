import type { FileTree, Source } from "@ctrkit/core";
import { fileNameOf } from "@ctrkit/core/utils";
import { EMPTY_TREE, pathsOf, rootNames, subtrees } from "../tree.ts";
import { fitsInSave } from "./checkpoint.ts";
import { isDated, isGameFolder, isKindFolder, isTimed, mentionsTitle, namesOf, placeOf, type Place } from "./place.ts";

const EMULATOR_DATA = /\/(data\/00000001|00000001\.metadata|00000000\/[\da-f]{8}(\.backup-\d+)?\/user)$/i;
const EXTDATA_NAMES = ["user/", "boss/", "icon", "metadata"];
/** What people put beside a backup that they share. */
export const NOTE = /\.(txt|md|pdf|url|html?|png|jpe?g|zip)$|^(README|LICENSE)$/i;
/** Deeper than backups are ever kept, and a bound on the work. */
const DEEPEST = 8;

/** A folder that may be a backup. */
export interface Candidate {
  /** Its name and those above it, outermost first. */
  readonly names: readonly string[];
  readonly path: string;
  readonly place: Place;
  readonly tree: FileTree;
  /** It is a zip, which is not opened yet. */
  readonly zip?: Source;
  /** It is a zip or lies in one. */
  readonly zipped?: boolean;
}

export function candidateOf(names: readonly string[], path: string, tree: FileTree): Candidate {
  return { names, path, tree, place: placeOf(names) };
}

export function zipCandidate(names: readonly string[], path: string, zip: Source): Candidate {
  const stems = [...names.slice(0, -1), (names.at(-1) ?? "").replace(/\.zip$/i, "")];
  return { ...candidateOf(stems, path, EMPTY_TREE), zip, zipped: true };
}

function childrenOf({ names, path, tree, zipped }: Candidate): Candidate[] {
  return Array.from(subtrees(tree, /^\/[^/]+/), ([folder, inner]) => ({
    ...candidateOf([...names, folder.slice(1)], path + folder, inner),
    zipped,
  }));
}

function atDepth(depth: number, candidate: Candidate, more?: Place): Candidate {
  return { ...candidate, place: { ...candidate.place, ...more, depth } };
}

export function sharesNames(tree: FileTree, expected: readonly string[]): boolean {
  return rootNames(tree).some((name) => expected.includes(name));
}

/** An emulator's save or extdata, without the files that the emulator keeps around it. */
function emulatorData(folder: Candidate, names: readonly string[]): Candidate | undefined {
  const child = (name: string): Candidate => childrenOf(folder).find((each) => each.names.at(-1) === name)!;
  if (names.includes("00000001/") && names.every((name) => /^00000001[./]/.test(name))) {
    return atDepth(1, child("00000001"), { kind: "save" });
  }
  if (!names.includes("user/") || names.length < 2 || !names.every((name) => EXTDATA_NAMES.includes(name))) return;
  const [id] = /^000[\da-f]{5}(?=\.backup-\d+$|$)/i.exec(folder.names.at(-1) ?? "") ?? [];
  return atDepth(1, child("user"), { kind: "extdata", ...(id && { extdataId: parseInt(id, 16) }) });
}

/** Whether the folder, or one in it, has a name that only a save manager or an emulator gives. */
function surelyHoldsBackups({ names, tree }: Candidate): boolean {
  const own = `/${names.slice(-3).join("/")}`;
  const isMarked = (path: string): boolean => {
    const [parent = "", name = ""] = path.split("/").slice(-2);
    return isGameFolder(name) || isKindFolder(name, parent);
  };
  return (
    ["", ...tree.folders].some((path) => isMarked(own + path)) ||
    ["", ...pathsOf(tree)].some((path) => EMULATOR_DATA.test(own + path))
  );
}

/** The same, for names that a game might give too. */
function mayHoldBackups({ names, tree }: Candidate): boolean {
  return [names.at(-1)!, ...tree.folders.map(fileNameOf)].some((name) => isDated(name) || mentionsTitle(name));
}

/** Whether a folder that is alone in another is no part of a save. */
function isWrapper(inner: Candidate, outer: Candidate): boolean {
  const name = inner.names.at(-1)!;
  const isTyped = outer.zipped === true && outer.place.depth === undefined && /[^!-~]/.test(name);
  return name === outer.names.at(-1) || !fitsInSave(name) || isTyped || isDated(name) || surelyHoldsBackups(inner);
}

/**
 * The backups in a folder, or the folder itself. A save may hold only folders, so the shape alone proves nothing: it takes
 * a name that a save manager gives, or the `expected` names of the save that the game has made in the emulator.
 */
export function searchBackups(folder: Candidate, expected: readonly string[], level = 0): Candidate[] {
  if (folder.zip || level > DEEPEST) return [folder];
  const { tree, place } = folder;
  const search = (chosen: readonly Candidate[]): Candidate[] =>
    chosen.flatMap((each) => searchBackups(each, expected, level + 1));
  const names = rootNames(tree);
  const children = childrenOf(folder);
  const isLikeSave = sharesNames(tree, expected);
  // What a save manager has named itself is one backup, even if the game keeps the same names in its folders.
  const isManaged = place.uniqueId !== undefined && isTimed(folder.names.at(-1) ?? "");
  const holdsSave = !isManaged && children.some((each) => sharesNames(each.tree, expected));
  const emulated = isLikeSave ? undefined : emulatorData(folder, names);
  if (emulated) return [emulated];

  const isBackup = (place.depth ?? 0) >= 1;
  const only = names.length === 1 ? children[0] : undefined;
  if (only && !isLikeSave && (holdsSave || isWrapper(only, folder))) {
    return search([isBackup && !surelyHoldsBackups(only) ? atDepth(1, only, place) : only]);
  }

  const zips = tree.files
    .filter(({ path }) => /^\/[^/]+\.zip$/i.test(path))
    .map(({ path, data }) => zipCandidate([...folder.names, path.slice(1)], folder.path + path, data));
  const loose = names.filter((name) => !name.endsWith("/"));
  const hasOnlyNotes = loose.every((name) => NOTE.test(name) && !expected.includes(name));
  if (isBackup) {
    // People sort backups into folders of their own, and leave a zip in the folder that it was meant for.
    const isSorted = loose.length === 0 && (holdsSave || children.every((each) => isTimed(each.names.at(-1)!)));
    const inner = isSorted ? children : hasOnlyNotes && children.length === 0 ? zips : [];
    return isLikeSave || inner.length === 0 ? [folder] : search(inner.map((each) => atDepth(1, each, place)));
  }
  if (place.depth !== undefined && hasOnlyNotes && children.length + zips.length > 0) {
    // A save of only folders may lie right in a folder that is named after the game.
    if (isLikeSave && !holdsSave) return [atDepth(1, folder)];
    return [...search(children), ...zips];
  }
  const marked = children.filter(surelyHoldsBackups);
  if (marked.length > 0) return search(marked);
  if (place.depth !== undefined) return [folder];

  const isGame = children.some((each) => isDated(each.names.at(-1)!)) || (holdsSave && !isLikeSave);
  // `findBackup` refuses a game's folder that has loose files.
  if (isGame && !hasOnlyNotes) return [atDepth(0, folder)];
  if (isGame) return [...search(children.map((each) => atDepth(each.place.depth ?? 1, each))), ...zips];
  if (isLikeSave) return [atDepth(1, folder)];
  const inner = hasOnlyNotes ? [...search(children.filter(mayHoldBackups)), ...zips] : [];
  return inner.length > 0 ? inner : [folder];
}

/** The backups in a folder or an opened zip, in one group for the saves of each game and one for its extdata. */
export function backupsByGame(tree: FileTree, path: string): Candidate[][] {
  const groups = new Map<string, Candidate[]>();
  for (const found of searchBackups(candidateOf(namesOf(path.replace(/\.zip$/i, "")), path, tree), [])) {
    if (!found.zip && found.tree.files.length === 0) continue;
    const { kind, titleId, uniqueId, extdataId } = found.place;
    const key = `${kind} ${titleId ?? uniqueId ?? extdataId ?? found.names.slice(0, -1).join("/")}`;
    groups.set(key, [...(groups.get(key) ?? []), found]);
  }
  return [...groups.values()];
}
