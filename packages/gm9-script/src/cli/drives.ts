import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative, sep } from "node:path";
import { oneLine, report, usageError } from "@ctrkit/cli";
import { isInside, realPath } from "@ctrkit/core/node";
import { dryRunDrive, formatChange, memoryDrive, type Drive, type DryRunDrive } from "@ctrkit/script-host";
import { fileScratch, folderDrive } from "@ctrkit/script-host/node";
import { checkDriveLetter } from "../drive-letters.ts";
import type { ImageContents } from "../machine/options.ts";

export interface DriveFlag {
  readonly letter: string;
  readonly folder: string;
}

export interface ImageFlag {
  readonly letter?: string;
  readonly path: string;
  readonly folder: string;
}

export function driveFlag(word: string): DriveFlag {
  const [, letter, folder] = /^(.):?=(.+)$/s.exec(word) ?? [];
  if (letter === undefined || folder === undefined) throw usageError("Write a drive and a folder, such as 0=sd.");
  checkDriveLetter(letter.toUpperCase());
  return { letter: letter.toUpperCase(), folder };
}

export function imageFlag(word: string): ImageFlag {
  const [, letter, path, folder] = /^(?:(.):?=)?(.:\/[^=]+)=(.+)$/s.exec(word) ?? [];
  if (path === undefined || folder === undefined) {
    throw usageError("Write the image's path on the console and a folder, such as S:/ctrnand_full.bin=nand.");
  }
  if (letter !== undefined) checkDriveLetter(letter.toUpperCase());
  return { letter: letter?.toUpperCase(), path, folder };
}

/** The way from `folder` down to `path`, if it is inside. */
function pathInside(folder: string, path: string): string[] | undefined {
  const outer = realPath(folder);
  const inner = realPath(path);
  return isInside(inner, outer) ? relative(outer, inner).split(sep).filter(Boolean) : undefined;
}

function copyAll(from: Drive, to: Drive, path: string): void {
  const { kind, size } = from.stat(path)!;
  if (kind === "folder") {
    to.makeFolder(path);
    return from.list(path).forEach(({ name }) => copyAll(from, to, `${path}/${name}`));
  }
  const data = new Uint8Array(size);
  from.read(path, data, 0);
  to.write(path, data, 0);
}

/** The folders of a run. One folder that is named twice is one drive, so that a dry run sees its changes under both. */
export class Folders {
  readonly drives: Record<string, Drive> = {};
  readonly images: ImageContents[];
  readonly #flags: readonly DriveFlag[];
  readonly #dryRun: boolean;
  readonly #ram = memoryDrive();
  readonly #opened = new Map<string, Drive>();
  readonly #pretending: { prefix: string; drive: DryRunDrive }[] = [];
  #hasRemoved = false;

  constructor(drives: readonly DriveFlag[], images: readonly ImageFlag[], dryRun: boolean) {
    this.#flags = drives;
    this.#dryRun = dryRun;
    for (const { letter, folder } of drives) {
      if (this.drives[letter]) throw usageError(`Drive ${letter} is given twice. Give it one folder.`);
      this.drives[letter] = this.#open(folder, `${letter}:`);
    }
    this.drives[9] ??= this.#ram;
    this.images = images.map(({ letter, path, folder }) => ({ letter, path, contents: this.#open(folder, path) }));
    const outerOf = (inner: DriveFlag): string | undefined =>
      drives.find((other) => other !== inner && pathInside(other.folder, inner.folder))?.letter;
    const nested = drives.find(outerOf);
    const place = nested && `Drive ${nested.letter} lies in the folder of drive ${outerOf(nested)}`;
    if (place) report("warning", `${place}, so changing one changes both.`);
  }

  /** What the console would call the folder of a file, if it is on a drive. */
  folderOf(file: string): string | undefined {
    for (const { letter, folder } of this.#flags) {
      const names = pathInside(folder, dirname(file));
      if (names) return [`${letter}:`, ...names].join("/");
    }
    return undefined;
  }

  /** A script that did not reach its end, or that removed something, may have the only copy of a file on the RAM drive. */
  rescueRamDrive({ hasEnded = false } = {}): void {
    if (this.#dryRun || (hasEnded && !this.#hasRemoved) || this.#ram.list("").length === 0) return;
    const folder = mkdtempSync(join(tmpdir(), "gm9-drive-9-"));
    copyAll(this.#ram, folderDrive(folder), "");
    report("note", oneLine(`What the script left on drive 9 is kept in ${folder}`));
  }

  /** What a dry run would have done, drive by drive. */
  changes(): string[] {
    return this.#pretending.flatMap(({ prefix, drive }) => drive.changes.map((change) => formatChange(change, prefix)));
  }

  #open(folder: string, prefix: string): Drive {
    const real = folderDrive(folder, { onWarning: ({ message }) => report("warning", oneLine(message)) });
    const remove: Drive["remove"] = (path, options) => {
      this.#hasRemoved = true;
      real.remove(path, options);
    };
    if (!this.#dryRun) return { ...real, remove };
    const key = realPath(folder);
    if (!this.#opened.has(key)) {
      const drive = dryRunDrive(real, { scratch: fileScratch() });
      this.#pretending.push({ prefix, drive });
      this.#opened.set(key, drive);
    }
    return this.#opened.get(key)!;
  }
}
