// The public API of @ctrkit/romfs. `pnpm update:api` writes this file.

export function buildRomFs(files: Iterable<FileEntry>, options?: BuildRomFsOptions): Promise<Source>;

export interface BuildRomFsOptions extends TaskOptions {
  folders?: Iterable<string>;
  bare?: boolean;
}

export function openRomFs(source: Source): Promise<RomFs>;

export interface RomFs {
  files(): FileEntry[];
  folders(): string[];
  has(path: string): boolean;
  file(path: string): Source;
}

export function romFsHeaderSize(source: Source): Promise<number>;

export function romFsKind(source: Source): Promise<"ivfc" | "bare" | undefined>;

export function verifyRomFs(source: Source, options?: TaskOptions): Promise<Finding[]>;

export function wrapRomFs(source: Source, options?: TaskOptions): Promise<Source>;
