import { counted, CtrkitError } from "@ctrkit/core";
import { describeChanges, openAnySave, verifySave, type Save } from "@ctrkit/pksm-save";

export interface EditOptions {
  /** Accept a result in which the script has turned Pokémon into Bad Eggs. */
  keepDamaged?: boolean;
}

function close(save: Save): void {
  save.boxes.encrypt();
  save.album.encrypt();
}

function checkIntact({ damage }: Save): void {
  if (damage.length === 0) return;
  const blocks = damage.flatMap(({ part }) => part).join(", ");
  const message = `The save is damaged (wrong checksums: ${blocks}), and an edit would hide that. Export it again, or use a backup.`;
  throw new CtrkitError("damaged", message, { remedy: "resign", fields: { findings: damage } });
}

function checkResult(before: Save, save: Save, { keepDamaged }: EditOptions): void {
  const finding = verifySave(save).find(({ code }) => code !== "bad-egg");
  if (finding) {
    const message = `The script breaks the save's structure. Is it meant for ${save.title}? (${finding.message})`;
    throw new CtrkitError("script", message, { fields: { game: save.game, finding } });
  }
  const broken = keepDamaged ? [] : describeChanges(before, save).filter((change) => change.broken);
  if (broken.length === 0) return;
  const others = broken.length > 1 ? `, and ${counted(broken.length - 1, "more slot")}` : "";
  const message =
    `The script breaks a Pokémon (${broken[0]!.place}: ${broken[0]!.description}${others}). ` +
    "A Pokémon is encrypted, so change it with pkx_set_value in a C script.";
  throw new CtrkitError("script", message, { remedy: "keep-damaged", fields: { broken } });
}

/**
 * Runs a script's edits with the album decrypted, as PKSM does, and re-signs. Unless that succeeds and `keep` likes the
 * result, the save is as it was. `edit` gets a copy of that.
 */
export function editSave<T>(
  save: Save,
  options: EditOptions,
  edit: (original: Uint8Array) => T,
  keep: (result: T) => boolean = () => true,
): T {
  checkIntact(save);
  close(save);
  const before = openAnySave(save.bytes);
  let kept = false;
  try {
    save.album.decrypt();
    const result = edit(before.bytes);
    if (!keep(result)) return result;
    save.resign();
    checkResult(before, save, options);
    kept = true;
    return result;
  } finally {
    close(save);
    if (!kept) save.bytes.set(before.bytes);
  }
}
