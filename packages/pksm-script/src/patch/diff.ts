import { counted, CtrkitError, equalBytes, type Bytes, type WarningOptions } from "@ctrkit/core";
import { describeChanges, SECTION_SIZE, type Save, type SaveChange } from "@ctrkit/pksm-save";
import { describeRange, type PatchRecord } from "./format.ts";

/** A range that differs from each save to the next. */
export interface SaveDifference {
  /** Where it starts, as a patch script counts. In Generation 3 that is its place in the first save's file. */
  readonly offset: number;
  /** Generation 3: the section and the place in it, which a C script takes as `off1` and `off2`. */
  readonly section?: { readonly number: number; readonly offset: number };
  readonly values: readonly Bytes[];
}

export interface PatchBetweenOptions extends WarningOptions {
  /** Make a script for the first save alone. It replaces whole Pokémon, and in Generation 3 it spoils any other save. */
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

function sectionAt({ sections }: Save, offset: number): Pick<SaveDifference, "section"> {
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
 * change to what follows the boxes has to start at their end, and a change to what precedes them cannot be made.
 */
function reachable(save: Save, run: Run): Run {
  const storage = save.checksummedRanges().at(-1)!;
  if (save.generalOffset === save.storageOffset || run.start < storage.scriptOffset) return run;
  const landsWell = (offset: number): boolean => save.fileOffset(offset) === offset + save.storageOffset;
  let start = run.start;
  while (start >= storage.scriptOffset && !landsWell(start)) start--;
  if (start >= storage.scriptOffset) return { start, end: run.end };
  for (start = run.start; start < run.end && !landsWell(start);) start++;
  return { start, end: run.end };
}

/**
 * Only a whole number, item or Pokémon means the same in another save. A Pokémon would take the place of somebody's
 * own, and the party changes with every step, so those are unmarked.
 */
function markWhole(changed: Uint8Array, changes: readonly SaveChange[], options: PatchBetweenOptions): void {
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
  if (leftOut.length === 0) return;
  const places = leftOut[0]!.place + (leftOut.length > 1 ? `, and ${leftOut.length - 1} more` : "");
  const reason = "since it could only replace those of another save. A C script can edit them.";
  const message = `The script leaves out the changes to Pokémon (${places}), ${reason}`;
  if (changed.includes(1)) return onWarning?.({ code: "pokemon-left-out", message, remedy: "exact" });
  throw new CtrkitError("unsupported", `${message} Nothing else differs.`, { remedy: "exact" });
}

/** Records that do to any save of the game what was done from `first` to `last`, apart from its party and boxes. */
export function patchBetween(first: Save, last: Save, options: PatchBetweenOptions = {}): PatchRecord<Bytes>[] {
  const { images, changed } = compare([first, last]);
  if (first.generation === 3 && !options.exact) {
    const message =
      "Generation 3 moves its sections with every save, so a patch script would spoil any other. Write a C script.";
    throw new CtrkitError("unsupported", message, { remedy: "exact" });
  }
  markWhole(changed, describeChanges(first, last), options);
  const runs: Run[] = [];
  for (const wanted of runsOf(changed, 1)) {
    const run = reachable(first, wanted);
    if (run.start > wanted.start) {
      const range = describeRange(wanted.start, run.start - wanted.start);
      const message = `The script leaves out ${range}: PKSM would write it into the older copy of the storage block.`;
      options.onWarning?.({
        code: "unreachable",
        message,
        fields: { offset: wanted.start, size: run.start - wanted.start },
      });
    }
    const previous = runs.at(-1);
    if (previous && run.start <= previous.end) previous.end = run.end;
    else if (run.start < run.end) runs.push(run);
  }
  return runs.map(({ start, end }) => ({ offset: start, payload: images[1]!.slice(start, end), repeat: 1 }));
}
