import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join, sep } from "node:path";
import { CtrkitError, type WarningOptions } from "@ctrkit/core";
import { flush, flushOpen, realPath, removeOnExit, rename } from "@ctrkit/core/node";
import type { Drive, DriveEntry, PendingFile } from "../drive.ts";
import { isDriveName, pathError } from "../path.ts";
import { createDrive, type Item } from "../store.ts";
import { explained, readFully, writeFully } from "./descriptor.ts";
import { NameIndex } from "./name-index.ts";

interface Located extends Item {
  /** Where its name is, which for a link is the link. */
  readonly named: string;
  /** Where its contents are. No part of this path is a link. */
  readonly real: string;
  readonly parent?: Located;
}

/** Files of any drive that may not be on the disk yet. What a script removes or replaces may be their only other copy. */
const unflushed = new Set<string>();

function flushWritten(): void {
  for (const path of unflushed) if (fs.existsSync(path)) explained("write", path, () => flush(path));
  unflushed.clear();
}

/**
 * A real folder as a drive. Paths ignore case and cannot leave it: a link is followed only to something that exists
 * inside the folder. Listings leave out other links, pipes, devices and names that an SD card cannot have, and tell
 * `onWarning` once of each.
 */
export function folderDrive(folder: string, { onWarning }: WarningOptions = {}): Drive {
  const real = explained("open", folder, () => realPath(folder));
  if (!fs.statSync(real).isDirectory())
    throw new CtrkitError("invalid-input", `${folder}: it is a file. Name a folder.`);
  const root: Located = { entry: { name: "", kind: "folder", size: 0 }, named: real, real };

  const names = new NameIndex();
  const warned = new Set<string>();
  const warnOnce = (message: string): void => {
    if (!warned.has(message)) onWarning?.({ code: "entry-left-out", message });
    warned.add(message);
  };

  return createDrive<Located>({
    root: () => root,
    child(parent, name, path) {
      const found = explained("read", parent.real, () => {
        const stored = names.find(parent.real, name);
        return stored === undefined ? undefined : locate(root, parent, stored);
      });
      if (typeof found === "string") throw pathError("invalid-input", path, `${name} ${found}.`);
      return found;
    },
    list: (parent) =>
      explained("list", parent.real, () =>
        fs.readdirSync(parent.real).flatMap((name) => {
          const found = isDriveName(name) ? locate(root, parent, name) : "has a name that a script cannot use";
          if (typeof found === "string") warnOnce(`${join(parent.real, name)} is left out: it ${found}.`);
          return typeof found === "object" ? [found.entry] : [];
        }),
      ),
    read: (file, target, offset) => withFile(file.real, "r", (open) => readFully(open, target, offset, file.real)),
    write(file, data, offset) {
      withFile(file.real, "r+", (open) => writeFully(open, data, offset));
      unflushed.add(file.real);
    },
    resize: (file, size) => withFile(file.real, "r+", (open) => fs.ftruncateSync(open, size)),
    add(parent, name, kind) {
      const path = join(parent.real, name);
      if (kind === "file") withFile(path, "wx", () => undefined);
      else explained("make", path, () => fs.mkdirSync(path));
      names.added(path);
      return { entry: { name, kind, size: 0 }, named: path, real: path, parent };
    },
    create: (parent, name, existing) => pendingFile(existing?.real ?? join(parent.real, name), names),
    remove: (_, { named, real, entry }, recursive) =>
      explained("remove", named, () => {
        flushWritten();
        if (named !== real || entry.kind === "file") return fs.unlinkSync(named);
        refuseUnlisted(named);
        if (recursive) fs.rmSync(named, { recursive });
        else fs.rmdirSync(named);
      }),
    move(_, { named }, parent, name) {
      flushWritten();
      explained("move", named, () => rename(named, join(parent.real, name)));
      names.forget();
    },
    realPath: (item) => item.real.replaceAll(sep, "/").replace(/\/$/, ""),
  });
}

/** A script has seen nothing of an entry with such a name, and so has no copy of it. */
function refuseUnlisted(folder: string): void {
  for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (!isDriveName(entry.name))
      throw pathError(
        "invalid-input",
        path,
        "a script cannot use this name, so its folder stays. Rename or remove it.",
      );
    if (entry.isDirectory()) refuseUnlisted(path);
  }
}

/** Text says why the name must not be used. */
function locate(root: Located, parent: Located, name: string): Located | string | undefined {
  const named = join(parent.real, name);
  let real = named;
  let stats = fs.lstatSync(named, { throwIfNoEntry: false });
  if (!stats) return undefined;
  if (stats.isSymbolicLink()) {
    try {
      real = realPath(named);
    } catch {
      return "is a link that leads nowhere. Fix or remove it";
    }
    for (let above: Located | undefined = parent; above; above = above.parent) {
      if (above.real === real) return "is a link to a folder that contains it. Remove the link";
    }
    if (!real.startsWith(join(root.real, sep))) return "is a link that leaves the drive. Put a copy in its place";
    stats = fs.statSync(real);
  }
  if (!stats.isFile() && !stats.isDirectory()) return "is a pipe, a socket or a device. Move it out of the folder";
  const entry: DriveEntry = stats.isFile()
    ? { name, kind: "file", size: stats.size }
    : { name, kind: "folder", size: 0 };
  return { entry, named, real, parent };
}

function withFile(path: string, mode: "r" | "r+" | "wx", work: (descriptor: number) => void): void {
  explained(mode === "r" ? "read" : "write", path, () => {
    const descriptor = fs.openSync(path, mode);
    try {
      work(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
  });
}

function pendingFile(target: string, names: NameIndex): PendingFile {
  const temporary = join(dirname(target), `.ctrkit-${randomUUID()}.tmp`);
  const old = explained("write", target, () => fs.statSync(target, { throwIfNoEntry: false }));
  let open = false;
  // Ctrl-C can end a script between any two statements, so the watch starts before the file exists.
  const keep = removeOnExit(temporary, () => open && fs.closeSync(descriptor));
  const descriptor = explained("write", target, () => {
    try {
      return fs.openSync(temporary, "wx+", old?.mode);
    } catch (error) {
      keep();
      throw error;
    }
  });
  open = true;
  const finish = (last: () => void): void =>
    explained("write", target, () => {
      if (open) fs.closeSync(descriptor);
      open = false;
      last();
      keep();
    });
  const using = (action: string, work: () => void): void => {
    // The number of a closed descriptor may belong to another file by now.
    if (!open) throw new CtrkitError("invalid-input", `${target}: it was used after its commit or abort.`);
    explained(action, target, work);
  };
  return {
    write: (data, offset) => using("write", () => writeFully(descriptor, data, offset)),
    read: (bytes, offset) => using("read", () => readFully(descriptor, bytes, offset, target)),
    commit() {
      if (old) {
        using("write", () => flushOpen(descriptor));
        flushWritten();
      }
      finish(() => rename(temporary, target));
      if (!old) unflushed.add(target);
      names.added(target);
    },
    abort: () => finish(() => fs.rmSync(temporary, { force: true })),
  };
}
