import { CtrkitError, type Particulars } from "@ctrkit/core";

export function scriptError(message: string, particulars?: Particulars): CtrkitError {
  return new CtrkitError("script", message, particulars);
}

/** PKSM checks no index, so what stops a script here corrupts memory there. */
export function checkIndex(what: string, index: number, count: number): void {
  if (index < 0 || index >= count)
    throw scriptError(`There is no ${what} ${index}. Use 0 to ${count - 1}.`, { fields: { index, count } });
}
