import {
  CtrkitError,
  hasMagic,
  listChoices,
  readBytes,
  viewOf,
  type FileEntry,
  type Source,
  type Warning,
} from "@ctrkit/core";
import { ifSound } from "@ctrkit/core/utils";
import { aesCtrSource, sha256, type Keys } from "@ctrkit/crypto";
import { isExeFs, openExeFs } from "@ctrkit/exefs";
import { eightDigits } from "../ids.ts";

export const SD_SLOT = 0x34;
const KEY_Y_OFFSET = 0x110;

/** The remedy of each missing key: the script copies all that a card needs. */
export const DUMP_KEYS = "dump-keys";

export function withDumpRemedy(error: unknown): unknown {
  if (!(error instanceof CtrkitError) || error.code !== "missing-key") return error;
  return new CtrkitError(error.code, error.message, { remedy: DUMP_KEYS, fields: error.fields });
}

/** Whether a file of this name is a movable.sed, under GodMode9's names too, or an essential.exefs that holds one. */
export function isMovableFile(path: string): boolean {
  return /movable[^/\\]*\.sed$|essential[^/\\]*\.exefs$/i.test(path);
}

async function keyYOf(file: Source): Promise<Uint8Array | undefined> {
  const isBackup = !(await hasMagic(file, "SEED")) && (await isExeFs(file));
  const movable = isBackup ? (await openExeFs(file)).file("movable") : file;
  return (await hasMagic(movable, "SEED")) ? readBytes(movable, KEY_Y_OFFSET, 16) : undefined;
}

function id0Of(keyY: Uint8Array): string {
  const hash = viewOf(sha256(keyY));
  return [0, 4, 8, 12].map((offset) => eightDigits(hash.getUint32(offset, true))).join("");
}

/** The first console that has both a movable.sed and a folder on the card. Old dumps go stale when a console is formatted. */
export async function chooseConsole(
  id0s: readonly string[],
  movables: readonly FileEntry[],
  { keys, onWarning }: { keys?: Keys; onWarning?: (warning: Warning) => void },
): Promise<{ id0: string; keyY: Uint8Array }> {
  const fitting = new Map<string, Uint8Array>();
  const faults: string[] = [];
  for (const { path, data } of movables) {
    const keyY = await ifSound(() => keyYOf(data));
    if (!keyY) faults.push(`${path} is cut short, or no movable.sed.`);
    else if (id0s.includes(id0Of(keyY))) fitting.set(id0Of(keyY), keyY);
    else faults.push(`${path} is of another console, or from before this one was formatted.`);
  }
  const [first, ...others] = fitting;
  if (!first) {
    const where = keys?.places?.length ? `in ${listChoices(keys.places)}` : "among the keys";
    const missing = `movable.sed is missing. Put that of your console ${where}.`;
    const message = faults.length > 0 ? `No movable.sed fits this card. ${faults.join(" ")}` : missing;
    throw new CtrkitError("missing-key", message, { remedy: DUMP_KEYS, fields: { key: "movable.sed" } });
  }
  const [id0, keyY] = first;
  if (others.length > 0) {
    const folders = others.map(([other]) => other);
    onWarning?.({
      code: "several-consoles",
      message: `The keys fit several consoles on this card. This is ${id0}, and not ${listChoices(folders)}.`,
      remedy: "name-card-folder",
      fields: { folders },
    });
  }
  return { id0, keyY };
}

/** A file without the card's encryption. `path` starts after the ID1 folder, and is in lower case. */
export function decryptedFile(file: Source, key: Uint8Array, path: string): Source {
  const hash = sha256(Uint8Array.from([...path, "\0"].flatMap((character) => [character.charCodeAt(0), 0])));
  const counter = hash.subarray(0, 16).map((byte, i) => byte ^ hash[i + 16]!);
  return aesCtrSource(file, key, counter);
}
