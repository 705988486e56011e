import { CtrkitError } from "@ctrkit/core";
import type { Work } from "@ctrkit/core/utils";
import { checkedCodeSize } from "./decompress.ts";

export function start(): Work<undefined, number | undefined> {
  return (packed) => {
    try {
      return checkedCodeSize(packed);
    } catch (error) {
      if (error instanceof CtrkitError) return undefined;
      throw error;
    }
  };
}
