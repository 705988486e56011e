import { CtrkitError, readBytes, viewOf, type Warning } from "@ctrkit/core";
import { sha256 } from "@ctrkit/crypto";
import { BUILT_IN_VARIABLES, LIMITS } from "../language.ts";
import type { Argument } from "../script.ts";
import { quote, textOf } from "../text.ts";
import { lengthProblem, nameProblem } from "../values.ts";
import { attempt, failIf } from "./failure.ts";
import type { Files } from "./files.ts";
import type { RunScriptOptions } from "./options.ts";

const REGIONS = ["JPN", "USA", "EUR", "AUS", "CHN", "KOR", "TWN"];

function consoleSize(bytes: number): string {
  if (bytes < 1024) return `${bytes} Byte`;
  const power = Math.min(3, Math.floor(Math.log2(bytes) / 10));
  return `${(Math.floor((bytes * 10) / 1024 ** power) / 10).toFixed(1)} ${["kB", "MB", "GB"][power - 1]}`;
}

/** A script's variables, with the console's limits. */
export class Variables {
  readonly values = new Map<string, string>();
  /** The user's values for what is otherwise worked out on each read. */
  readonly #pinned = new Map<string, string>();
  readonly #files: Files;
  readonly #now: () => Date;

  constructor(files: Files, { variables = [], now = () => new Date() }: RunScriptOptions) {
    this.#files = files;
    this.#now = now;
    for (const [name, { onPc = "", recomputed }] of BUILT_IN_VARIABLES) if (!recomputed) this.set(name, onPc);
    for (const [name, value] of variables) {
      const problem = this.#problem(name, value);
      if (problem !== undefined) throw new CtrkitError("invalid-input", problem.message, { fields: { name } });
      this.set(name, value);
      this.#pinned.set(name, value);
    }
  }

  /** Fails if the console has no room for it. */
  set(name: string, value: string): void {
    failIf(this.#problem(name, value));
    if (name !== "") this.values.set(name, name === "NULL" ? "" : value);
  }

  /** As `fget` sets it, which is the one way to give NULL a value. */
  overwrite(name: string, value: string): void {
    this.set(name, value);
    if (name === "NULL") this.values.set(name, value);
  }

  async get(name: string): Promise<string> {
    const builtIn = BUILT_IN_VARIABLES.get(name);
    if (builtIn?.recomputed) {
      const value = this.#pinned.get(name) ?? (await this.#compute(name)) ?? builtIn.onPc!;
      if (this.#problem(name, value) === undefined) this.values.set(name, value);
    }
    return this.values.get(name) ?? this.values.get("NULL")!;
  }

  async expand({ parts }: Argument): Promise<string> {
    let text = "";
    for (const part of parts) {
      text += typeof part === "string" ? part : await this.get(part.variable);
      if (text.length > LIMITS.argument) break;
    }
    return text;
  }

  #problem(name: string, value: string): Warning | undefined {
    const full = this.values.size >= LIMITS.variables && !this.values.has(name);
    if (full) {
      const message = `There is no room for ${quote(name)}: the most is ${LIMITS.variables} variables, built-in ones included.`;
      return { code: "too-many-variables", message, fields: { name } };
    }
    return nameProblem(name) ?? lengthProblem(`The value of ${name}`, value, LIMITS.variableValue);
  }

  async #compute(name: string): Promise<string | undefined> {
    if (name === "SDFREE") return this.#files.card && consoleSize(this.#files.card.free());
    if (name === "DATESTAMP" || name === "TIMESTAMP") {
      const now = this.#now();
      const parts =
        name === "DATESTAMP"
          ? [now.getFullYear() % 100, now.getMonth() + 1, now.getDate()]
          : [now.getHours(), now.getMinutes(), now.getSeconds()];
      return parts.map((part) => String(part).padStart(2, "0")).join("");
    }
    if (name === "SYSID0" || name === "EMUID0") {
      const keyY = await this.#read(`${name === "SYSID0" ? 1 : 4}:/private/movable.sed`, 0x110, 16);
      if (!keyY) return "UNKNOWN";
      const digest = viewOf(sha256(keyY));
      return [0, 4, 8, 12].map((at) => digest.getUint32(at, true).toString(16).padStart(8, "0")).join("");
    }
    if (name !== "SERIAL" && name !== "REGION") return undefined;
    const info =
      (await this.#read("1:/rw/sys/SecureInfo_A", 0x100, 17)) ??
      (await this.#read("1:/rw/sys/SecureInfo_B", 0x100, 17));
    if (name === "REGION") return (info && REGIONS[info[0]!]) ?? "UNK";
    return info ? textOf(info.subarray(2)).split("\0", 1)[0]! : "UNKNOWN";
  }

  async #read(path: string, offset: number, length: number): Promise<Uint8Array | undefined> {
    if (!this.#files.hasDrive(path.charAt(0))) return undefined;
    return attempt(async () => readBytes(await this.#files.open(path), offset, length));
  }
}
