import { CtrkitError, type Source } from "@ctrkit/core";
import { commonKey } from "@ctrkit/cia";
import type { Keys } from "@ctrkit/crypto";
import { findKeys } from "@ctrkit/crypto/node";
import type { NcchEncryption } from "@ctrkit/ncch";
import type { Settings } from "@ctrkit/rsf";
import type { MakeromOptions } from "./options.ts";

export function keysOf({ keys, target }: Pick<MakeromOptions, "keys" | "target">): Promise<Keys> {
  return typeof keys === "object"
    ? Promise.resolve(keys)
    : findKeys({ folder: keys, development: target === "development" });
}

/** Encrypts what a build asks for. Under the test target, what lacks its key stays plain, with one warning in all. */
export class Encrypter {
  readonly #options: MakeromOptions;
  readonly #keys: Keys;
  readonly #enabled: boolean;
  #warned = false;
  /** Whether anything was encrypted. */
  used = false;

  constructor(options: MakeromOptions, settings: Settings, keys: Keys) {
    this.#options = options;
    this.#keys = keys;
    this.#enabled = settings.option?.enableCrypt ?? false;
  }

  async #attempt<T>(what: string, encrypt: () => T | Promise<T>): Promise<T | undefined> {
    try {
      const result = await encrypt();
      this.used = true;
      return result;
    } catch (error) {
      const forgiven =
        (this.#options.target ?? "test") === "test" && error instanceof CtrkitError && error.code === "missing-key";
      if (!forgiven) throw error;
      if (!this.#warned)
        this.#options.onWarning?.(
          `${what} is not encrypted, which suits emulators and custom firmware. ${error.message}`,
        );
      this.#warned = true;
      return undefined;
    }
  }

  /** `build` is called again, without encryption, if a key is missing. */
  async ncch(build: (encryption?: NcchEncryption) => Promise<Source>): Promise<Source> {
    const { encryption = { kind: "secure", method: 0 } } = this.#options;
    return (this.#enabled ? await this.#attempt("The NCCH", () => build(encryption)) : undefined) ?? build();
  }

  async titleKey(): Promise<Uint8Array | undefined> {
    const { defaultTitleKey = new Uint8Array(16), commonKeyIndex = 0 } = this.#options;
    const titleKey = this.#options.titleKey ?? (this.#enabled ? defaultTitleKey : undefined);
    return titleKey && (await this.#attempt("The CIA", () => commonKey(this.#keys, commonKeyIndex))) && titleKey;
  }
}
