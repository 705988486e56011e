import { formatSize } from "@ctrkit/core";
import type { Drive } from "./drive.ts";
import { overlayDrive } from "./memory.ts";
import type { MemoryOptions } from "./pages.ts";
import { splitPath } from "./path.ts";
import { keyOf } from "./store.ts";

/** One change that a dry run did not make. Paths start with `/`, and `size` is that of the file afterwards. */
export type DriveChange =
  | { readonly kind: "create" | "change"; readonly path: string; readonly size: number }
  | { readonly kind: "make-folder" | "remove"; readonly path: string }
  | { readonly kind: "rename"; readonly path: string; readonly to: string };

/** A drive that only pretends to change. */
export interface DryRunDrive extends Drive {
  /** What would have been done, in order. Writes to one file are one change, until something is removed or renamed. */
  readonly changes: readonly DriveChange[];
}

/** A drive that reads `base`, records changes and makes none, while later reads see them. */
export function dryRunDrive(base: Drive, options: MemoryOptions = {}): DryRunDrive {
  const overlay = overlayDrive(base, options);
  const changes: DriveChange[] = [];
  const written = new Map<string, { size: number }>();
  const tidy = (path: string): string => `/${splitPath(path).join("/")}`;

  const writing = (path: string, write: () => void): void => {
    const kind = overlay.stat(path) ? "change" : "create";
    write();
    const { size } = overlay.stat(path)!;
    const earlier = written.get(keyOf(path));
    if (earlier) {
      earlier.size = size;
    } else {
      const change = { kind, path: tidy(path), size } as const;
      written.set(keyOf(path), change);
      changes.push(change);
    }
  };

  return {
    ...overlay,
    changes,
    write: (path, data, offset) => writing(path, () => overlay.write(path, data, offset)),
    resize: (path, size) => writing(path, () => overlay.resize(path, size)),
    create(path) {
      const file = overlay.create(path);
      return { ...file, commit: () => writing(path, () => file.commit()) };
    },
    makeFolder(path) {
      const existed = overlay.stat(path);
      overlay.makeFolder(path);
      if (!existed) changes.push({ kind: "make-folder", path: tidy(path) });
    },
    remove(path, options) {
      overlay.remove(path, options);
      written.clear();
      changes.push({ kind: "remove", path: tidy(path) });
    },
    rename(from, to) {
      overlay.rename(from, to);
      written.clear();
      changes.push({ kind: "rename", path: tidy(from), to: tidy(to) });
    },
  };
}

/** A change for people: `create 0:/a.bin (4 KiB)`. `prefix` stands before each path. */
export function formatChange(change: DriveChange, prefix = ""): string {
  const start = `${change.kind.replace("-", " ")} ${prefix}${change.path}`;
  if ("to" in change) return `${start} to ${prefix}${change.to}`;
  return "size" in change ? `${start} (${formatSize(change.size)})` : start;
}
