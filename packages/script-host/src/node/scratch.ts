import { openScratchFile } from "@ctrkit/core/node";
import type { Scratch } from "../pages.ts";
import { explained, readFully, writeFully } from "./descriptor.ts";

const NAME = "The scratch file in the temporary folder";

/** Scratch space for one drive, in a nameless file that is made at its first use. */
export function fileScratch(): Scratch {
  let descriptor: number | undefined;
  const opened = (): number => (descriptor ??= openScratchFile());
  return {
    read: (target, offset) => explained("read", NAME, () => readFully(opened(), target, offset, NAME)),
    write: (data, offset) => explained("write", NAME, () => writeFully(opened(), data, offset)),
  };
}
