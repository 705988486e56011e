import type { FileSystem } from "../host.ts";
import type { Process } from "../runtime/process.ts";
import { failWith } from "./errno.ts";
import { FILE_SYSTEM_STEPS, Stream, streamsOf } from "./stream.ts";

const NO_FILES: FileSystem = {
  kind: () => undefined,
  readFile: () => undefined,
  writeFile: () => false,
  remove: () => false,
  rename: () => false,
  makeDirectory: () => false,
};

export function filesOf({ options, execution }: Process): FileSystem {
  execution.spend(FILE_SYSTEM_STEPS);
  return options.files ?? NO_FILES;
}

/** Opens a file as `fopen` does, or sets `errno`. */
export function openFile(process: Process, pathAddress: number, modeAddress: number): Stream | undefined {
  const path = process.memory.readString(pathAddress);
  const mode = process.memory.readString(modeAddress);
  if (!/^[rwa]/.test(mode)) return failWith(process, "EINVAL", undefined);
  if (streamsOf(process).full) return failWith(process, "EMFILE", undefined);
  const files = filesOf(process);
  const kind = files.kind(path);
  if (kind === "directory") return failWith(process, "EISDIR", undefined);
  if (kind && mode.includes("x")) return failWith(process, "EEXIST", undefined);

  const creates = mode[0] === "w" || (mode[0] === "a" && !kind);
  const data = creates ? new Uint8Array(0) : kind && files.readFile(path);
  if (!data || (creates && !files.writeFile(path, data)))
    return failWith(process, kind ? "EACCES" : "ENOENT", undefined);
  process.execution.spend(data.length >>> 3);
  const both = mode.includes("+");
  const stream = new Stream(
    process,
    { path, readable: both || mode[0] === "r", writable: both || mode[0] !== "r", appends: mode[0] === "a" },
    data,
  );
  if (mode[0] === "a" && !both) stream.position = data.length;
  return stream;
}

/** Removes what is at a path, if it is of the kind `only`. Returns 0, or -1 with `errno` set. */
export function removePath(process: Process, address: number, only?: "file" | "directory"): number {
  const files = filesOf(process);
  const path = process.memory.readString(address);
  const kind = files.kind(path);
  if (!kind) return failWith(process, "ENOENT", -1);
  if (only && kind !== only) return failWith(process, kind === "file" ? "ENOTDIR" : "EISDIR", -1);
  return files.remove(path) ? 0 : failWith(process, "EACCES", -1);
}
