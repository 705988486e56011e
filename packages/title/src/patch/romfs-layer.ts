import { CtrkitError, type Source, type TaskOptions } from "@ctrkit/core";
import { parentOf, sameBytes } from "@ctrkit/core/utils";
import type { RomFs, RomFsChanges } from "@ctrkit/romfs";
import { fold } from "./find-root.ts";
import type { ModLayer } from "./mod-files.ts";
import type { ModFile, Recorder } from "./mod.ts";
import { undoesEarlier } from "./refusals.ts";
import type { FilePatcher } from "./apply-patch.ts";

/** What a layer needs of the job around it. */
interface Bench {
  readonly task: TaskOptions;
  readonly isUpdate: boolean;
  readonly patcher: FilePatcher;
  readonly unchecked: Set<string>;
}

/** `NAME.stub` removes NAME, and the others patch it. */
const INSTRUCTION = /\.(?:stub|ips|bps|xdelta\d?|vcdiff|ups|ppf)$/i;
/** A game may have an `update.ips` of its own, but `map.bin.ips` is a patch even if there is no `map.bin`. */
const SURELY_PATCH = /\.(?:xdelta\d?|vcdiff|[a-z]\w*\.(?:ips|bps))$/i;

/** A RomFS with mods laid over it, as LayeredFS does. */
export class RomFsLayer {
  readonly #romfs: RomFs;
  readonly #folders: Set<string>;
  /** Made when a path is not in the RomFS as it is spelled, since most mods name only files that are. */
  #index: { files: Map<string, Source>; spellings: Map<string, string[]> } | undefined;
  readonly #found = new Map<string, Source>();
  readonly #changed = new Map<string, Source>();
  readonly #patched = new Set<string>();
  readonly #removed = new Set<string>();
  readonly #addedFolders = new Set<string>();

  constructor(romfs: RomFs) {
    this.#romfs = romfs;
    this.#folders = new Set(romfs.folders());
  }

  /** Undefined if no mod has changed anything. */
  get changes(): RomFsChanges | undefined {
    if (this.#changed.size + this.#removed.size + this.#addedFolders.size === 0) return undefined;
    const files = Array.from(this.#changed, ([path, data]) => ({ path, data }));
    return { files, remove: [...this.#removed], folders: [...this.#addedFolders] };
  }

  has(path: string): boolean {
    return this.#file(this.#resolve(path)) !== undefined;
  }

  /** Whether a file in `romfs/` is meant for another, and not to be one of the game's own. */
  #isInstruction(file: ModFile): boolean {
    return (
      INSTRUCTION.test(file.path) && !this.has(file.path) && (SURELY_PATCH.test(file.path) || this.has(targetOf(file)))
    );
  }

  /** Applies `romfs/`, then `romfs_ext/`. A file that is not here yet is added only if `adds` says so. */
  async apply(layer: ModLayer, bench: Bench, record: Recorder, adds: (file: ModFile) => boolean): Promise<void> {
    const { mod } = layer;
    const inRomFs = layer.filesIn("romfs");
    const extras = [...layer.filesIn("romfs_ext"), ...inRomFs.filter((file) => this.#isInstruction(file))];
    const whole = inRomFs.filter((file) => !this.#isInstruction(file));
    const stubs = extras.filter(({ path }) => /\.stub$/i.test(path));
    const replaced = new Set(whole.map(({ path }) => path));
    const remove = (stub: ModFile, path: string): void => {
      this.#changed.delete(path);
      this.#removed.add(path);
      record(stub, "removed", `romfs${path}`);
    };

    // A stub with the game's own spelling goes first, so that a file can give way to a folder or to another spelling.
    const early = new Set(stubs.filter((stub) => this.#file(targetOf(stub)) && !replaced.has(targetOf(stub))));
    for (const stub of early) remove(stub, targetOf(stub));

    const placed = new Set(whole.filter(({ path }) => this.#file(path)).map(({ path }) => path));
    for (const file of whole) {
      let path = this.#resolve(file.path);
      // Two spellings in one mod are two files.
      if (placed.has(path) && path !== file.path)
        path = `${parentOf(path)}${file.path.slice(file.path.lastIndexOf("/"))}`;
      if (!this.#file(path) && !adds(file)) continue;
      placed.add(path);
      const old = this.#file(path);
      if (old?.size === file.data.size && (await sameBytes(old, file.data, bench.task.signal))) {
        mod.use(file);
        continue;
      }
      if (this.#patched.has(path)) throw undoesEarlier(file, `romfs${path}`);
      record(file, old ? "replaced" : "added", `romfs${path}`);
      this.#put(path, file.data, file);
    }
    for (const folder of whole.every(adds) ? layer.foldersIn("romfs") : []) {
      const path = this.#resolve(folder);
      if (!this.#folders.has(path) && !this.#file(path)) this.#addFolder(path, mod.name);
    }

    for (const file of extras.filter((extra) => !early.has(extra))) {
      const path = this.#resolve(targetOf(file));
      const original = this.#file(path);
      const isStub = /\.stub$/i.test(file.path);
      if (!INSTRUCTION.test(file.path)) {
        mod.skip(file, { code: "not-read", reason: "romfs_ext/ takes only stubs and patches" });
      } else if (!original) {
        // An update holds only some of a game's files.
        const needed = !isStub && !bench.isUpdate;
        mod.skip(file, { code: "no-target", reason: `the RomFS has no file ${targetOf(file)}`, needed });
      } else if (isStub) {
        remove(file, path);
      } else if (/\.(?:ups|ppf)$/i.test(file.path)) {
        mod.skip(file, { code: "not-read", reason: "it needs another patcher", needed: true });
      } else {
        const { data, isChecked } = await bench.patcher.patch(file, { ...original, name: `romfs${path}` });
        if (!isChecked) bench.unchecked.add(file.origin);
        this.#put(path, data, file);
        this.#patched.add(path);
        record(file, "patched", `romfs${path}`);
      }
    }
  }

  #file(path: string): Source | undefined {
    if (this.#changed.has(path) || this.#removed.has(path)) return this.#changed.get(path);
    if (!this.#index && !this.#found.has(path) && this.#romfs.has(path)) this.#found.set(path, this.#romfs.file(path));
    return this.#found.get(path) ?? this.#indexed().files.get(path);
  }

  #indexed(): { files: Map<string, Source>; spellings: Map<string, string[]> } {
    if (this.#index) return this.#index;
    const files = new Map(this.#romfs.files().map(({ path, data }) => [path, data]));
    this.#index = { files, spellings: new Map() };
    for (const path of [...this.#folders, ...files.keys()]) this.#learn(path);
    return this.#index;
  }

  #learn(path: string): string {
    const { spellings } = this.#indexed();
    spellings.set(fold(path), [...(spellings.get(fold(path)) ?? []), path]);
    return path;
  }

  /** The path in the RomFS's own spelling, as far as it exists. An exact match wins for each part. */
  #resolve(path: string): string {
    const exists = (candidate: string): boolean => this.#folders.has(candidate) || this.#file(candidate) !== undefined;
    if (path === "" || exists(path)) return path;
    const parent = this.#resolve(parentOf(path));
    const spelled = parent + path.slice(path.lastIndexOf("/"));
    if (exists(spelled)) return spelled;
    const others = this.#indexed().spellings.get(fold(spelled))?.filter(exists) ?? [];
    return others.find((other) => parentOf(other) === parent) ?? others[0] ?? spelled;
  }

  #put(path: string, data: Source, { name }: ModFile): void {
    if (this.#folders.has(path)) this.#removeFolder(path, name);
    this.#addFolder(parentOf(path), name);
    if (!this.#file(path)) this.#learn(path);
    this.#changed.set(path, data);
  }

  #addFolder(path: string, name: string): void {
    if (path === "" || this.#folders.has(path)) return;
    if (this.#file(path)) throw clash(name, path);
    this.#addFolder(parentOf(path), name);
    this.#folders.add(this.#learn(path));
    this.#addedFolders.add(path);
  }

  /** No stub names a folder, so one that stubs have emptied gives way to a file. */
  #removeFolder(path: string, name: string): void {
    const isWithin = (other: string): boolean => `${other}/`.startsWith(`${path}/`);
    const files = [...this.#indexed().files.keys(), ...this.#changed.keys()];
    if (files.some((other) => isWithin(other) && this.#file(other)) || ![...this.#removed].some(isWithin))
      throw clash(name, path);
    for (const folder of [...this.#folders].filter(isWithin)) {
      this.#folders.delete(folder);
      this.#addedFolders.delete(folder);
      this.#removed.add(folder);
    }
  }
}

function targetOf({ path }: ModFile): string {
  return path.replace(/\.\w+$/, "");
}

function clash(name: string, path: string): CtrkitError {
  const message = `${name}: romfs${path} would be both a file and a folder. The mod is for another game or revision.`;
  return new CtrkitError("invalid-input", message, { fields: { path } });
}
