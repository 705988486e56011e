import type { Process } from "../runtime/process.ts";
import { defines, type Header } from "./header.ts";

/** The numbers that Unix systems and newlib share. */
const ERRORS = {
  EPERM: [1, "Operation not permitted"],
  ENOENT: [2, "No such file or directory"],
  ESRCH: [3, "No such process"],
  EINTR: [4, "Interrupted system call"],
  EIO: [5, "Input/output error"],
  ENXIO: [6, "No such device or address"],
  ENOEXEC: [8, "Exec format error"],
  EBADF: [9, "Bad file descriptor"],
  ECHILD: [10, "No child processes"],
  EAGAIN: [11, "Resource temporarily unavailable"],
  ENOMEM: [12, "Cannot allocate memory"],
  EACCES: [13, "Permission denied"],
  EFAULT: [14, "Bad address"],
  EBUSY: [16, "Device or resource busy"],
  EEXIST: [17, "File exists"],
  EXDEV: [18, "Invalid cross-device link"],
  ENODEV: [19, "No such device"],
  ENOTDIR: [20, "Not a directory"],
  EISDIR: [21, "Is a directory"],
  EINVAL: [22, "Invalid argument"],
  ENFILE: [23, "Too many open files in system"],
  EMFILE: [24, "Too many open files"],
  ENOTTY: [25, "Inappropriate ioctl for device"],
  ETXTBSY: [26, "Text file busy"],
  EFBIG: [27, "File too large"],
  ENOSPC: [28, "No space left on device"],
  ESPIPE: [29, "Illegal seek"],
  EROFS: [30, "Read-only file system"],
  EMLINK: [31, "Too many links"],
  EPIPE: [32, "Broken pipe"],
  EDOM: [33, "Numerical argument out of domain"],
  ERANGE: [34, "Numerical result out of range"],
} as const;

export type ErrorName = keyof typeof ERRORS;

function errnoAddress({ memory }: Process): number {
  return memory.expose(new Uint8Array(4), "errno");
}

/** Sets `errno`, and passes on what the failing function returns. */
export function failWith<T>(process: Process, error: ErrorName, result: T): T {
  process.memory.writeInt(process.state(errnoAddress), ERRORS[error][0]);
  return result;
}

/** What `strerror` says of a number, or of the current `errno`. */
export function describeError(process: Process, wanted = process.memory.readInt(process.state(errnoAddress))): string {
  return (
    Object.values(ERRORS).find(([code]) => code === wanted)?.[1] ??
    (wanted === 0 ? "Success" : `Unknown error ${wanted}`)
  );
}

export const errno: Header = {
  name: "errno.h",
  declarations: `#define errno (*__errno())\n${defines(Object.fromEntries(Object.entries(ERRORS).map(([name, [code]]) => [name, code])))}`,
  functions: { "int* __errno(void)": (process) => process.state(errnoAddress) },
};
