import { report } from "@ctrkit/cli";
import type { Particulars, Warning } from "@ctrkit/core";

/** What to type, for each remedy that the libraries name. */
const ADVICE: Partial<Record<string, string>> = {
  "allow-network": "If you trust the script, add --allow-network.",
  "any-game": "If it is meant for this game, add --any-game.",
  exact: "For a script that fits only the first save, add --exact.",
  "give-card": "Add --sd DIR, the folder that stands for the SD card.",
  "give-save": "Add --save SAVE.",
  "keep-damaged": "To write the save all the same, add --keep-damaged.",
  "keep-going": "PKSM does not notice this, and carries on. To do the same, add --keep-going.",
  overwrite: "Add --force to replace it.",
  "put-save-on-card": "To give the save a path, put it below the folder of --sd.",
  "raise-step-limit": "The flag is --max-steps N.",
  resign: "If you edited it yourself, use pksm-script resign first.",
  "run-as-c": "pksm-script check lists all such lines. To run it as standard C, add --keep-going.",
  "use-2019-api": "For a script of 2019, add --api 2019.",
};

/** A message with its advice, which goes before any call stack. */
export function explain({ message, remedy }: Particulars & { message: string }): string {
  const advice = remedy && ADVICE[remedy];
  return advice ? message.replace(/(?=\n {2}in )|$/, ` ${advice}`) : message;
}

export function reportWarning(warning: Warning): void {
  report("warning", explain(warning));
}
