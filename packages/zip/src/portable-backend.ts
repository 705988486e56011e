import { crc32 } from "@ctrkit/core/utils";
import type { Backend } from "./backend.ts";
import { inflateFrom } from "./checkpoints.ts";

/** `DecompressionStream` has no bound on how far it runs ahead of its reader. */
export const backend: Backend = { inflate: inflateFrom, crc32 };
