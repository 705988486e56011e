import { CtrkitError, writeSource, type Sink, type Source, type TaskOptions } from "@ctrkit/core";
import type { WarningOptions } from "../title.ts";

/** Writes a Card2's save to `cardSave`, or else beside the output under the first name that holds no other file. */
export async function writeCardSave(
  save: Source,
  output: Pick<Sink, "beside"> | undefined,
  { cardSave, signal, onWarning }: TaskOptions & WarningOptions & { cardSave?: Sink | false },
): Promise<void> {
  for (let count = 1; ; count++) {
    try {
      const sink = cardSave || (await output!.beside!(count === 1 ? ".sav" : ` (${count}).sav`));
      await writeSource(sink, save, { signal });
      const message = `The card image holds a save, which the output does not. Keep ${sink.name ?? "its copy"}, which now holds it.`;
      return onWarning?.({ code: "card-save", message, fields: { path: sink.name } });
    } catch (error) {
      if (cardSave || !(error instanceof CtrkitError) || error.remedy !== "overwrite") throw error;
    }
  }
}
