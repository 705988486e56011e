// The public API of @ctrkit/core/node. `pnpm update:api` writes this file.

export function fileSink(path: string, options?: FileSinkOptions): Promise<Sink>;

export interface FileSinkOptions {
  protect?: Iterable<string>;
  overwrite?: boolean;
}

export function fileSource(path: string): Promise<Source>;

export interface Folder {
  readonly files: FileEntry[];
  readonly folders: string[];
}

export function ioError(error: unknown, action: string, path: string): unknown;

export function readFolder(root: string, _?: ReadFolderOptions): Promise<Folder>;

export interface ReadFolderOptions {
  filter?: (path: string, name: string) => boolean;
  scratch?: string;
  threads?: number;
}

export function removeOnExit(path: string): () => void;
