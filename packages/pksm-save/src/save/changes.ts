import { CtrkitError, equalBytes, hex, viewOf } from "@ctrkit/core";
import { coreSize, type SaveFormat } from "../data/formats.ts";
import { GAMES, type Pouch } from "../data/games.ts";
import { isSpecies, speciesName } from "../data/species.ts";
import { isSound, mayStartRecord } from "../pokemon/cipher.ts";
import { FIELDS } from "../pokemon/fields.ts";
import type { Pokemon } from "../pokemon/pokemon.ts";
import { hasRibbon, ribbonsOf } from "../pokemon/ribbons.ts";
import { storedPouch, type BagSlot } from "./bag.ts";
import { spanAt } from "./file.ts";
import { storedSlots } from "./held.ts";
import { partySpan } from "./party.ts";
import type { Save } from "./save.ts";
import { readSlot } from "./slots.ts";
import { bytesAt, type Span } from "./structure.ts";
import { trainerPlaces, type Trainer } from "./trainer.ts";

export interface SaveChange {
  /** A `record` is a Pokémon outside the party and the boxes, as in the day care or a gift. */
  readonly part: "party" | "box" | "record" | "bag" | "trainer" | "time";
  /** Such as `Box 1, slot 3`. */
  readonly place: string;
  /** Such as `Pikachu, level 5 to 50`. */
  readonly description: string;
  /** Whether a Bad Egg is here now, and was not before. */
  readonly broken?: boolean;
  /** The bytes that make sense only together, as they lie in the earlier save. */
  readonly spans: readonly Span[];
}

const ITEMS_SHOWN = 8;
const OTHER_BYTES = "other data";
/** Each field is left unsaid if its cause changes. */
const IMPLIED = { experience: "level", encryptionConstant: "pid", abilitySlot: "ability" } as const;

/** `ivSpecialAttack` becomes `IV special attack`. */
function labelOf(field: string): string {
  const words = field.replace(/[A-Z\d]/g, (letter) => ` ${letter.toLowerCase()}`);
  return words.replace(/\b(iv|ev|pp|hp|ot|[pst]id)\b/g, (letters) => letters.toUpperCase());
}

function shown(field: string, value: unknown): string {
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (field === "species" && isSpecies(Number(value))) return speciesName(Number(value));
  return field === "pid" || field === "encryptionConstant" ? hex(Number(value), 8) : JSON.stringify(value);
}

function describeField(field: string, old: unknown, now: unknown): string[] {
  return old === now ? [] : [`${labelOf(field)} ${shown(field, old)} to ${shown(field, now)}`];
}

function nameOf(pokemon: Pokemon): string {
  return shown("species", pokemon.get("species")) + (pokemon.get("egg") ? " egg" : "");
}

function describeEdits(old: Pokemon, now: Pokemon): string {
  const implied = Object.entries(IMPLIED).filter(([, cause]) => old.get(cause) !== now.get(cause));
  const fields = FIELDS.filter((field) => !implied.some(([effect]) => effect === field));
  const ribbons = ribbonsOf(old.format).filter((ribbon) => hasRibbon(old, ribbon) !== hasRibbon(now, ribbon));
  const edits = [
    ...fields.flatMap((field) => describeField(field, old.get(field), now.get(field))),
    ...ribbons.map((ribbon) => `${hasRibbon(now, ribbon) ? "gains" : "loses"} the ribbon ${ribbon}`),
  ];
  return `${nameOf(old)}, ${edits.join(", ") || OTHER_BYTES}`;
}

function describeSlot(
  before: Uint8Array,
  after: Uint8Array,
  format: SaveFormat,
): Pick<SaveChange, "description" | "broken"> {
  const old = readSlot(before, format);
  const now = readSlot(after, format);
  const wasSound = isSound(before, format);
  const broken = !isSound(after, format);
  const summary = (pokemon: Pokemon, isWhole: boolean): string =>
    !isWhole ? "a Bad Egg" : pokemon.exists ? `${nameOf(pokemon)} (level ${pokemon.get("level")})` : "empty";
  const kept = (["species", "pid", "tid"] as const).filter((field) => old.get(field) === now.get(field));
  const isSame = wasSound && !broken && old.exists && now.exists && (kept.length > 1 || kept[0] === "pid");
  const description = isSame ? describeEdits(old, now) : `${summary(old, wasSound)} to ${summary(now, !broken)}`;
  return { description, broken: broken && wasSound };
}

function slotChanges(before: Save, after: Save, differs: (span: Span) => boolean): SaveChange[] {
  const earlier = new Map(storedSlots(before).map((slot) => [slot.place, slot]));
  const later = new Map(storedSlots(after).map((slot) => [slot.place, slot]));
  const empty = new Uint8Array(coreSize(before.format));
  const party = partySpan(before);
  const changes = [...new Map([...later, ...earlier]).values()].flatMap(({ place, box, spans }): SaveChange[] => {
    const old = earlier.get(place)?.stored ?? empty;
    const now = later.get(place)?.stored ?? empty;
    if (equalBytes(old, now) || (box === undefined && before.game === "LGPE" && !differs(party))) return [];
    const where = box === undefined ? ({ part: "party", spans: [party] } as const) : ({ part: "box", spans } as const);
    return [{ ...where, place, ...describeSlot(old, now, before.format) }];
  });
  if (!differs(party) || changes.some(({ part }) => part === "party")) return changes;
  return [{ part: "party", place: "Party", description: OTHER_BYTES, spans: [party] }, ...changes];
}

/** No table lists these places. A record shows by its checksum, which other bytes next to never have. */
function recordChanges(save: Save, images: readonly [Uint8Array, Uint8Array]): SaveChange[] {
  const { format } = save;
  const size = coreSize(format);
  const listed = new Uint8Array(images[0].length);
  for (const span of [partySpan(save), ...storedSlots(save).flatMap(({ spans }) => spans)])
    listed.fill(1, span.scriptOffset, span.scriptOffset + span.size);
  const views = images.map(viewOf);
  const changes: SaveChange[] = [];
  for (const block of save.checksummedRanges()) {
    for (let at = block.scriptOffset; at + size <= block.scriptOffset + block.size; at += 4) {
      if (listed[at] || !views.some((view) => mayStartRecord(view, at, format))) continue;
      const spans = [{ scriptOffset: at, size }];
      const [old, now] = images.map((image) => bytesAt(image, spans)) as [Uint8Array, Uint8Array];
      const isRecord = (data: Uint8Array): boolean => isSound(data, format) && readSlot(data, format).exists;
      if (equalBytes(old, now) || !(isRecord(old) || isRecord(now))) continue;
      // Only if its key or most of its bytes stay is it meant to be a Pokémon still.
      const kept = old.filter((byte, index) => byte === now[index]).length;
      const isMeant = equalBytes(old.subarray(0, 4), now.subarray(0, 4)) || kept > size * 0.75;
      const held = (data: Uint8Array): Uint8Array => (isRecord(data) || isMeant ? data : new Uint8Array(size));
      changes.push({ part: "record", place: `At ${hex(at)}`, ...describeSlot(held(old), held(now), format), spans });
    }
  }
  return changes;
}

function describeItems(before: readonly BagSlot[], after: readonly BagSlot[]): string {
  const countIn = (slots: readonly BagSlot[], wanted: number): number =>
    slots.reduce((sum, { item, count }) => sum + (item === wanted ? count : 0), 0);
  const edits = [...new Set([...before, ...after].map(({ item }) => item))]
    .filter((item) => item !== 0 && countIn(before, item) !== countIn(after, item))
    .map((item) => `item ${item} from ${countIn(before, item)} to ${countIn(after, item)}`);
  const more = edits.length > ITEMS_SHOWN ? `, and ${edits.length - ITEMS_SHOWN} more` : "";
  return edits.slice(0, ITEMS_SHOWN).join(", ") + more || "the order or flags of its items";
}

function bagChanges(before: Save, after: Save): SaveChange[] {
  return Object.entries(GAMES[before.game].pouches).flatMap(([pouch, [offset]]): SaveChange[] => {
    const old = storedPouch(before, pouch as Pouch);
    const now = storedPouch(after, pouch as Pouch);
    const spans = old.flatMap(({ item, count }, slot) =>
      item === now[slot]!.item && count === now[slot]!.count ? [] : [spanAt(before, offset + slot * 4, 4)],
    );
    if (spans.length === 0) return [];
    return [{ part: "bag", place: `Bag, ${labelOf(pouch)}`, description: describeItems(old, now), spans }];
  });
}

function trainerChanges(before: Save, after: Save): SaveChange[] {
  const old = before.trainer;
  const now = after.trainer;
  return trainerPlaces(before).flatMap(([field, offset, size]) => {
    const part = (["hours", "minutes", "seconds"] as (keyof Trainer)[]).includes(field) ? "time" : "trainer";
    const place = part === "time" ? "Play time" : "Trainer";
    const spans = [spanAt(before, offset, size)];
    return describeField(field, old[field], now[field]).map((description) => ({ part, place, description, spans }));
  });
}

/** What differs between two saves of one game in the party, the boxes, other Pokémon, the bag and the trainer. */
export function describeChanges(before: Save, after: Save): SaveChange[] {
  if (before.game !== after.game)
    throw new CtrkitError("invalid-input", `A save of ${before.title} cannot be compared with one of ${after.title}.`);
  const images = [before.activeBytes(), after.activeBytes(before)] as const;
  const differs = (span: Span): boolean => !equalBytes(bytesAt(images[0], [span]), bytesAt(images[1], [span]));
  return [
    ...slotChanges(before, after, differs),
    ...recordChanges(before, images),
    ...bagChanges(before, after),
    ...trainerChanges(before, after),
  ];
}
