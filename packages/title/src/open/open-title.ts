import { within, type CtrkitError, type Source, type Warning } from "@ctrkit/core";
import type { ImageOptions, Title } from "../title.ts";
import { openImage } from "./open-image.ts";

/** A title as it was read from a file. */
export interface OpenedTitle extends Title {
  readonly format: "cia" | "cci" | "ncch";
  readonly source: Source;
}

/** Opens a CIA, a card image or an NCCH, whichever it is. Only headers are read. A card's broken update is left out. */
export async function openTitle(file: Source, options: ImageOptions = {}): Promise<OpenedTitle> {
  const { row, source } = await openImage(file, options);
  const title = await within(source.name ?? "The file", () => row.open(source, options));
  return { ...title, format: row.format as OpenedTitle["format"], source, keys: options.keys };
}

/** A warning for each update partition that `openTitle` left out. */
export function brokenUpdateWarnings({ cci }: Title): Warning[] {
  return [...(cci?.brokenUpdates?.values() ?? [])].map(({ message, fields }) => ({
    code: "broken-update",
    message,
    fields,
  }));
}

/** The warning for an update partition that opens, and then cannot be read. */
export function unreadableUpdate(index: number, { message }: CtrkitError): Warning {
  return {
    code: "broken-update",
    message: `The system update in partition ${index} cannot be read. The game does not need it. ${message}`,
    fields: { index },
  };
}
