import {
  CtrkitError,
  fillSink,
  forEachChunk,
  formatSize,
  listChoices,
  type Sink,
  type Source,
  type TaskOptions,
} from "@ctrkit/core";
import {
  foldName,
  memoryDrive,
  splitPath,
  type Drive,
  type DriveEntry,
  type PendingFile,
  type Prompts,
} from "@ctrkit/script-host";
import { LIMITS } from "../language.ts";
import { quote } from "../text.ts";
import { lengthProblem } from "../values.ts";
import {
  ALWAYS_PRESENT,
  DRIVE_LETTERS,
  FIXED_VIEWS,
  IMAGE_LETTERS,
  protectedArea,
  READ_ONLY,
} from "./drive-letters.ts";
import { fail, failIf } from "./failure.ts";
import { driveVolume, pendingSink, type Volume } from "./volume.ts";

export interface FilesOptions {
  readonly drives: Readonly<Record<string, Drive>>;
  readonly prompts: Prompts;
  readonly unlock: boolean;
  readonly task: TaskOptions;
  readonly warn: (message: string) => void;
}

export function checkDriveLetter(letter: string): void {
  if (letter.length === 1 && DRIVE_LETTERS.includes(letter)) return;
  throw new CtrkitError("invalid-input", `There is no drive ${quote(letter)}. Use ${listChoices([...DRIVE_LETTERS])}.`);
}

/** The same text for all spellings of a path. */
export function pathKey(path: string): string {
  return [path.slice(0, 2), ...splitPath(path.slice(2)).map(foldName)].join("/");
}

export function isFixedView(path: string): boolean {
  return FIXED_VIEWS.includes(path.charAt(0));
}

/** The console's drives, by paths such as `0:/gm9/out`. What cannot be done makes the command fail. */
export class Files {
  readonly #options: FilesOptions;
  readonly #volumes = new Map([["9", driveVolume(memoryDrive())]]);
  readonly #unlocked = new Set<string>();
  readonly #missed = new Set<string>();
  #mounted: ReadonlyMap<string, Volume> = new Map();

  constructor(options: FilesOptions) {
    this.#options = options;
    for (const [letter, drive] of Object.entries(options.drives)) {
      checkDriveLetter(letter);
      this.#volumes.set(letter, driveVolume(drive));
    }
  }

  /** Puts these in place of whatever was mounted. They cover the drives of the same letters. */
  mount(volumes: ReadonlyMap<string, Volume> = new Map()): void {
    this.#mounted = volumes;
  }

  hasDrive(letter: string): boolean {
    return this.#mounted.has(letter) || this.#volumes.has(letter);
  }

  stat(path: string): Promise<DriveEntry | undefined> {
    return this.#reading(path, (volume, inner) => volume.stat(inner));
  }

  list(path: string): Promise<DriveEntry[]> {
    return this.#reading(path, (volume, inner) => volume.list(inner));
  }

  async existing(path: string): Promise<DriveEntry> {
    return (await this.stat(path)) ?? fail(`${path}: there is no such file or folder.`);
  }

  async open(path: string): Promise<Source> {
    if ((await this.existing(path)).kind === "folder") fail(`${path}: it is a folder, not a file.`);
    return this.#reading(path, (volume, inner) => volume.open(inner, path));
  }

  /** Asks to unlock the area of a path, once. With `below`, what the folder holds counts too. */
  allow(path: string, below = false): void {
    const letter = letterOf(path);
    if (READ_ONLY.includes(letter)) fail(`${path}: drive ${letter} can never be written.`);
    const names = onDrive(path, (inner) => splitPath(inner).map(foldName));
    const area = protectedArea(this.#mounted.has(letter) ? "7" : letter, names, below);
    if (area === undefined || this.#options.unlock || this.#unlocked.has(area)) return;
    if (!this.#options.prompts.choice(`Writing to ${area} is locked. Unlock it?`)) {
      fail(`${path}: writing to ${area} was not allowed.`);
    }
    this.#unlocked.add(area);
  }

  makeFolder(path: string): void {
    this.#restructuring(path, (drive, inner) => drive.makeFolder(inner));
  }

  remove(path: string, recursive = false): void {
    this.#restructuring(path, (drive, inner) => drive.remove(inner, { recursive }));
  }

  /** On one drive. */
  rename(from: string, to: string): void {
    this.allow(from);
    this.#restructuring(to, (drive, inner) => drive.rename(from.slice(2), inner));
  }

  /** Makes a file at least `size` bytes long, creating it if need be. */
  reserve(path: string, size: number): void {
    this.#writing(path, (drive, inner) => {
      const entry = drive.stat(inner);
      if (entry?.kind === "file" && entry.size >= size) return;
      if (isFixedView(path)) {
        fail(entry ? `${path}: it has a fixed size of ${formatSize(entry.size)}.` : `${path}: there is no such file.`);
      }
      checkFileSize(path, size);
      drive.resize(inner, size);
    });
  }

  /** Writes into a file, which may grow. */
  async write(path: string, data: Source, offset: number): Promise<void> {
    this.reserve(path, offset + data.size);
    const write = (chunk: Uint8Array, at: number): void =>
      this.#writing(path, (drive, inner) => drive.write(inner, chunk, offset + at));
    await forEachChunk(data, write, { ...this.#options.task, stage: "Writing" });
  }

  /** Has `fill` write a new file, which takes the place of the old one only if all goes well. */
  async create(path: string, fill: (file: PendingFile, sink: Sink) => Promise<void>): Promise<void> {
    const pending = this.#restructuring(path, (drive, inner) => drive.create(inner));
    const file: PendingFile = {
      write(data, offset) {
        checkFileSize(path, offset + data.length);
        pending.write(data, offset);
      },
      read: (target, offset) => pending.read(target, offset),
      commit: () => pending.commit(),
      abort: () => pending.abort(),
    };
    const sink = pendingSink(file);
    // A writer that is handed the sink will commit it too, and only the last word may count.
    const inner = { ...sink, commit: () => Promise.resolve(), abort: () => Promise.resolve() };
    await fillSink(sink, () => fill(file, inner));
  }

  /** Gives a file new contents. A fixed view keeps its size, and whatever follows the new data. */
  replace(path: string, data: Source): Promise<void> {
    if (isFixedView(path)) return this.write(path, data, 0);
    checkFileSize(path, data.size);
    const options = { ...this.#options.task, stage: "Writing" };
    return this.create(path, (file) => forEachChunk(data, (chunk, offset) => file.write(chunk, offset), options));
  }

  #volume(path: string): Volume {
    const letter = letterOf(path);
    const volume = this.#mounted.get(letter) ?? this.#volumes.get(letter);
    if (volume) return volume;
    const advice = `Add --drive ${letter}=DIR.`;
    if (ALWAYS_PRESENT.includes(letter) && !this.#missed.has(letter)) {
      this.#missed.add(letter);
      this.#options.warn(`Every console has a drive ${letter}, but this run has none. ${advice}`);
    }
    return fail(`${path}: drive ${letter} is not mounted.${IMAGE_LETTERS.includes(letter) ? "" : ` ${advice}`}`);
  }

  async #reading<T>(path: string, work: (volume: Volume, inner: string) => Promise<T>): Promise<T> {
    const volume = this.#volume(path);
    try {
      return await work(volume, path.slice(2));
    } catch (error) {
      throw withLetter(error, path);
    }
  }

  #writing<T>(path: string, work: (drive: Drive, inner: string) => T): T {
    const { drive } = this.#volume(path);
    this.allow(path);
    return onDrive(path, (inner) => work(drive ?? fail(`${path}: its drive cannot be written.`), inner));
  }

  #restructuring<T>(path: string, work: (drive: Drive, inner: string) => T): T {
    if (isFixedView(path)) fail(`${path}: files on drive ${path.charAt(0)} cannot be made, moved or removed.`);
    return this.#writing(path, work);
  }
}

function letterOf(path: string): string {
  failIf(lengthProblem("The path", path, LIMITS.path));
  const letter = path.charAt(0);
  if (path[1] === ":" && DRIVE_LETTERS.includes(letter)) return letter;
  return fail(`${quote(path)} is on no drive. Start a path with a digit or a capital letter and a colon, as in 0:/.`);
}

function checkFileSize(path: string, size: number): void {
  if (size > LIMITS.fileSize) fail(`${path}: it would reach 4 GiB, which no file on the console can.`);
}

function onDrive<T>(path: string, work: (inner: string) => T): T {
  try {
    return work(path.slice(2));
  } catch (error) {
    throw withLetter(error, path);
  }
}

/** A drive does not know its letter, so its messages lack it. */
function withLetter(error: unknown, path: string): unknown {
  if (error instanceof CtrkitError && error.message.startsWith(`${path.slice(2)}: `)) {
    error.message = path.slice(0, 2) + error.message;
  }
  return error;
}
