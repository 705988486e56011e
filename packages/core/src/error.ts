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

/** The class of every error that ctrkit throws on purpose. */
export class CtrkitError extends Error {
  /** The name of the class. */
  override readonly name: string = "CtrkitError";
  /** What kind of thing went wrong. */
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** Runs `work`, and starts the message of any `CtrkitError` from it with `place`, unless it names that place already. */
export async function within<T>(place: string | undefined, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (place !== undefined && error instanceof CtrkitError && !error.message.startsWith(`${place}:`)) {
      error.message = `${place}: ${error.message}`;
    }
    throw error;
  }
}
