import { counted, CtrkitError, equalBytes, type Bytes, type Warning, type WarningOptions } from "@ctrkit/core";
import { describeChanges, SECTION_SIZE, type Save, type SaveChange } from "@ctrkit/pksm-save";
import { describeRange, type PatchRecord } from "./format.ts";
import { pinOf } from "./pin.ts";

/** A range that differs from each save to the next. */
export interface SaveDifference {
  /** Where it starts, as a patch script counts. In Generation 3 that is its place in the first save's file. */
  readonly offset: number;
  /** Generation 3: the section and the place in it, which a C script takes as `off1` and `off2`. */
  readonly section?: { readonly number: number; readonly offset: number };
  readonly values: readonly Bytes[];
}

export interface PatchBetweenOptions extends WarningOptions {
  /** Make a script for the first save alone. It replaces whole Pokémon, and in Generation 3 `applyPatch` refuses any other save. */
  exact?: boolean;
}

interface Run {
  start: number;
  end: number;
}

/** The saves by script offset, and a 1 for each byte that is not the same in all and is worth reporting. */
function compare(saves: readonly Save[]): { images: Uint8Array[]; changed: Uint8Array } {
  const [first] = saves;
  if (!first || saves.length < 2) throw new CtrkitError("invalid-input", "Give at least two saves to compare.");
  const stranger = saves.findIndex(({ game }) => game !== first.game);
  if (stranger >= 0) {
    const games = `Save 1 is of ${first.title}, but save ${stranger + 1} is of ${saves[stranger]!.title}.`;
    throw new CtrkitError("invalid-input", `${games} Compare saves of one game.`, { fields: { index: stranger } });
  }
  const images = saves.map((save) => save.activeBytes(first));
  const changed = new Uint8Array(Math.min(...images.map(({ length }) => length)));
  const base = images[0]!;
  for (const image of images.slice(1)) {
    for (let at = 0; at < changed.length; at++) if (image[at] !== base[at]) changed[at] = 1;
  }
  for (const { scriptOffset, size } of first.volatileRanges()) changed.fill(0, scriptOffset, scriptOffset + size);
  return { images, changed };
}

/** Marked bytes as runs. Those within one aligned `unit` count as neighbours. */
function runsOf(changed: Uint8Array, unit: number): Run[] {
  const runs: Run[] = [];
  for (let at = changed.indexOf(1); at >= 0; at = changed.indexOf(1, at + 1)) {
    const last = runs.at(-1);
    if (last && (last.end === at || last.end > at - (at % unit))) last.end = at + 1;
    else runs.push({ start: at, end: at + 1 });
  }
  return runs;
}

export function sectionAt({ sections }: Save, offset: number): Pick<SaveDifference, "section"> {
  const number = sections.indexOf(offset - (offset % SECTION_SIZE));
  return number < 0 ? {} : { section: { number, offset: offset % SECTION_SIZE } };
}

/** The ranges that change in every step from one save to the next, without checksums, counters and play time. */
export function diffSaves(saves: readonly Save[]): SaveDifference[] {
  const { images, changed } = compare(saves);
  // Whole ranges are judged, not bytes, since a number that changes each time need not change in the same byte.
  return runsOf(changed, 4)
    .map(({ start, end }) => ({
      offset: start,
      ...sectionAt(saves[0]!, start),
      values: images.map((image) => image.slice(start, end)),
    }))
    .filter(({ values }) => values.slice(1).every((value, step) => !equalBytes(value, values[step]!)));
}

/**
 * PKSM picks a Generation 4 record's half of the file by its first byte, and only box slots get the storage half. So a
 * change to what precedes the boxes cannot be made, and one to what follows them has to start at their end. That would
 * replace another save's box names, so only an exact script does it.
 */
function reachable(save: Save, run: Run, exact: boolean | undefined): Run {
  const storage = save.checksummedRanges().at(-1)!;
  const isOneHalf = exact && save.generalOffset === save.storageOffset;
  if (save.generation !== 4 || isOneHalf || run.start < storage.scriptOffset) return run;
  const { start: first, end: last } = save.storageRange;
  if (run.start <= last) return { start: Math.min(run.end, Math.max(run.start, first)), end: run.end };
  return { start: exact ? last : run.end, end: run.end };
}

/**
 * Only a whole number, item or Pokémon means the same in another save. A Pokémon would take the place of somebody's
 * own, and the party changes with every step, so those are unmarked. Returns what it left out.
 */
function markWhole(changed: Uint8Array, changes: readonly SaveChange[], options: PatchBetweenOptions): Warning[] {
  const { exact, onWarning } = options;
  const leftOut = exact ? [] : changes.filter(({ part }) => part === "party" || part === "box");
  for (const change of changes.filter(({ part }) => part !== "time")) {
    const { part, place, spans } = change;
    for (const { scriptOffset, size } of spans)
      changed.fill(leftOut.includes(change) ? 0 : 1, scriptOffset, scriptOffset + size);
    if (exact || (part !== "bag" && part !== "record")) continue;
    const what = part === "bag" ? `the items in ${counted(spans.length, "slot")}` : "a whole Pokémon";
    onWarning?.({
      code: "replaces",
      message: `${place}: the script replaces ${what}, whatever another save has there.`,
    });
  }
  if (leftOut.length === 0) return [];
  const places = leftOut[0]!.place + (leftOut.length > 1 ? `, and ${leftOut.length - 1} more` : "");
  const reason = "since it could only replace those of another save. A C script can edit them.";
  const message = `The script leaves out the changes to Pokémon (${places}), ${reason}`;
  return [{ code: "pokemon-left-out", message, remedy: "exact" }];
}

/** Records that do to any save of the game what was done from `first` to `last`, apart from its party and boxes. */
export function patchBetween(first: Save, last: Save, options: PatchBetweenOptions = {}): PatchRecord<Bytes>[] {
  const { images, changed } = compare([first, last]);
  if (first.generation === 3 && !options.exact) {
    const message =
      "Generation 3 moves its sections with every save, so a patch script would spoil any other. Write a C script.";
    throw new CtrkitError("unsupported", message, { remedy: "exact" });
  }
  const omissions = markWhole(changed, describeChanges(first, last), options);
  const runs: Run[] = [];
  for (const wanted of runsOf(changed, 1)) {
    const run = reachable(first, wanted, options.exact);
    const size = run.start - wanted.start;
    if (size > 0) {
      const range = describeRange(wanted.start, size);
      const message = `The script leaves out ${range}, which PKSM may write into the older copy of the storage block. A C script can add sav_sbo().`;
      omissions.push({ code: "unreachable", message, fields: { offset: wanted.start, size } });
    }
    const previous = runs.at(-1);
    if (run.start === run.end) continue;
    if (previous && run.start <= previous.end) previous.end = run.end;
    else runs.push(run);
  }
  const [omission] = omissions;
  if (omission && runs.length === 0)
    throw new CtrkitError("unsupported", `${omission.message} Nothing else can go into the script.`, omission);
  for (const warning of omissions) options.onWarning?.(warning);
  const records = runs.map(({ start, end }) => ({ offset: start, payload: images[1]!.slice(start, end), repeat: 1 }));
  return first.generation === 3 ? [...records, pinOf(first)] : records;
}
