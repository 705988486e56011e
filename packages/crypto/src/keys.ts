import { CtrkitError, fromHex, listChoices } from "@ctrkit/core";
import { fromBigInt, toBigInt } from "./integer.ts";

/** The constant of the console's key scrambler: a part of the algorithm, and of no use without keys. */
const SCRAMBLER_CONSTANT = "1ff9e9aac5fe0408024591dc5d52768a";

/** The keys that a user has supplied. ctrkit ships none. */
export interface Keys {
  /** AES keys under their names in aes_keys.txt, such as `slot0x2CKeyX` and `common0`. */
  readonly aes: ReadonlyMap<string, Uint8Array>;
  /** Seeds by program id. */
  readonly seeds?: ReadonlyMap<bigint, Uint8Array>;
  /** Where key files were sought, for the message about a missing key. */
  readonly places?: readonly string[];
  /** What was wrong with key files. It matters only if a key turns out to be missing, and is said then. */
  readonly problems?: readonly string[];
}

/** The name of a slot's KeyX: `slot0x2CKeyX`. */
export function keyXName(slot: number): string {
  return `slot0x${slot.toString(16).toUpperCase().padStart(2, "0")}KeyX`;
}

/** The slots whose KeyX is in the boot ROM, and where it stands in the ROM's table of keys. */
export const BOOT9_SLOTS: ReadonlyMap<number, number> = new Map([
  [0x2c, 0x170],
  [0x3b, 0x1a0],
  [0x3d, 0x1c0],
]);

function missing(keys: Keys | undefined, what: string, files: string[]): CtrkitError {
  const sought = keys?.places?.length ? ` in ${listChoices(keys.places)}` : "";
  const problems = keys?.problems?.map((problem) => ` ${problem}`).join("") ?? "";
  return new CtrkitError(
    "missing-key",
    `${what} is missing. Put ${listChoices(files)} from your console${sought || " among the keys"}.${problems}`,
  );
}

/** A key by its name in aes_keys.txt. If it is missing, the error says which files hold it and where they were sought. */
export function requireKey(keys: Keys | undefined, name: string): Uint8Array {
  const key = keys?.aes.get(name);
  if (key) return key;
  const inBoot9 = [...BOOT9_SLOTS.keys()].some((slot) => keyXName(slot) === name);
  const files = [
    ...(inBoot9 ? ["boot9.bin"] : []),
    "aes_keys.txt",
    ...(name.startsWith("slot") ? [`${name}.bin`] : []),
  ];
  throw missing(keys, `The key ${name}`, files);
}

/** The seed of a title, or an error like that of `requireKey`. */
export function requireSeed(keys: Keys | undefined, programId: bigint): Uint8Array {
  const seed = keys?.seeds?.get(programId);
  if (seed) return seed;
  throw missing(keys, `The seed of title ${programId.toString(16).padStart(16, "0")}`, ["a seeddb.bin that has it"]);
}

/** The AES key that the console's key scrambler makes from a KeyX and a KeyY. */
export function scrambleKey(
  keyX: Uint8Array,
  keyY: Uint8Array,
  constant: Uint8Array = fromHex(SCRAMBLER_CONSTANT),
): Uint8Array {
  const rotateLeft = (value: bigint, by: bigint): bigint => BigInt.asUintN(128, (value << by) | (value >> (128n - by)));
  const sum = BigInt.asUintN(128, (rotateLeft(toBigInt(keyX), 2n) ^ toBigInt(keyY)) + toBigInt(constant));
  return fromBigInt(rotateLeft(sum, 87n), 16);
}

/** The AES key of a slot under this KeyY, from the user's KeyX. */
export function slotKey(keys: Keys | undefined, slot: number, keyY: Uint8Array): Uint8Array {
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
