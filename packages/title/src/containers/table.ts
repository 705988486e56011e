import { CtrkitError, listChoices } from "@ctrkit/core";
import type { Container } from "../title.ts";
import { THREE_DSX } from "./3dsx.ts";
import { CARD } from "./card.ts";
import { CIA } from "./cia.ts";
import type { Format, OutputFormat, TitleContainer } from "./format.ts";
import { NCCH } from "./ncch.ts";
import { DIFF, EXEFS, ROMFS, SAVE } from "./parts.ts";

/** What a title can be written as. */
export const CONTAINERS: readonly TitleContainer[] = [CIA, CARD, NCCH];

/** What anything can be written as. */
export const OUTPUT_FORMATS: readonly OutputFormat[] = [...CONTAINERS, THREE_DSX];

/** Every kind of file, in the order of trying. An ExeFS has no magic, so it comes last. */
export const FORMATS: readonly Format[] = [THREE_DSX, CARD, NCCH, CIA, SAVE, DIFF, ROMFS, EXEFS];

/** The row of a container. A wrong `to` must not pass for another format. */
export function containerNamed(to: Container | "3dsx"): TitleContainer {
  const found = CONTAINERS.find(({ name }) => name === to);
  if (found) return found;
  const choices = listChoices(CONTAINERS.map(({ name }) => name));
  const message = to === "3dsx" ? "A title cannot become a 3DSX." : `"to" cannot be ${String(to)}.`;
  throw new CtrkitError("invalid-input", `${message} Use ${choices}.`, { fields: { argument: "to" } });
}
