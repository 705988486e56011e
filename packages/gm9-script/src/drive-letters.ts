import { CtrkitError, listChoices } from "@ctrkit/core";
import { quote } from "./text.ts";

export const DRIVE_LETTERS = "0123456789ABCDEFGIKMSTVX";

/** Drives that every console has, so that it would mislead to find one silently missing. */
export const ALWAYS_PRESENT = "0123AMSV";
export const IMAGE_LETTERS = "7DFGIKT";
/** No permission opens these. */
export const READ_ONLY = "GKVX";
/** Their files are views of fixed size, which can be neither created nor removed. */
export const FIXED_VIEWS = "CDEIMS";
/** All that are not FAT file systems. */
export const VIRTUAL = "CDEFGIKMSTVX";
/** The drives that show one NAND. */
export const NANDS = ["1238AS", "456BE"] as const;

export function checkDriveLetter(letter: string): void {
  if (letter.length === 1 && DRIVE_LETTERS.includes(letter)) return;
  const message = `There is no drive ${quote(letter)}. Use ${listChoices([...DRIVE_LETTERS])}.`;
  throw new CtrkitError("invalid-input", message, { fields: { letter } });
}
