/** What kind of thing went wrong. The codes are stable; the messages are for people. */
export type ErrorCode =
  /** The bytes or the text are not what the format allows. */
  | "malformed"
  /** The data ends before something that it should hold. */
  | "truncated"
  /** The structure is sound, but a hash or checksum does not match. */
  | "damaged"
  /** The data is valid, but uses something that ctrkit does not do. */
  | "unsupported"
  /** A key or seed is needed that the user has not supplied. */
  | "missing-key"
  /** An argument, flag or setting is wrong. */
  | "invalid-input"
  /** A file, entry or content that was asked for is not there. */
  | "not-found"
  /** An input changed while it was in use. */
  | "input-changed"
  /** A size, count, depth or number of steps is beyond what is allowed. */
  | "limit"
  /** The file system or the network refused. */
  | "io"
  /** A user's script did something wrong while it ran. */
  | "script";

declare global {
  /**
   * The codes of warnings, findings and diagnostics. Each package adds a member from its own `codes.ts`. It is global
   * because an augmented module would have to keep its name, which it does not when declarations are bundled.
   */
  interface CtrkitCodes {
    core: ErrorCode | "names-changed" | "names-shortened";
  }
}

/** What kind of thing a remark is about, such as `no-logo`. The codes are stable; the messages are for people. */
export type Code = CtrkitCodes[keyof CtrkitCodes];

/** What a program needs to act on a remark, without reading its sentences. */
export interface Particulars {
  /** Names what would help, such as `fix-hashes`. A front end says how to do that with its own flags or buttons. */
  readonly remedy?: string;
  /** The values that the message speaks of, such as a content's `index`. */
  readonly fields?: Readonly<Record<string, unknown>>;
  /** The path of what it concerns, from the outside in: `["content 0", "RomFS", "/maps/1.bin"]`. */
  readonly part?: readonly string[];
}

/** What errors, warnings, findings and diagnostics have in common. */
export interface Remark extends Particulars {
  readonly code: Code;
  readonly message: string;
}

/** Something suspect that did not stop a job. */
export type Warning = Remark;

/** What every call takes that can warn. */
export interface WarningOptions {
  onWarning?: (warning: Warning) => void;
}

/** The class of every error that ctrkit throws on purpose. */
export class CtrkitError extends Error implements Remark {
  override readonly name: string = "CtrkitError";
  readonly code: ErrorCode;
  declare readonly remedy?: string;
  declare readonly fields?: Readonly<Record<string, unknown>>;
  declare part?: readonly string[];

  constructor(code: ErrorCode, message: string, options?: ErrorOptions & Particulars) {
    super(message, options);
    this.code = code;
    if (options?.remedy !== undefined) this.remedy = options.remedy;
    if (options?.fields !== undefined) this.fields = options.fields;
    if (options?.part !== undefined) this.part = options.part;
  }
}

/** Runs `work`, and puts `place` before the message and the `part` of any `CtrkitError` that does not start with it. */
export async function within<T>(place: string | undefined, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof CtrkitError ? Object.assign(error, placed(place, error)) : error;
  }
}

/** What `work` gives, or `undefined` if its input is missing, locked or damaged: for what is only nice to know. */
export function ifSound<T>(work: () => Promise<T>): Promise<T | undefined>;
export function ifSound<T>(work: () => T): T | undefined;
export function ifSound(work: () => unknown): unknown {
  const unlessOurs = (error: unknown): undefined => {
    if (!(error instanceof CtrkitError)) throw error;
  };
  try {
    const result = work();
    return result instanceof Promise ? result.catch(unlessOurs) : result;
  } catch (error) {
    return unlessOurs(error);
  }
}

/** What `within` does for errors: a listener that places each warning, and hands it on. */
export function warningsWithin(
  place: string | undefined,
  onWarning: WarningOptions["onWarning"],
): (warning: Warning) => void {
  return (warning) => onWarning?.({ ...warning, ...placed(place, warning) });
}

/** Its message without what it concerns, if the field `reason` has that. */
export function bareReason({ message, fields }: Pick<Remark, "message" | "fields">): string {
  return typeof fields?.reason === "string" ? fields.reason : message;
}

function placed(place: string | undefined, { message, part = [] }: Remark): Partial<Remark> {
  if (place === undefined) return {};
  return {
    message: message.startsWith(`${place}:`) ? message : `${place}: ${message}`,
    part: part[0] === place ? part : [place, ...part],
  };
}
