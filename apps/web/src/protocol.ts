// What passes between the page and its worker. Each job brings all that it needs, so the page alone has state.

import type { Finding, Progress, Remark } from "@ctrkit/core";
import type { IconImage } from "@ctrkit/smdh";
import type { ConsoleFiles, Container, ImageInfo, PackInputs, PackPreview, Target } from "@ctrkit/title";

/** A folder that was dropped or chosen. Paths start with a slash. */
export interface Folder {
  readonly name: string;
  readonly files: readonly { readonly path: string; readonly file: File }[];
  readonly folders: readonly string[];
  /** Why it could not be listed. */
  readonly error?: string;
}

export type Picked = File | Folder;

/** What goes into a new CIA beside its program. */
export type Part = "icon" | "banner" | "audio" | "romfs" | "rsf";

/** One thing among all that was picked, and the use that the page has for it. */
export interface Item {
  /** What is `unreadable` may well be a title or a mod, as a 7z is. */
  readonly use: "title" | "program" | "mod" | Part | "keys" | "dat" | "unreadable" | "other";
  readonly name: string;
  /** A title that is zipped, split or a TMD with its contents comes as a folder of the files that hold it. */
  readonly from: Picked;
  /** Of such a title: what to call its outputs. */
  readonly stem?: string;
  readonly isZipped?: boolean;
  /** A title that came as a part of a mod. It may be the game, or only a tool beside it. */
  readonly isInMod?: boolean;
  readonly size: number;
  /** Why it has no use. */
  readonly reason?: string;
  readonly remedy?: string;
}

/** What every job may need. */
export interface Setup {
  /** The latest first, so that a corrected file wins. */
  readonly keyFiles: readonly File[];
  readonly development: boolean;
  readonly consoleFiles: ConsoleFiles;
}

/** A remark of a library, or an error of any kind. */
export type Note = Pick<Remark, "message"> & Partial<Remark>;

/** What a title is saved as. */
export interface Plan extends Target {
  readonly extension: string;
}

/** One form in which a title can be saved. */
export interface Offer extends Plan {
  readonly to: Container;
  readonly label: string;
}

export type BatchJob = "cia" | "cci" | "decrypt" | "compress" | "verify";

export interface Summary {
  /** Such as `Card image, compressed`. */
  readonly label?: string;
  /** Absent if the file is too damaged to describe. It can still be verified. */
  readonly info?: ImageInfo;
  readonly icon?: IconImage;
  /** What it is now, if it is a whole title. */
  readonly own?: Offer;
  readonly offers: readonly Offer[];
  /** Whether it is a card that holds a save, which another format has no room for. */
  readonly holdsSave?: boolean;
  /** What each job of a batch makes of it, or why it is skipped. */
  readonly plans?: Partial<Record<BatchJob, Plan | string>>;
  /** What keeps it from being converted or modded: a missing key, or a part that is cut off. */
  readonly obstacle?: Note;
}

export interface Listed {
  /** A folder has no size. */
  readonly entries: readonly { readonly path: string; readonly size?: number }[];
  /** Why some parts are missing. */
  readonly problems: readonly Note[];
  readonly warnings: readonly Note[];
}

export interface KeySummary {
  readonly keys: number;
  readonly seeds: number;
  readonly problems: readonly string[];
}

export interface Verification {
  /** `locked` is unchecked for want of keys. */
  readonly verdict: "intact" | "locked" | "unchecked" | "damaged";
  /** The first few, worst first. None is about a key, which has its own notice. */
  readonly findings: readonly (Note & Pick<Finding, "kind">)[];
  readonly total: number;
  /** With a DAT: whether it lists this dump, and as what. */
  readonly listing?: Finding;
}

export interface Conversion {
  readonly title: Item;
  readonly keepEncrypted?: boolean;
  readonly fixHashes?: boolean;
}

/** What a CIA is made of. */
export interface Project extends Pick<PackInputs, "name" | "description" | "publisher" | "uniqueId" | "version"> {
  readonly program: Item;
  readonly parts: Partial<Record<Part, Item>>;
}

export interface ChosenMod extends Item {
  readonly variant?: string;
}

export interface Patch {
  readonly title: Item;
  readonly mods: readonly ChosenMod[];
  readonly name?: string;
  readonly uniqueId?: number | "derive";
}

/** One line of what a patch will do. */
export interface Change {
  readonly action: "added" | "replaced" | "patched" | "removed" | "set" | "unused";
  readonly what: string;
  readonly detail?: string;
}

export interface PatchPreview {
  /** The first few of each action. */
  readonly changes: readonly Change[];
  readonly totals: Partial<Record<Change["action"], number>>;
  readonly warnings: readonly Note[];
}

/** The output's name, whose extension picks the format. Without a chosen folder it becomes a download. */
export interface Destination {
  readonly name: string;
  readonly inFolder: boolean;
}

export interface Output {
  /** With the names that they got. A card's save is a second one. */
  readonly files: readonly { readonly name: string; readonly size: number }[];
  readonly inFolder: boolean;
  readonly warnings: readonly Note[];
}

export interface Saving {
  readonly destination: Destination;
}

/** What the page can ask of the worker. */
export interface Jobs {
  /** `purpose` is that of the button or the box that they came by. */
  sort(request: { picked: readonly Picked[]; purpose?: Item["use"] }): Item[];
  sampleTitle(request: object): Uint8Array<ArrayBuffer>;
  summarize(request: { titles: readonly Item[]; withPlans?: boolean }): Summary[];
  list(request: { title: Item }): Listed;
  readKeys(request: object): KeySummary;
  readConsoleFiles(request: { title: Item }): { better: ConsoleFiles; notes: readonly Note[] };
  verify(request: { title: Item; dats: readonly Item[] }): Verification;
  previewPack(request: Project): PackPreview & { warnings: readonly Note[] };
  previewPatch(request: Patch): PatchPreview;
  saveFile(request: { title: Item; path: string; keepDamaged?: boolean } & Saving): Output;
  saveFolder(request: { title: Item; path: string; keepDamaged?: boolean } & Saving): Output;
  convert(request: Conversion & Saving): Output;
  pack(request: Project & Saving): Output;
  patch(request: Patch & Saving): Output;
}

export type RequestOf<Job extends keyof Jobs> = Parameters<Jobs[Job]>[0];
export type ResultOf<Job extends keyof Jobs> = ReturnType<Jobs[Job]>;

export interface WorkerSide {
  run(id: number, job: keyof Jobs, request: unknown, setup: Setup): Promise<unknown>;
  cancel(id: number): void;
}

/** What the worker asks of the page, which has rights to files that a worker may lack. */
export interface PageSide {
  progress(id: number, progress: Progress): void;
  read(blob: Blob): Promise<ArrayBuffer>;
  download(data: Blob, name: string): void;
  /** Gives the number by which the other calls know the new file, and the name that it got. */
  create(destination: Destination): Promise<{ file: number; name: string }>;
  /** Writes the first `size` bytes of the buffer, and hands it back. */
  write(file: number, buffer: ArrayBuffer, size: number, offset: number): Promise<ArrayBuffer>;
  finish(file: number, how: "commit" | "abort"): Promise<void>;
}
