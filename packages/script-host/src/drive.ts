export interface DriveEntry {
  /** Its name in the letter case that is stored. The root's is empty. */
  readonly name: string;
  readonly kind: "file" | "folder";
  /** Its bytes; 0 for a folder. */
  readonly size: number;
}

/** A file that is being made. Until it is committed, whatever has its name stays as it is. */
export interface PendingFile {
  write(data: Uint8Array, offset: number): void;
  /** Fills `target` from what has been written. */
  read(target: Uint8Array, offset: number): void;
  /** Makes the file appear, in place of any file of that name. */
  commit(): void;
  abort(): void;
}

/**
 * A synchronous file system with the rules of an SD card: names ignore case but keep it. Paths start at the drive's root,
 * with or without a leading `/`.
 *
 * What would fail on a console too is a `CtrkitError` with the code `not-found`, `truncated` or `io`. Any other code
 * should stop a script: `invalid-input` for a path that leaves the drive, `unsupported` for a name that Windows
 * reserves, `limit` for a drive in memory that is full.
 */
export interface Drive {
  stat(path: string): DriveEntry | undefined;
  /** What a folder holds, ordered by name without regard to case. */
  list(path: string): DriveEntry[];
  /** Fills `target` from `offset` of a file, or throws. */
  read(path: string, target: Uint8Array, offset: number): void;
  /** Writes into a file, which is created or grown as needed. Its folder must exist. A gap reads as zeros. */
  write(path: string, data: Uint8Array, offset: number): void;
  /** Cuts a file or grows it with zeros. It is created if it is missing. */
  resize(path: string, size: number): void;
  /** Starts a whole new file, which appears all at once. */
  create(path: string): PendingFile;
  /** Makes a folder and its parents, unless they exist. */
  makeFolder(path: string): void;
  /** Removes a file, or a folder with all that it holds. With `recursive: false`, a folder must be empty. */
  remove(path: string, options?: { recursive?: boolean }): void;
  /** Moves a file or folder to a name that is free, in a folder that exists. */
  rename(from: string, to: string): void;
  /**
   * Where a path leads on the host, with `/` between names, whether or not it exists. Links, and drives that share a
   * folder, can give one file several paths. A drive that is in no folder has none.
   */
  realPath?(path: string): string | undefined;
}
