import type { Flag } from "@ctrkit/cli";
import { readBytes } from "@ctrkit/core";
import { fileSource } from "@ctrkit/core/node";
import { LIMITS } from "../language.ts";

export const EXTRA_COMMAND = {
  names: ["--extra-command"],
  value: "NAME",
  repeat: true,
  help: "A command that a fork of GodMode9 adds or changes. It takes any arguments.",
} as const satisfies Flag;

/** Of a file that is too large, only enough is read for the parser to say so. */
export async function readScript(path: string): Promise<Uint8Array> {
  const file = await fileSource(path);
  return readBytes(file, 0, Math.min(file.size, LIMITS.script + 1));
}
