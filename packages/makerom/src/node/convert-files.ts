import type { Source } from "@ctrkit/core";
import * as title from "@ctrkit/title/node";
import { PACK_LOGO, storedChain, storedLogo, type StoreOptions } from "./store.ts";

export type ConvertFilesOptions = title.ConvertFilesOptions & StoreOptions;

/** `convertFiles` of `@ctrkit/title/node`, with the certificate chain and the logo that `setup` stored. */
export async function* convertFiles(
  inputs: readonly string[],
  options: ConvertFilesOptions = {},
): AsyncGenerator<title.ConversionResult> {
  const certificates =
    options.certificates ?? ((options.to ?? "cia") === "cia" ? await storedChain(options) : undefined);
  const findLogo = async (): Promise<Source | undefined> => (await storedLogo(PACK_LOGO, options))?.logo;
  yield* title.convertFiles(inputs, { ...options, certificates, findLogo });
}
