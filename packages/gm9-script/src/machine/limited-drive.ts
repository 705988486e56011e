import { alignUp, formatSize } from "@ctrkit/core";
import { splitPath, type Drive } from "@ctrkit/script-host";
import { pathFault } from "../paths.ts";
import { fail } from "./failure.ts";
import { guarded } from "./volume.ts";

/** What FAT leaves of 88 MiB and of 216 MiB. */
const CAPACITIES = {
  old: { model: "an Old 3DS", clusterSize: 4096, clusters: 22505 },
  new: { model: "a New 3DS", clusterSize: 8192, clusters: 27635 },
};

/** The root folder of FAT16 cannot grow. */
const ROOT_SLOTS = 512;

/** A name takes one slot, and one more for every 13 characters unless it is 8.3 with each part in one case. */
function slotsOf(name: string): number {
  const isShort = /^[\w!#-)@^`{}~-]{1,8}(\.[\w!#-)@^`{}~-]{1,3})?$/.test(name);
  const isMixed = name.split(".").some((part) => /[a-z]/.test(part) && /[A-Z]/.test(part));
  return isShort && !isMixed ? 1 : 1 + Math.ceil(name.length / 13);
}

export interface LimitedDrive extends Drive {
  free(): number;
}

interface Room {
  readonly letter: string;
  readonly free: number;
  readonly whenFull: string;
  readonly clusterSize?: number;
  readonly checkName?: (path: string) => void;
}

function usage(drive: Drive, path: string, clusterSize: number): number {
  const entry = drive.stat(path);
  if (entry?.kind !== "folder") return alignUp(entry?.size ?? 0, clusterSize);
  return drive.list(path).reduce((sum, { name }) => sum + usage(drive, `${path}/${name}`, clusterSize), 0);
}

/** `drive` with only so many bytes free. A file must be resized before it is written past its end. */
export function limitedDrive(drive: Drive, { letter, free, whenFull, clusterSize = 1, checkName }: Room): LimitedDrive {
  const checkRoom = (path: string, size: number): void => {
    const fits = alignUp(size, clusterSize) <= free + usage(drive, path, clusterSize);
    if (!fits) fail(pathFault("io", `${letter}:${path}`, whenFull));
  };
  const counting = (path: string, change: () => void): void => {
    const before = usage(drive, path, clusterSize);
    change();
    free += before - usage(drive, path, clusterSize);
  };

  return {
    free: () => free,
    stat: (path) => drive.stat(path),
    list: (path) => drive.list(path),
    read: (path, target, offset) => drive.read(path, target, offset),
    write: (path, data, offset) => drive.write(path, data, offset),
    realPath: (path) => drive.realPath?.(path),
    remove: (path, options) => counting(path, () => drive.remove(path, options)),
    makeFolder(path) {
      checkName?.(path);
      drive.makeFolder(path);
    },
    rename(from, to) {
      checkName?.(to);
      drive.rename(from, to);
    },
    resize(path, size) {
      checkName?.(path);
      checkRoom(path, size);
      counting(path, () => drive.resize(path, size));
    },
    create(path) {
      checkName?.(path);
      const file = drive.create(path);
      return { ...guarded(file, (end) => checkRoom(path, end)), commit: () => counting(path, () => file.commit()) };
    },
  };
}

/** `drive` with no more room than the console's RAM drive. */
export function ramDrive(drive: Drive, isNew3ds: boolean): Drive {
  const { model, clusterSize, clusters } = CAPACITIES[isNew3ds ? "new" : "old"];
  const free = clusters * clusterSize - usage(drive, "", clusterSize);
  const whenFull = `the RAM drive is full. On ${model} it holds ${formatSize(clusters * clusterSize)}.`;
  const checkName = (path: string): void => {
    const [name] = splitPath(path);
    if (name === undefined || drive.stat(name)) return;
    if (drive.list("").reduce((sum, entry) => sum + slotsOf(entry.name), slotsOf(name)) <= ROOT_SLOTS) return;
    const reason = "the root of the RAM drive has no room for more names. Use a folder in it.";
    fail(pathFault("io", `9:${path}`, reason));
  };
  return limitedDrive(drive, { letter: "9", free, whenFull, clusterSize, checkName });
}
