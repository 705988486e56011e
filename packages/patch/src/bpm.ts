import type { Source, TaskOptions } from "@ctrkit/core";
import { crc32 } from "@ctrkit/core/utils";
import { checkedReader, crc32OfSource } from "./bps.ts";
import { wrongOriginal } from "./reader.ts";

const CREATE_FOLDER = 0;
const CREATE_FILE = 1;
const MODIFY_FILE = 2;
const CHECKSUM_SIZE = 4;

/** One folder or file of the tree that a BPM patch makes. Its `path` is as stored: check it before you write to it. */
export type BpmEntry = { readonly path: Uint8Array } & (
  | { readonly kind: "folder" }
  /** A file that the patch holds whole. */
  | { readonly kind: "new"; readonly data: Uint8Array }
  /** A BPS patch for the original of the same path. */
  | { readonly kind: "changed"; readonly patch: Uint8Array }
  /** A copy of the original of the same path. `checked` returns that, or throws if it is another file. */
  | { readonly kind: "same"; checked(original: Source, task?: TaskOptions): Promise<Source> }
);

/** Reads a BPM patch, which is BPS for a whole folder. `name` is what errors call it. */
export function decodeBpm(patch: Uint8Array, name: string): BpmEntry[] {
  const reader = checkedReader(patch, name, "BPM");
  reader.bytes(reader.varint());
  const entries: BpmEntry[] = [];
  while (reader.left > CHECKSUM_SIZE) {
    const { kind, length } = reader.action();
    const path = reader.bytes(length);
    if (kind === CREATE_FOLDER) {
      entries.push({ kind: "folder", path });
    } else if (kind === CREATE_FILE) {
      const data = reader.bytes(reader.varint());
      if (crc32(data) !== reader.u32le()) throw reader.damaged("a file in it is damaged");
      entries.push({ kind: "new", path, data });
    } else {
      // The format can name another origin here, but GodMode9 always takes the file of the same name.
      reader.varint();
      if (kind === MODIFY_FILE) {
        entries.push({ kind: "changed", path, patch: reader.bytes(reader.varint()) });
        continue;
      }
      const checksum = reader.u32le();
      const checked = async (original: Source, task: TaskOptions = {}): Promise<Source> => {
        if ((await crc32OfSource(original, task)) !== checksum) throw wrongOriginal(original, name);
        return original;
      };
      entries.push({ kind: "same", path, checked });
    }
  }
  return entries;
}
