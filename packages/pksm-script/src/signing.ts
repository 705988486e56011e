import { CtrkitError } from "@ctrkit/core";
import { verifySave, type Save } from "@ctrkit/pksm-save";

/** Runs a script's edits and re-signs. Unless that succeeds and `keep` likes the result, the save is as it was. */
export function editSave<T>(save: Save, edit: () => T, keep: (result: T) => boolean = () => true): T {
  save.boxes.encrypt();
  const original = save.bytes.slice();
  let kept = false;
  try {
    const result = edit();
    if (!keep(result)) return result;
    save.resign();
    const [finding] = verifySave(save);
    if (finding) {
      const advice = `Is the script meant for ${save.title}?`;
      throw new CtrkitError("script", `The script breaks the save's structure. ${advice} (${finding.message})`);
    }
    kept = true;
    return result;
  } finally {
    // A script that stops half way may leave the boxes decrypted.
    save.boxes.encrypt();
    if (!kept) save.bytes.set(original);
  }
}
