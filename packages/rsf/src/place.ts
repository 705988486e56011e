import { CtrkitError, type Code, type ErrorCode, type Particulars, type Warning } from "@ctrkit/core";

/** Where a value comes from, such as `app.rsf:31`, and where its warnings go. */
export interface Place {
  readonly file: string;
  readonly line?: number;
  readonly onWarning?: (warning: Warning) => void;
}

function located({ file, line }: Place, problem: string, { remedy, fields }: Particulars): Omit<Warning, "code"> {
  const message = `${file}${line === undefined ? "" : `:${line}`}: ${problem}`;
  return { message, ...(remedy && { remedy }), fields: { ...(line !== undefined && { file, line }), ...fields } };
}

export function errorAt(
  place: Place,
  problem: string,
  { code = "invalid-input", ...particulars }: Particulars & { code?: ErrorCode } = {},
): CtrkitError {
  const { message, ...rest } = located(place, problem, particulars);
  return new CtrkitError(code, message, rest);
}

export function warnAt(place: Place, code: Code, problem: string, particulars: Particulars = {}): void {
  place.onWarning?.({ code, ...located(place, problem, particulars) });
}

/** Turns the refusal of a value that the build can do without into a warning. */
export function warnOfUnused({ onWarning }: Place, { message, fields }: CtrkitError): void {
  onWarning?.({ code: "unused-value", message: `${message} This build does without it.`, fields });
}

const LONGEST_QUOTE = 60;

/** A user's value for a message: short, on one line, and harmless to a terminal. */
export function shown(value: unknown, { isQuoted = false } = {}): string {
  if (typeof value === "object" && value !== null) return Array.isArray(value) ? "a list" : "this object";
  const text = String(value);
  const short = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text;
  const visible = short.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (c) => `\\u{${c.codePointAt(0)!.toString(16)}}`);
  return isQuoted || /^$|\s/.test(visible) ? `"${visible}"` : visible;
}
