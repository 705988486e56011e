import { closeSync, readSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { CtrkitError } from "../error.ts";
import { openScratchFile } from "./debris.ts";
import { ioError } from "./io-error.ts";
import { MOST_PER_CALL } from "./new-file.ts";

/** A temporary file without a name. It goes when it is closed or collected, or the process ends, however that happens. */
export interface ScratchFile {
  read(this: void, target: Uint8Array, offset: number): void;
  write(this: void, data: Uint8Array, offset: number): void;
  close(this: void): void;
}

const forgotten = /* @__PURE__ */ new FinalizationRegistry(closeSync);

export function scratchFile(folder: string = tmpdir()): ScratchFile {
  const file: { descriptor?: number } = { descriptor: openScratchFile(folder) };
  forgotten.register(file, file.descriptor!, file);
  const transfer =
    (call: (descriptor: number, data: Uint8Array, start: number, length: number, at: number) => number) =>
    (data: Uint8Array, offset: number): void => {
      if (file.descriptor === undefined) throw new CtrkitError("invalid-input", "The file was closed. Open it again.");
      try {
        for (let done = 0; done < data.length;) {
          const count = call(file.descriptor, data, done, Math.min(data.length - done, MOST_PER_CALL), offset + done);
          if (count === 0) throw new CtrkitError("io", `${folder}: a temporary file is cut short. Check the disk.`);
          done += count;
        }
      } catch (error) {
        throw ioError(error, "keep a temporary file in", folder);
      }
    };
  return {
    read: transfer(readSync),
    write: transfer(writeSync),
    close() {
      if (forgotten.unregister(file)) closeSync(file.descriptor!);
      delete file.descriptor;
    },
  };
}
