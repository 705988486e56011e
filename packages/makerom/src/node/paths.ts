import type { Sink } from "@ctrkit/core";
import { targetNamedBy } from "@ctrkit/title";
import { extname } from "node:path";

export function withExtension(path: string, extension: string): string {
  return `${path.slice(0, path.length - extname(path).length)}.${extension}`;
}

/** Makefiles call an NCCH .3ds on purpose, so the name of another plain container has no say in the format. */
export function namedAsInScripts(sink: Sink): Sink {
  return targetNamedBy(sink.name!)?.compress === false ? { ...sink, name: undefined } : sink;
}
