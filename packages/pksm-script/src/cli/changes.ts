import { oneLine } from "@ctrkit/cli";
import { hex } from "@ctrkit/core";
import type { Save, SaveChange } from "@ctrkit/pksm-save";
import { sectionAt } from "../patch/diff.ts";

/** In Generation 3 an offset of the file means something else in every save. */
export function describeSection(save: Save, offset: number): string {
  const { section } = sectionAt(save, offset);
  return section ? ` (section ${section.number}, ${hex(section.offset)})` : "";
}

export function changeLine({ place, description }: SaveChange): string {
  return oneLine(`${place}: ${description}`);
}

/** The bytes of these are encrypted, so showing them tells nothing. */
export function isOfPokemon({ part }: SaveChange): boolean {
  return part === "party" || part === "box" || part === "record";
}

/** Gives a test for whether `changes` account for all of a range. */
export function coveredBy(changes: readonly SaveChange[]): (offset: number, length: number) => boolean {
  const spans = changes.flatMap((change) => change.spans);
  const covered = new Uint8Array(Math.max(0, ...spans.map(({ scriptOffset, size }) => scriptOffset + size)));
  for (const { scriptOffset, size } of spans) covered.fill(1, scriptOffset, scriptOffset + size);
  return (offset, length) =>
    offset + length <= covered.length && !covered.subarray(offset, offset + length).includes(0);
}
