import { WINDOWS_DEVICE } from "../constants.ts";
import { CtrkitError, type Warning } from "../error.ts";
import { counted } from "../text.ts";
import { fileNameOf } from "../tree.ts";
import { hasCode } from "./io-error.ts";

// eslint-disable-next-line no-control-regex
const FORBIDDEN_ON_WINDOWS = /[<>:"\\|?*\0-\x1f]|[. ]$/g;
/** In UTF-16 units on Windows and macOS, and in bytes of UTF-8 elsewhere. */
const LONGEST_NAME = 255;
const EXTENSION = /(?:\.\w{1,16})?$/;
const FOR_A_REBUILD =
  "A game looks for its files under their own names, so a rebuild from this folder would lack them.";

/** Gives each file and folder of a tree a name that the disk takes, and remembers those that had to change. */
export class LocalNames {
  readonly #shortened = new Map<string, string>();
  readonly #changed = new Map<string, string>();
  readonly #mayNumber: boolean;

  /** Unless `mayNumber`, a name that the disk cannot tell from another is an error. */
  constructor(mayNumber: boolean) {
    this.#mayNumber = mayNumber;
  }

  /** `make` creates the entry under a name, and fails if that is taken: only the disk knows which names it holds equal. */
  create<T>(path: string, make: (name: string) => T): T {
    const name = fileNameOf(path);
    const allowed = localName(name);
    for (let number = 1; ; number++) {
      const distinct = number === 1 ? allowed : allowed.replace(EXTENSION, `~${number}$&`);
      const short = shortenedName(distinct);
      try {
        const made = make(short);
        if (short !== distinct) this.#shortened.set(name, short);
        if (distinct !== name) this.#changed.set(path, short);
        return made;
      } catch (error) {
        if (!hasCode(error, "EEXIST", "EISDIR")) throw error;
        if (this.#mayNumber) continue;
        const problem = "this disk cannot tell its name from another that differs only in case. Choose another disk.";
        throw new CtrkitError("io", `${path}: ${problem}`, { fields: { path } });
      }
    }
  }

  *warnings(): Generator<Warning> {
    const [short] = this.#shortened.values();
    if (short !== undefined) {
      const count = counted(this.#shortened.size, "name");
      const message = `Shortened ${count} that the disk would find too long, such as to "${short}". ${FOR_A_REBUILD}`;
      yield { code: "names-shortened", message, fields: { names: Object.fromEntries(this.#shortened) } };
    }
    const [changed] = this.#changed;
    if (changed !== undefined) {
      const message =
        `Changed ${counted(this.#changed.size, "name")} that this disk forbids, or cannot tell from another that differs ` +
        `only in case: ${changed[0]} became "${changed[1]}". ${FOR_A_REBUILD}`;
      yield { code: "names-changed", message, fields: { names: Object.fromEntries(this.#changed) } };
    }
  }
}

export function isUsableAsIs(name: string): boolean {
  return shortenedName(localName(name)) === name;
}

/** A name from an image as a name in a folder. What Windows forbids or gives a meaning becomes `%XX` there. */
export function localName(name: string, platform: string = process.platform): string {
  if (name === "" || name === "." || name === ".." || name.includes("\0")) {
    throw new CtrkitError(
      "malformed",
      `The image holds the name ${JSON.stringify(name)}, which no file can have. It is damaged or hostile.`,
    );
  }
  if (platform !== "win32") return name;
  const escape = (character: string): string =>
    `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
  const allowed = name.replace(FORBIDDEN_ON_WINDOWS, escape);
  return WINDOWS_DEVICE.test(allowed) ? allowed.replace(/^./, escape) : allowed;
}

/** A name that the disk takes. One that is too long keeps its start and its extension, around a hash of the whole. */
export function shortenedName(name: string, platform: string = process.platform): string {
  const lengthOf = (text: string): number =>
    platform === "win32" || platform === "darwin" ? text.length : Buffer.byteLength(text);
  if (lengthOf(name) <= LONGEST_NAME) return name;
  // Loading this takes milliseconds, which a program that meets no such name should not pay.
  const { createHash } = process.getBuiltinModule("node:crypto");
  const hash = createHash("sha256").update(name, "utf16le").digest("hex");
  const end = `~${hash.slice(0, 16)}${EXTENSION.exec(name)![0]}`;
  let start = "";
  for (const character of name) {
    if (lengthOf(start + character + end) > LONGEST_NAME) break;
    start += character;
  }
  return start + end;
}
