import type { RunOptions, SourceOptions } from "@ctrkit/picoc";
import type { Save } from "@ctrkit/pksm-save";
import type { Drive, Prompts } from "@ctrkit/script-host";
import type { EditOptions } from "../signing.ts";
import type { CardFile } from "./bank.ts";

/** PKSM's calling convention: that of today, or that of the wiki page of September 2019. */
export type ApiVersion = "current" | "2019";

/** What a script's network calls go through. Each call blocks, as on the console. `undefined` and `false` are failures. */
export interface Network {
  /** The IPv4 address that `receive` listens on. */
  readonly address: string;
  /** Waits for a sender and gives what it sent, up to `size` bytes. */
  receive(protocol: "tcp" | "udp", size: number): Uint8Array | undefined;
  /** Connects over TCP, sends and closes. */
  send(address: string, port: number, data: Uint8Array): boolean;
  fetch(url: string): { readonly status: number; readonly body: Uint8Array } | undefined;
}

export interface CheckScriptOptions extends Omit<SourceOptions, "headers"> {
  /** The calling convention. The default is `current`. */
  api?: ApiVersion;
}

export interface RunScriptOptions
  extends CheckScriptOptions, EditOptions, Omit<RunOptions, "headers" | "argv" | "files" | "watchConsole"> {
  /** The save to edit. Without it the script is a plain C program, whose `argv[0]` is its file's name. */
  save?: Save;
  /** Further strings for `argv`. */
  args?: readonly string[];
  /** Without it, the first prompt that needs an answer is an error. */
  prompts?: Prompts;
  /** The SD card, with PKSM's banks and settings. The default is an empty one in memory. */
  sd?: Drive;
  /** Takes the changed banks and their backups in place of `sd`, so that they can be written together with the save. */
  onBanks?: (files: CardFile[]) => void;
  /** Without it, the first network call is an error. */
  network?: Network;
  /** What `current_directory` gives. */
  directory?: string;
  /** What `save_path` gives. Without it the result is NULL, as for a cartridge. */
  savePath?: string;
}
