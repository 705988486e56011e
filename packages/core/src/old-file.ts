import { equalBytes } from "./bytes.ts";
import { CtrkitError } from "./error.ts";
import { readBytes, type Source } from "./source.ts";

export interface OverwriteOptions {
  /**
   * What may happen to a file that is there already. By default it is replaced only if nothing is lost: it is empty, it
   * holds the same bytes, or the writer knows it for its own earlier output. A function says how to know that. `true`
   * replaces any file, and `false` none.
   */
  overwrite?: boolean | ((old: Source) => Promise<boolean>);
}

/** The rule of `OverwriteOptions`, for every sink that takes a file's place. */
export interface OldFileGuard {
  /** Whether there is an old file that cannot be made again, be it allowed to go or not. */
  readonly isPrecious: boolean;
  allowReplacing(this: void, canBeMadeAgain: (old: Source) => Promise<boolean>): Promise<void>;
  /** Throws if these bytes would lose something. */
  checkWrite(data: Uint8Array, offset: number): Promise<void>;
  /** Throws if ending here would lose something. */
  checkEnd(): void;
}

export async function guardOldFile(
  name: string,
  old: Source | undefined,
  { overwrite }: OverwriteOptions,
): Promise<OldFileGuard> {
  if (old && overwrite === false) throw existsAlready(name);
  let precious = old?.size ? old : undefined;
  let size = 0;
  const guard: OldFileGuard = {
    get isPrecious() {
      return precious !== undefined;
    },
    async allowReplacing(canBeMadeAgain) {
      if (precious && overwrite !== true && (await canBeMadeAgain(precious))) precious = undefined;
    },
    async checkWrite(data, offset) {
      size = Math.max(size, offset + data.length);
      if (!precious || overwrite === true) return;
      if (size > precious.size || !equalBytes(await readBytes(precious, offset, data.length), data))
        throw existsAlready(name);
    },
    checkEnd() {
      if (precious && overwrite !== true && precious.size !== size) throw existsAlready(name);
    },
  };
  if (typeof overwrite === "function") await guard.allowReplacing(overwrite);
  return guard;
}

export function existsAlready(path: string): CtrkitError {
  const message = `${path}: it exists already, and what it holds would be lost.`;
  return new CtrkitError("invalid-input", message, { remedy: "overwrite", fields: { path } });
}
