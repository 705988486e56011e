import { randomUUID } from "node:crypto";
import { openSync, unlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Scratch } from "../pages.ts";
import { explained, readFully, writeFully } from "./descriptor.ts";

/**
 * Scratch space in a temporary file, for one drive. The file is made at the first write and loses its name at once, so
 * it goes when the process ends, however that happens.
 */
export function fileScratch(): Scratch {
  const path = join(tmpdir(), `ctrkit-${randomUUID()}.tmp`);
  let descriptor: number | undefined;
  const opened = (): number => {
    if (descriptor === undefined) {
      descriptor = openSync(path, "wx+", 0o600);
      unlinkSync(path);
    }
    return descriptor;
  };
  return {
    read: (target, offset) => explained("read", path, () => readFully(opened(), target, offset, path)),
    write: (data, offset) => explained("write", path, () => writeFully(opened(), data, offset)),
  };
}
