import { CtrkitError, type WarningOptions } from "./error.ts";

/** What every reader takes that checks hashes as it reads. */
export interface DamageOptions extends WarningOptions {
  /** Take the bytes as they are. `onWarning` hears once of each damaged file. Without it, nothing is hashed. */
  keepDamaged?: boolean;
}

/** Gets what does not match its hash, as a `part` and in words. It throws, unless the reader is to go on. */
export type OnDamage = (part: string, problem: string) => void;

/** What becomes of damage in the file called `name`, or `undefined` if nobody asks. */
export function damageHandler(name: string | undefined, options: DamageOptions): OnDamage | undefined {
  const { keepDamaged, onWarning } = options;
  if (keepDamaged && !onWarning) return undefined;
  const reported = new Set<string>();
  return (inner, problem) => {
    const message = name === undefined ? problem : `${name}: ${problem}`;
    const part = name === undefined ? [inner] : [name, inner];
    if (!keepDamaged) {
      throw new CtrkitError("damaged", `${message} It is damaged: get a fresh copy.`, { remedy: "keep-damaged", part });
    }
    if (!reported.has(inner)) onWarning?.({ code: "damaged", message: `${message} It is read as it is.`, part });
    reported.add(inner);
  };
}
