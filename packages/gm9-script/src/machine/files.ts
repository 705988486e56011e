import {
  fillSink,
  forEachChunk,
  formatSize,
  paddingSource,
  type Sink,
  type Source,
  type TaskOptions,
} from "@ctrkit/core";
import { unfinished } from "@ctrkit/core/utils";
import type { Drive, PendingFile, Prompts } from "@ctrkit/script-host";
import { ALWAYS_PRESENT, FIXED_VIEWS } from "../drive-letters.ts";
import { LIMITS } from "../language.ts";
import {
  innerPath,
  isDriveless,
  isOn,
  isVirtual,
  newFolderProblem,
  pathFault,
  permissionProblem,
  writeProblem,
} from "../paths.ts";
import { splitLast } from "../values.ts";
import { Drives, onDrive, type DrivesOptions } from "./drives.ts";
import { attempt, fail, failAt, failIf } from "./failure.ts";
import { pathKey } from "./open-paths.ts";
import { Permissions } from "./permissions.ts";
import type { Simulation } from "./simulation.ts";
import { guarded, pendingSink } from "./volume.ts";

export interface FilesOptions extends DrivesOptions {
  readonly prompts: Prompts;
  readonly unlock: boolean;
  readonly task: TaskOptions;
}

/** The views that the console removes by filling them with zeros. */
const WIPED_VIEWS = /^[EIS]:\/+(?:agbsave\.bin|essential\.exefs|aeskeydb\.bin|bonus\.bin)\/*$/i;

export function isFixedView(path: string): boolean {
  return isOn(FIXED_VIEWS, path);
}

/** The console's drives, and all that changes them. */
export class Files extends Drives {
  simulation: Simulation | undefined;
  readonly #prompts: Prompts;
  readonly #permissions: Permissions;
  readonly #writeOptions: TaskOptions & { stage: string };

  constructor(options: FilesOptions) {
    super(options);
    this.#prompts = options.prompts;
    this.#permissions = new Permissions(options.prompts, options.unlock);
    this.#writeOptions = { ...options.task, stage: "Writing" };
  }

  /** Asks for permission to write to a path. With `below`, what the folder holds counts too. */
  allow(path: string, below = false): void {
    if (this.isInImage(path)) {
      failIf(permissionProblem(this.mounted!));
      this.#permissions.request(this.mounted!);
      return failIf(permissionProblem(path));
    }
    failIf(permissionProblem(path));
    // Drive C is there even without a cartridge.
    if (!this.hasDrive(path.charAt(0)) && !isOn(`${ALWAYS_PRESENT}C`, path)) this.failUnmounted(path);
    this.#permissions.request(path, below);
  }

  /** Opens what is to be copied. If that is the mounted file, the user may unmount it. */
  async openOrigin(path: string): Promise<Source> {
    await this.existing(path);
    const locked = this.openPaths.lockOn(path, "read");
    if (locked && !isDriveless(path) && this.#prompts.choice(`${path} is mounted. Unmount it to unlock it?`))
      this.unmount();
    return this.open(path);
  }

  /** The console makes one level for each slash, and keeps those that it made before one fails. */
  async makeFolder(path: string): Promise<void> {
    this.allow(path);
    failIf(newFolderProblem(path));
    const missing: string[] = [];
    for (let level = path; !(await this.#opens(level)); level = splitLast(level)[0]) {
      if (!level.includes("/")) await this.checkFolder(level);
      missing.unshift(level);
    }
    let made: string | undefined;
    try {
      for (const level of missing) {
        if (level.endsWith("/") && level !== path) {
          fail(pathFault("doubled-slash", path, "the console makes no folder after a doubled slash. Remove one."));
        }
        this.volumeOf(level);
        onDrive(level, () => pathKey(level));
        if (/\\[^/]*$/.test(level)) await this.checkFolder(level.replace(/\\+[^\\]*$/, ""));
        made = level;
      }
    } finally {
      if (made !== undefined) this.#writing(made, (drive, inner) => drive.makeFolder(inner));
    }
  }

  /** With `recursive`, all that is not locked goes even if something is. */
  async remove(path: string, recursive = false): Promise<void> {
    const { size, kind } = await this.existing(path);
    if (kind === "folder" && isVirtual(path)) failAt(path, `no folder can be removed on drive ${path.charAt(0)}.`);
    if (WIPED_VIEWS.test(path)) return this.write(path, paddingSource(size, 0), 0);
    if (recursive && this.openPaths.hasLockBelow(path)) {
      const inside = (await this.list(path)).map(({ name }) => `${path}/${name}`);
      for (const each of inside) await attempt(() => this.remove(each, true));
      const remaining = await this.list(path);
      if (remaining[0]) return this.remove(`${path}/${remaining[0].name}`, true);
    }
    this.#restructuring(path, (drive, inner) => drive.remove(inner, { recursive }));
  }

  /** On one drive. With `replace`, a file that has the new name goes, but only once nothing else stands in the way. */
  rename(from: string, to: string, replace = false): void {
    this.#restructuring(from, () => undefined);
    this.#restructuring(to, (drive, inner) => {
      if (replace) drive.remove(inner, { recursive: false });
      drive.rename(innerPath(from), inner);
    });
    this.openPaths.renamed(from, to);
  }

  /** Makes a file at least `size` bytes long, creating it if need be. */
  reserve(path: string, size: number): void {
    this.#writing(path, (drive, inner) => {
      const entry = drive.stat(inner);
      if (entry?.kind === "file" && entry.size >= size) return;
      const fixed =
        entry?.kind === "file" ? `it has a fixed size of ${formatSize(entry.size)}.` : "there is no such file.";
      if (isFixedView(path)) failAt(path, fixed);
      checkFileSize(path, size);
      drive.resize(inner, size);
    });
  }

  /** Writes into a file, which may grow. */
  async write(path: string, data: Source, offset: number): Promise<void> {
    this.reserve(path, offset + data.size);
    const write = (chunk: Uint8Array, at: number): void =>
      this.#writing(path, (drive, inner) => drive.write(inner, chunk, offset + at));
    await forEachChunk(data, write, this.#writeOptions);
  }

  /** Has `fill` write a new file, which takes the place of the old one only if all goes well. */
  async create(path: string, fill: (file: PendingFile, sink: Sink) => Promise<void>): Promise<void> {
    const pending = this.#restructuring(path, (drive, inner) => drive.create(inner));
    const file = guarded(pending, (end) => checkFileSize(path, end));
    const sink = pendingSink(file);
    await fillSink(sink, () => fill(file, unfinished(sink)));
  }

  /** Gives a file new contents. A fixed view keeps its size, and whatever follows the new data. */
  replace(path: string, data: Source): Promise<void> {
    if (isFixedView(path)) return this.write(path, data, 0);
    checkFileSize(path, data.size);
    return this.create(path, (file) => forEachChunk(data, (chunk, at) => file.write(chunk, at), this.#writeOptions));
  }

  async #opens(path: string): Promise<boolean> {
    return (await attempt(() => this.checkFolder(path).then(() => true))) ?? false;
  }

  #writing<T>(path: string, work: (drive: Drive, inner: string) => T): T {
    this.allow(path);
    const { drive } = this.volumeOf(path);
    failIf(writeProblem(path) ?? this.openPaths.lockOn(path, "write"));
    if (!drive) failAt(path, "its drive cannot be written.");
    return onDrive(path, (inner) => {
      this.simulation?.admit(path, drive.stat(inner) !== undefined);
      return work(drive, inner);
    });
  }

  #restructuring<T>(path: string, work: (drive: Drive, inner: string) => T): T {
    if (isFixedView(path)) {
      fail(pathFault("fixed-drive", path, `files on drive ${path.charAt(0)} cannot be made, moved or removed.`));
    }
    return this.#writing(path, work);
  }
}

function checkFileSize(path: string, size: number): void {
  if (size > LIMITS.fileSize) failAt(path, "it would reach 4 GiB, which no file on the console can.");
}
