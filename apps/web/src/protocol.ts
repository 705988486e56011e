import type { Finding, Progress } from "@ctrkit/core";
import type { IconImage } from "@ctrkit/ncch";
import type { ConvertOptions, ImageFormat, ImageInfo, verdictOf } from "makerom";

export interface OpenedImage {
  readonly fileName: string;
  readonly size: number;
  readonly format: ImageFormat;
  /** Absent if the image is too damaged to describe. It can still be verified. */
  readonly info?: ImageInfo;
  readonly icon?: IconImage;
  /** The folder to show first. */
  readonly startFolder: string;
  /** Why parts of it cannot be shown. */
  readonly problems: readonly string[];
}

export interface FolderQuery {
  readonly folder: string;
  /** If not empty, the files at any depth below the folder whose paths fit this. */
  readonly search: string;
  readonly start: number;
  readonly count: number;
}

export interface Row {
  readonly path: string;
  /** A folder has none. */
  readonly size?: number;
}

export interface KeySummary {
  readonly files: readonly string[];
  readonly keys: number;
  readonly seeds: number;
  readonly problems: readonly string[];
}

export interface Chain {
  readonly kind: "retail" | "other";
  /** The CIA that it came from. */
  readonly from: string;
  readonly hex: string;
}

export interface Verification {
  readonly verdict: ReturnType<typeof verdictOf>;
  /** The first few, worst first. */
  readonly findings: readonly { readonly kind: Finding["kind"]; readonly text: string }[];
  readonly total: number;
}

export interface Conversion {
  readonly to: NonNullable<ConvertOptions["to"]>;
  readonly keepEncrypted: boolean;
  readonly fixHashes: boolean;
  readonly chain: Chain | undefined;
}

/** The file that the user chose in a save dialog. Without one, the output comes back as a download. */
export interface Destination {
  readonly handle?: FileSystemFileHandle;
}

export interface Output {
  readonly size: number;
  readonly download?: Blob;
  readonly warnings: readonly string[];
}

/** What the page can ask of the worker. */
export interface Jobs {
  open(request: { file: File }): OpenedImage;
  list(request: FolderQuery): { rows: Row[]; total: number };
  setKeys(request: { add: File[]; forget: boolean; development: boolean }): KeySummary;
  takeChain(request: { file: File }): Chain;
  verify(request: object): Verification;
  convert(request: Conversion & Destination): Output;
  saveFile(request: { path: string } & Destination): Output;
}

export type RequestOf<Job extends keyof Jobs> = Parameters<Jobs[Job]>[0];
export type ResultOf<Job extends keyof Jobs> = ReturnType<Jobs[Job]>;

/** An error as the user reads it. */
export interface Failure {
  readonly message: string;
  /** Whether converting with new hashes would get past it. */
  readonly staleHash: boolean;
}

export type ToWorker = { readonly id: number } & ({ job: keyof Jobs; request: unknown } | { cancel: true });

export type FromWorker = { readonly id: number } & (
  { progress: Progress } | { result: unknown } | { failure: Failure } | { cancelled: true }
);
