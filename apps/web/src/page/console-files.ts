// The logo and the certificate chain, which this browser remembers. What an earlier release stored has to keep opening.

import { fromHex, toHex } from "@ctrkit/core";
import type { ConsoleFiles } from "@ctrkit/title";
import { signal } from "@preact/signals";
import type { Note } from "../protocol.ts";

const STORAGE_KEYS = { logo: "ctrkit-logo", chain: "ctrkit-certificate-chain" };
const KINDS = ["logo", "chain"] as const;

type Kind = (typeof KINDS)[number];

interface Stored {
  /** The library's name for it. */
  readonly kind: string;
  /** The file that it came from. */
  readonly from: string;
  readonly hex: string;
}

type Kept = { [Key in Kind]?: NonNullable<ConsoleFiles[Key]> & { readonly from: string } };

function load(kind: Kind): object | undefined {
  try {
    const { kind: name, from, hex } = JSON.parse(localStorage.getItem(STORAGE_KEYS[kind]) ?? "{}") as Stored;
    return hex ? { name, from, data: fromHex(hex) } : undefined;
  } catch {
    return undefined;
  }
}

export const consoleFiles = signal({ logo: load("logo"), chain: load("chain") } as Kept);

/** Gives a note if the browser will not remember them. */
export function keepConsoleFiles(files: ConsoleFiles, from: string): Note[] {
  const found = KINDS.flatMap((kind) => (files[kind] ? { kind, file: files[kind] } : []));
  for (const { kind, file } of found) consoleFiles.value = { ...consoleFiles.value, [kind]: { ...file, from } };
  try {
    for (const { kind, file } of found) {
      const stored: Stored = { kind: file.name, from, hex: toHex(file.data) };
      localStorage.setItem(STORAGE_KEYS[kind], JSON.stringify(stored));
    }
    return [];
  } catch {
    return [{ message: "This browser keeps them only until the page closes." }];
  }
}

export function forgetConsoleFiles(): void {
  consoleFiles.value = {};
  try {
    for (const kind of KINDS) localStorage.removeItem(STORAGE_KEYS[kind]);
  } catch {
    // A browser that forbids storage has stored nothing.
  }
}
