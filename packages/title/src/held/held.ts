import type { CtrkitError, FileEntry, Source, TaskOptions } from "@ctrkit/core";
import type { ImageFormat } from "../info.ts";
import type { Unpack } from "./unpack.ts";

/** A title among a person's files, whichever way it is held. */
export interface HeldTitle {
  /** What messages call it: the name of its file, of its first part or of its TMD. In a zip that is `ARCHIVE/NAME`. */
  readonly name: string;
  /** A path in the tree for what is made of it, without an extension. */
  readonly stem: string;
  readonly heldAs: "file" | "split dump" | "TMD folder";
  readonly zipped: boolean;
  /** The files of the tree that it is read from. For a zipped title, that is the zip. */
  readonly files: readonly FileEntry[];
  /** What its first bytes say that it is. They do not tell for a compressed or damaged file. */
  readonly format: ImageFormat | undefined;
  /** Gives it as one file, which every job takes. A folder with a TMD becomes a CIA. */
  open(options?: OpenHeldOptions): Promise<OpenHeld>;
}

export interface OpenHeldOptions extends TaskOptions {
  /** Where a large zipped file is kept while it is open. By default it is not kept; a title on a disk uses a temporary file. */
  unpack?: Unpack;
}

export interface OpenHeld extends Source {
  /** Frees the room of what was unpacked now, rather than when the source is collected. */
  close(): void;
}

/** A file or a folder that gives no title. */
export interface LeftOut {
  readonly name: string;
  /** A sentence that says why. */
  readonly reason: string;
  /** It is there if this may well be a title, which could not be read: a 7z, a damaged zip, a locked folder. */
  readonly error?: CtrkitError;
}

export interface FoundTitles {
  readonly titles: HeldTitle[];
  readonly leftOut: LeftOut[];
}

/** A title whose files may still be packed. `dataOf` gives the bytes of each. */
export interface Candidate extends Omit<HeldTitle, "open" | "zipped"> {
  readonly join: (dataOf: (file: FileEntry) => Source) => Promise<Source>;
}

/** One way to hold a title in several files. It removes the files that it accounts for from `files`, which is by path. */
export type Holder = (files: Map<string, FileEntry>) => AsyncIterable<Candidate | LeftOut>;

export function nameOf({ path, data }: FileEntry): string {
  return data.name ?? path.slice(1);
}

export function withoutExtension(path: string): string {
  return path.replace(/(?<=[^/])\.[a-z0-9]{1,5}$/i, "");
}

export function unreadable(name: string, error: CtrkitError): LeftOut {
  return { name, reason: "It could not be read.", error };
}
