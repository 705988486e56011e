import { viewOf } from "@ctrkit/core";
import { applyKeystream } from "../pokemon/cipher.ts";
import type { SaveFile } from "./file.ts";

/** Where Generation 5 keeps its Mystery Gift album. The seed of its encryption is the 32-bit number at `end`. */
export const ALBUM_RANGE: { readonly start: number; readonly end: number } = { start: 0x1c800, end: 0x1d290 };

/** Encrypts a Generation 5 file's album, or decrypts it. */
export function cryptAlbum(file: Uint8Array): void {
  const { start, end } = ALBUM_RANGE;
  applyKeystream(file.subarray(start, end), viewOf(file).getUint32(end, true));
}

/** The Mystery Gift album. Only Generation 5 encrypts it, so in other games `decrypt` and `encrypt` do nothing. */
export class Album {
  readonly #save: SaveFile;
  #decrypted = false;

  constructor(save: SaveFile) {
    this.#save = save;
  }

  /** Whether `save.bytes` holds the album encrypted at the moment. */
  get encrypted(): boolean {
    return this.#save.format === "pk5" && !this.#decrypted;
  }

  /** Decrypts it within `save.bytes`, as PKSM does before every script. */
  decrypt(): void {
    if (!this.encrypted) return;
    cryptAlbum(this.#save.bytes);
    this.#decrypted = true;
  }

  /** Undoes `decrypt`, with the seed that the save now holds. `save.resign` does this too. */
  encrypt(): void {
    if (this.#decrypted) cryptAlbum(this.#save.bytes);
    this.#decrypted = false;
  }
}
