import type { Source } from "@ctrkit/core";
import { isZ3ds, openZ3ds } from "@ctrkit/z3ds";
import { isZip } from "@ctrkit/zip";
import type { OpenHeldOptions } from "../held/held.ts";
import { unzipTitle } from "../held/pick.ts";

/** A file around one of `FORMATS`, or around another such file. */
interface Wrapper {
  detect(file: Source): Promise<boolean>;
  unwrap(file: Source, options: OpenHeldOptions): Promise<Source>;
}

export const Z3DS: Wrapper = { detect: isZ3ds, unwrap: async (file) => (await openZ3ds(file)).data };

/** From the outside in. */
export const WRAPPERS: readonly Wrapper[] = [{ detect: isZip, unwrap: unzipTitle }, Z3DS];
