import { bytesSource, CtrkitError, type Source, type Warning } from "@ctrkit/core";
import { memoryDrive, splitPath, type Drive, type DriveEntry } from "@ctrkit/script-host";
import { ALWAYS_PRESENT, checkDriveLetter, IMAGE_LETTERS } from "../drive-letters.ts";
import {
  innerPath,
  isDriveless,
  isRoot,
  isVirtual,
  isVirtualRoot,
  letterOf,
  pathFault,
  rootProblem,
  spellingProblem,
} from "../paths.ts";
import { attempt, fail, failAt, failIf } from "./failure.ts";
import { limitedDrive, ramDrive, type LimitedDrive } from "./limited-drive.ts";
import { OpenPaths, pathKey, type OpenPath } from "./open-paths.ts";
import { driveVolume, type Volume } from "./volume.ts";

export interface DrivesOptions {
  readonly drives: Readonly<Record<string, Drive>>;
  readonly isNew3ds: boolean;
  readonly sdFree: number | undefined;
  readonly warn: (warning: Warning) => void;
}

/** The console's drives as they are read, by paths such as `0:/gm9/out`. What cannot be done makes the command fail. */
export class Drives {
  readonly openPaths = new OpenPaths();
  /** Drive 0, if its room is limited. */
  readonly card: LimitedDrive | undefined;
  readonly #warn: DrivesOptions["warn"];
  readonly #warned = new Set<string>();
  readonly #volumes = new Map<string, Volume>();
  #image: { readonly file: OpenPath; readonly volumes: ReadonlyMap<string, Volume> } | undefined;

  constructor({ drives, isNew3ds, sdFree, warn }: DrivesOptions) {
    this.#warn = warn;
    if (drives[0] && sdFree !== undefined)
      this.card = limitedDrive(drives[0], { letter: "0", free: sdFree, whenFull: "the SD card is full." });
    const limited = { ...(this.card && { 0: this.card }), 9: ramDrive(drives[9] ?? memoryDrive(), isNew3ds) };
    for (const [letter, drive] of Object.entries({ ...drives, ...limited })) {
      checkDriveLetter(letter);
      this.#volumes.set(letter, driveVolume(drive));
    }
  }

  get mounted(): string | undefined {
    return this.#image?.file.path;
  }

  /** Locks a file, and shows what `open` finds in it. Those volumes cover the drives of the same letters. */
  async mount(
    path: string,
    open: (file: () => Promise<Source>) => Promise<ReadonlyMap<string, Volume>>,
  ): Promise<void> {
    this.unmount();
    const file = this.openPaths.hold(path, "mounted");
    try {
      this.#image = { file, volumes: await open(() => this.#source(path, () => file.path)) };
    } catch (error) {
      this.unmount();
      throw error;
    }
  }

  unmount(): void {
    this.#image = undefined;
    this.openPaths.release("mounted");
  }

  isInImage(path: string): boolean {
    return this.#image?.volumes.has(path.charAt(0)) ?? false;
  }

  hasDrive(letter: string): boolean {
    return this.isInImage(letter) || this.#volumes.has(letter);
  }

  /** What the console finds at a path, or why it finds nothing. To it, the root of a virtual drive is an empty file. */
  async existing(path: string): Promise<DriveEntry> {
    if (this.#findsVirtualRoot(path)) return { name: "", kind: "file", size: 0 };
    const entry = await this.#stat(path);
    failIf(rootProblem(path));
    return entry ?? fail(pathFault("not-found", path, "there is no such file or folder."));
  }

  stat(path: string): Promise<DriveEntry | undefined> {
    return attempt(() => this.existing(path));
  }

  /** Fails unless the console can open the path as a folder, which on most virtual drives it can do with files too. */
  async checkFolder(path: string): Promise<void> {
    if (this.#findsVirtualRoot(path)) return;
    const { kind } = (await this.#stat(path)) ?? (await this.existing(path));
    if (kind === "file" && (!isVirtual(path) || path.startsWith("G"))) failAt(path, "it is a file, not a folder.");
  }

  async list(path: string): Promise<DriveEntry[]> {
    if (isVirtualRoot(path) && !this.hasDrive(path.charAt(0))) {
      this.#noteMissing(path.charAt(0));
      return [];
    }
    const entries = await this.#reading(path, (volume, inner) => volume.list(inner));
    this.#noteFound(path);
    return entries;
  }

  async open(path: string): Promise<Source> {
    const file = await this.#source(path, () => path);
    failIf(this.openPaths.lockOn(path, "read"));
    return file;
  }

  /** Whether `path` is `other`, or lies inside it. Links and shared folders can give one file several paths. */
  overlap(path: string, other: string): "same" | "inside" | undefined {
    const reals = [this.#realPath(path), this.#realPath(other)];
    for (const [inner, outer] of [[onDrive(path, () => pathKey(path)), pathKey(other)], reals]) {
      if (inner === undefined || outer === undefined) continue;
      if (inner === outer) return "same";
      if (inner.startsWith(`${outer}/`)) return "inside";
    }
    return undefined;
  }

  async isLink(path: string): Promise<boolean> {
    const { name } = await this.existing(path);
    const folder = this.#realPath([path.slice(0, 2), ...splitPath(innerPath(path)).slice(0, -1)].join("/"));
    return folder !== undefined && this.#realPath(path) !== `${folder}/${name}`;
  }

  /** Fails unless the path is well spelled and its drive is there. */
  volumeOf(path: string): Volume {
    // A path that leaves its drive stops the run, which has to come before any mere failure.
    if (letterOf(path) !== undefined && path.includes("..")) onDrive(path, splitPath);
    failIf(spellingProblem(path));
    const letter = letterOf(path) ?? "0";
    return this.#image?.volumes.get(letter) ?? this.#volumes.get(letter) ?? this.failUnmounted(path);
  }

  failUnmounted(path: string): never {
    const letter = letterOf(path) ?? "0";
    const particulars = { remedy: IMAGE_LETTERS.includes(letter) ? undefined : "add-drive", fields: { path, letter } };
    if (!isDriveless(path)) this.#noteMissing(letter);
    return fail({ code: "not-mounted", message: `${path}: drive ${letter} is not mounted.`, ...particulars });
  }

  #realPath(path: string): string | undefined {
    return onDrive(path, (inner) => this.volumeOf(path).drive?.realPath?.(inner));
  }

  async #source(path: string, currentPath: () => string): Promise<Source> {
    if ((await this.existing(path)).kind === "folder") failAt(path, "it is a folder, not a file.");
    if (isRoot(path)) return bytesSource(new Uint8Array(0), path);
    return this.#reading(path, (volume) => volume.open(() => innerPath(currentPath()), path));
  }

  async #stat(path: string): Promise<DriveEntry | undefined> {
    const entry = await this.#reading(path, (volume, inner) => volume.stat(inner));
    if (entry) this.#noteFound(path);
    return entry;
  }

  async #reading<T>(path: string, work: (volume: Volume, inner: string) => Promise<T>): Promise<T> {
    const volume = this.volumeOf(path);
    try {
      return await work(volume, innerPath(path));
    } catch (error) {
      throw withLetter(error, path);
    }
  }

  #findsVirtualRoot(path: string): boolean {
    if (!isVirtualRoot(path)) return false;
    const letter = path.charAt(0);
    if (ALWAYS_PRESENT.includes(letter)) this.#noteMissing(letter);
    else if (!this.hasDrive(letter)) {
      const reason = "the console finds this root although the drive is not mounted. Look for a file in it instead.";
      this.#warnOnce(letter, pathFault("virtual-root", path, reason));
    }
    return true;
  }

  #noteFound(path: string): void {
    if (!isDriveless(path)) return;
    const message = `"${path}" names no drive, so the console reads it from drive 0. Is a variable unset?`;
    this.#warnOnce("", { code: "no-drive", message, fields: { path } });
  }

  #noteMissing(letter: string): void {
    if (!ALWAYS_PRESENT.includes(letter) || this.hasDrive(letter)) return;
    const message = `Every console has a drive ${letter}, but this run has none.`;
    this.#warnOnce(letter, { code: "missing-drive", message, remedy: "add-drive", fields: { letter } });
  }

  #warnOnce(letter: string, warning: Warning): void {
    if (!this.#warned.has(letter)) this.#warn(warning);
    this.#warned.add(letter);
  }
}

export function onDrive<T>(path: string, work: (inner: string) => T): T {
  try {
    return work(innerPath(path));
  } catch (error) {
    throw withLetter(error, path);
  }
}

/** A drive does not know its letter, so its messages lack it. */
function withLetter(error: unknown, path: string): unknown {
  if (!(error instanceof CtrkitError) || error.fields?.path !== innerPath(path)) return error;
  const { reason } = error.fields;
  return typeof reason === "string" ? new CtrkitError(error.code, `${path}: ${reason}`, { fields: { path } }) : error;
}
