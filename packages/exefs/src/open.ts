import {
  checkComplete,
  createTree,
  CtrkitError,
  hex,
  sliceSource,
  within,
  type Bytes,
  type DamageOptions,
  type FileEntry,
  type Source,
  type Tree,
  type ValuesOf,
} from "@ctrkit/core";
import { checkArgument, damageHandler, type OnDamage } from "@ctrkit/core/utils";
import { checkedFile } from "./checked-file.ts";
import { ALIGNMENT, Header, isValidName, MAX_FILES } from "./header.ts";

/** An entry of an ExeFS header. Its `path` is the bare name, such as `.code`. */
export interface ExeFsEntry extends FileEntry {
  /** Where its data starts, counted from the start of the image. */
  readonly offset: number;
  /** The SHA-256 that the header gives for it. */
  readonly hash: Bytes;
}

/** An ExeFS whose header has been read: a tree of files as they are stored, such as `/.code`, without folders. */
export interface ExeFs extends Tree {
  /** The entries of the header, in its order. */
  files(): ExeFsEntry[];
}

type HeaderValues = ValuesOf<typeof Header>;

/** Reads the header of an ExeFS that is not encrypted. A file that does not match its hash throws `damaged` when it is read. */
export async function openExeFs(source: Source, options: DamageOptions = {}): Promise<ExeFs> {
  checkArgument(source, "source", "source");
  checkArgument(options, "object", "options");
  const onDamage = damageHandler(source.name, options);
  const entries = await within(source.name, async () => entriesOf(await Header.read(source), source, onDamage));
  const tree = createTree(entries, source.name);
  return {
    files: () => [...entries],
    [Symbol.iterator]: () => tree.files.values(),
    list: (folder) => tree.list(folder),
    has: (path) => tree.has(path),
    file(path) {
      if (tree.has(path)) return tree.file(path);
      const place = source.name === undefined ? "" : `${source.name}: `;
      const names = entries.map((other) => other.path).join(", ") || "nothing";
      throw new CtrkitError("not-found", `${place}The ExeFS has no file ${JSON.stringify(path)}. It holds ${names}.`);
    },
  };
}

/**
 * Whether a source starts with an ExeFS header in plain text. The format has no magic, so this tests that the header
 * names a file and keeps every rule. It looks at the header alone: an image that is cut short still counts.
 */
export async function isExeFs(source: Source): Promise<boolean> {
  checkArgument(source, "source", "source");
  if (source.size < Header.size) return false;
  const header = await Header.read(source);
  return (
    faultOf(header) === undefined &&
    header.reserved.every((byte) => byte === 0) &&
    header.slots.some(({ name }) => name !== "") &&
    header.slots.every(({ name, offset, size }) => (name === "" ? offset + size === 0 : offset % ALIGNMENT === 0))
  );
}

function entriesOf(header: HeaderValues, source: Source, onDamage: OnDamage | undefined): ExeFsEntry[] {
  const fault = faultOf(header);
  if (fault !== undefined) {
    throw new CtrkitError("malformed", `ExeFS header: ${fault}. The image is encrypted or damaged, or is no ExeFS.`);
  }
  checkComplete(
    source,
    Header.size + Math.max(...header.slots.map(({ name, offset, size }) => (name ? offset + size : 0))),
  );
  return header.slots.flatMap(({ name, offset: relative, size }, index) => {
    if (name === "") return [];
    const offset = Header.size + relative;
    const stored = sliceSource(source, offset, size);
    const hash = header.hashes[MAX_FILES - 1 - index]!;
    const problem = `The ExeFS file "${name}" does not match its hash.`;
    const data = onDamage ? checkedFile(stored, hash, () => onDamage(name, problem)) : stored;
    return { path: name, data, offset, hash };
  });
}

function faultOf({ slots }: HeaderValues): string | undefined {
  for (const [index, { name, offset, size }] of slots.entries()) {
    if (name === "") continue;
    if (!isValidName(name)) {
      return `entry ${index} has ${/^[ -~]+$/.test(name) ? `the forbidden name "${name}"` : "a name that is not text"}`;
    }
    for (const other of slots.slice(0, index)) {
      if (other.name === name) return `two files are called "${name}"`;
      const shared = Math.max(offset, other.offset);
      if (other.name !== "" && shared < Math.min(offset + size, other.offset + other.size)) {
        return `"${other.name}" and "${name}" overlap at ${hex(Header.size + shared)}`;
      }
    }
  }
  return undefined;
}
