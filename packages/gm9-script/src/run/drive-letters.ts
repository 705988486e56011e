export const DRIVE_LETTERS = "0123456789ABCDEFGIKMSTV";

/** Drives that every console has, so that it would mislead to find one silently missing. */
export const ALWAYS_PRESENT = "0123AMSV";
/** Where an image may appear. */
export const IMAGE_LETTERS = "7DFGIKT";
export const READ_ONLY = "GKV";
/** Their files are views of fixed size, which can be neither created nor removed. */
export const FIXED_VIEWS = "CEIMS";
/** All that are not FAT file systems. */
export const VIRTUAL = "CDEFGIKMSTV";

const PROTECTED_AREAS = [
  ["123AS", "SysNAND"],
  ["456BE", "EmuNAND"],
  ["7DFIT", "images"],
  ["M", "memory"],
  ["C", "cartridge saves"],
] as const;

/** What must be unlocked before a write. `names` are folded; with `below`, what the folder holds counts too. */
export function protectedArea(letter: string, names: readonly string[], below: boolean): string | undefined {
  if (letter === "0" && (names[0]?.startsWith("NINTENDO 3DS") ?? below)) return "the SD card's system data";
  return PROTECTED_AREAS.find(([letters]) => letters.includes(letter))?.[1];
}
