import { createSource, CtrkitError, type Source } from "@ctrkit/core";

/** The bytes that another tool, or another person's dump, would have of the same title. */
export interface View {
  /** What it is, in plain words: "the card image, decrypted and padded", "the RomFS of the manual". */
  readonly label: string;
  /** Nothing is read or decrypted until this is. */
  readonly data: Source;
  /** The missing key that hides it. `data` still has its size, and reading it throws this error. */
  readonly locked?: CtrkitError;
}

export type Unlabelled = Omit<View, "label">;

/** What `make` gives, or the missing key that keeps it from making `size` bytes. */
export async function unlessHidden(size: number, make: () => Promise<Source>): Promise<Unlabelled> {
  try {
    return { data: await make() };
  } catch (error) {
    if (!(error instanceof CtrkitError) || error.code !== "missing-key") throw error;
    const { code, message, remedy, fields } = error;
    const data = createSource(size, () => Promise.reject(new CtrkitError(code, message, { remedy, fields })));
    return { data, locked: error };
  }
}

/** What `make` gives, or undefined if damage or the kind of title rules it out. */
export async function ifPossible<T>(make: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await make();
  } catch (error) {
    if (error instanceof CtrkitError && ["malformed", "truncated", "damaged", "unsupported"].includes(error.code))
      return undefined;
    throw error;
  }
}
