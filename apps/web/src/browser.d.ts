/// <reference types="vite/client" />

// What TypeScript's DOM library lacks: the parts that only some browsers have, and those that only workers have.

interface Window {
  showDirectoryPicker?(options: { id: string; mode: "readwrite" }): Promise<FileSystemDirectoryHandle>;
}

interface FileSystemFileHandle {
  createSyncAccessHandle?(): Promise<{
    write(data: Uint8Array, options: { at: number }): number;
    read(target: Uint8Array, options: { at: number }): number;
    truncate(size: number): void;
    close(): void;
  }>;
}

interface FileSystemDirectoryHandle {
  keys(): AsyncIterable<string>;
}
