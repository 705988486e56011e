import { CtrkitError } from "@ctrkit/core";

/** Where a value comes from, such as `app.rsf:31`, and where its warnings go. */
export interface Place {
  readonly where: string;
  readonly onWarning?: ((message: string) => void) | undefined;
}

export function errorAt({ where }: Place, problem: string): CtrkitError {
  return new CtrkitError("invalid-input", `${where}: ${problem}`);
}

export function warnAt({ where, onWarning }: Place, problem: string): void {
  onWarning?.(`${where}: ${problem}`);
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
