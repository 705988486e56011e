import { CtrkitError } from "@ctrkit/core";
import type { Failure } from "../protocol.ts";

const FIX_HASHES = "makerom convert --fix-hashes accepts it";

/** The library's advice names commands. These are the page's ways to do the same. */
const PAGE_ADVICE: readonly [command: string, page: string][] = [
  [FIX_HASHES, "it can be given new hashes"],
  ["Run makerom setup, then makerom convert", "Take the chain from a published CIA below, then convert this one"],
  ["makerom extract gives its SRL", "Its SRL is under Files"],
  ["run makerom convert on it", "convert it to a CIA"],
  ["makerom convert ", "Converting "],
  ["makerom verify ", "Verify "],
];

export function forPage(message: string): string {
  return PAGE_ADVICE.reduce((text, [command, page]) => text.replace(command, page), message);
}

/** A message without the file's name in front, for places that show that name already. */
export function withoutName(message: string, name: string): string {
  return forPage(message.startsWith(`${name}: `) ? message.slice(name.length + 2) : message);
}

export function failureOf(error: unknown): Failure {
  if (error instanceof CtrkitError) {
    return {
      message: forPage(error.message),
      staleHash: error.code === "damaged" && error.message.includes(FIX_HASHES),
    };
  }
  const message = `The page failed (${String(error)}). Reload it and try again, or use the makerom command.`;
  return { message, staleHash: false };
}
