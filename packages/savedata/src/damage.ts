import { CtrkitError, type DamageOptions } from "@ctrkit/core";

/** With `keepDamaged`, an extdata's file that cannot be opened is left out too, with a warning. */
export type OpenSaveOptions = DamageOptions;

/** The remedy of every error that `keepDamaged` would get past. */
export const KEEP_DAMAGED = "keep-damaged";

/** Gets what does not match its hash. It throws, unless the reader is to go on. */
export type OnMismatch = (what: string) => void;

/** One container warns only once, however many of its blocks are bad. */
export function mismatchHandler(name: string | undefined, { keepDamaged, onWarning }: OpenSaveOptions): OnMismatch {
  let warned = false;
  return (what) => {
    const message = `${name === undefined ? "" : `${name}: `}${what} does not match its hash, so the file is damaged.`;
    if (!keepDamaged) throw new CtrkitError("damaged", message, { remedy: KEEP_DAMAGED });
    if (!warned) onWarning?.({ code: "hash-mismatch", message: `${message} It is read as it is.` });
    warned = true;
  };
}

/** An error for a structure that contradicts itself. */
export function malformed(what: string): CtrkitError {
  return new CtrkitError("malformed", `${what}. The file is damaged.`);
}
