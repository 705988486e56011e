import { CtrkitError, fromHex, listChoices, type Bytes } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { fromBigInt, toBigInt } from "./integer.ts";

/** The constant of the console's key scrambler: a part of the algorithm, and of no use without keys. */
const SCRAMBLER_CONSTANT = "1ff9e9aac5fe0408024591dc5d52768a";

/** The keys that a user has supplied. ctrkit ships none. */
export interface Keys {
  /** AES keys under their names in aes_keys.txt, such as `slot0x2CKeyX` and `common0`. */
  readonly aes: ReadonlyMap<string, Uint8Array>;
  /** Seeds by program id. Of several for one title, this is the first. */
  readonly seeds?: ReadonlyMap<bigint, Uint8Array>;
  /** Every seed that is listed for each title, since a seeddb.bin can hold a stale one too. */
  readonly allSeeds?: ReadonlyMap<bigint, readonly Uint8Array[]>;
  /** Where the user should put key files, for the message about a missing key. */
  readonly places?: readonly string[];
  /** What was wrong with key files. It matters only if a key turns out to be missing, and is said then. */
  readonly problems?: readonly string[];
}

/** The name of a slot's KeyX: `slot0x2CKeyX`. */
export function keyXName(slot: number): string {
  checkArgument(slot, "number", "slot");
  return `slot0x${slot.toString(16).toUpperCase().padStart(2, "0")}KeyX`;
}

/** The slots whose KeyX is in the boot ROM, and where it stands in the ROM's table of keys. */
export const BOOT9_SLOTS: ReadonlyMap<number, number> = new Map([
  [0x2c, 0x170],
  [0x34, 0x190],
  [0x3b, 0x1a0],
  [0x3d, 0x1c0],
]);

function missing(keys: Keys | undefined, what: string, files: string[], fields: object): CtrkitError {
  const places = keys?.places ?? [];
  const where = places.length > 0 ? `in ${listChoices(places)}` : "among the keys";
  const advice = `Put ${listChoices(files)} from your console ${where}.`;
  const reason = [`${what} is missing.`, advice, ...(keys?.problems ?? [])].join(" ");
  return new CtrkitError("missing-key", reason, { fields: { ...fields, reason, places } });
}

function checkKeys(keys: Keys | undefined): void {
  checkArgument(keys, "object?", "keys");
  if (keys) checkArgument(keys.aes, "object", "keys.aes");
}

/**
 * A key by its name in aes_keys.txt. If it is missing, the error says which files hold it and where to put them. Its
 * `fields` are the `key`, the `places`, and the message as `reason`.
 */
export function requireKey(keys: Keys | undefined, name: string): Bytes {
  checkKeys(keys);
  checkArgument(name, "string", "name");
  const key = keys?.aes.get(name);
  if (key) return key;
  const inBoot9 = [...BOOT9_SLOTS.keys()].some((slot) => keyXName(slot) === name);
  const files = [
    ...(inBoot9 ? ["boot9.bin"] : []),
    "aes_keys.txt",
    "keys.txt",
    ...(name.startsWith("slot") ? ["aeskeydb.bin", `${name}.bin`] : []),
  ];
  throw missing(keys, `The key ${name}`, files, { key: name });
}

/** The seed of a title, or an error like that of `requireKey`. Of several, it is the first that `fits`, or else the first. */
export function requireSeed(keys: Keys | undefined, programId: bigint, fits?: (seed: Uint8Array) => boolean): Bytes {
  checkKeys(keys);
  checkArgument(programId, "bigint", "programId");
  const seeds = [keys?.seeds?.get(programId) ?? [], keys?.allSeeds?.get(programId) ?? []].flat();
  const seed = seeds.find((candidate) => fits?.(candidate)) ?? seeds[0];
  if (seed) return seed;
  const what = `The seed of title ${programId.toString(16).padStart(16, "0")}`;
  throw missing(keys, what, ["a seeddb.bin that has it"], { key: "seed", programId });
}

/** The AES key that the console's key scrambler makes from a KeyX and a KeyY. */
export function scrambleKey(
  keyX: Uint8Array,
  keyY: Uint8Array,
  constant: Uint8Array = fromHex(SCRAMBLER_CONSTANT),
): Bytes {
  checkArgument(keyX, "bytes", "keyX");
  checkArgument(keyY, "bytes", "keyY");
  checkArgument(constant, "bytes", "constant");
  const rotateLeft = (value: bigint, by: bigint): bigint => BigInt.asUintN(128, (value << by) | (value >> (128n - by)));
  const sum = BigInt.asUintN(128, (rotateLeft(toBigInt(keyX), 2n) ^ toBigInt(keyY)) + toBigInt(constant));
  return fromBigInt(rotateLeft(sum, 87n), 16);
}

/** The AES key of a slot under this KeyY, from the user's KeyX. */
export function slotKey(keys: Keys | undefined, slot: number, keyY: Uint8Array): Bytes {
  return scrambleKey(requireKey(keys, keyXName(slot)), keyY, keys?.aes.get("generatorConstant"));
}

/** What `reading` gives, or `undefined` if it fails for lack of a key. */
export async function unlessLocked<T>(reading: Promise<T>): Promise<T | undefined> {
  try {
    return await reading;
  } catch (error) {
    if (error instanceof CtrkitError && error.code === "missing-key") return undefined;
    throw error;
  }
}
