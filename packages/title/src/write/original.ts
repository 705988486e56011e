import { CtrkitError, within } from "@ctrkit/core";
import { openTitle, type OpenedTitle } from "../open/open-title.ts";
import { isUnmodified } from "../origin.ts";
import type { CardLengthOptions } from "../rules/card-length.ts";
import { containerOf, type Container, type Title } from "../title.ts";
import { encryptedImage } from "../views/crypt.ts";
import type { ConvertTitleOptions } from "./fit.ts";

export interface OriginalOptions extends CardLengthOptions {
  /** Encrypt a decrypted card image or CXI as it was at first, byte for byte. */
  encrypt?: boolean;
}

type Options = OriginalOptions & Pick<ConvertTitleOptions, "encryption" | "compress" | "fixHashes" | "keys">;

/** Why `trim`, `pad` or `encrypt` is not for this title in this container, if that is so. */
export function originalMisfit(title: Title, to: Container, { trim, pad, encrypt }: Options): CtrkitError | undefined {
  const refuse = (message: string): CtrkitError => new CtrkitError("invalid-input", message);
  if ((trim || pad) && to !== "cci") return refuse(`Only a card image can be ${trim ? "trimmed" : "padded"}.`);
  if (encrypt && (title.cia || to === "cia"))
    return refuse("A CIA cannot be encrypted as it was at first, since decrypting rewrote its TMD.");
  if (encrypt && (to !== containerOf(title) || !isUnmodified(title)))
    return refuse("Only an unchanged card image or CXI, in its own format, can be encrypted as it was at first.");
  return undefined;
}

/** A dump that is only trimmed or padded keeps its encryption, so that nothing changes but its length. */
export function encryptionAsked(title: Title, options: Options): ConvertTitleOptions["encryption"] {
  const { encryption, encrypt, trim, pad, compress } = options;
  return encrypt || (title.cci && (trim || pad) && !compress) ? (encryption ?? "keep") : encryption;
}

/** The title to write in its place if it is to be encrypted again. Throws if the options do not fit it or each other. */
export async function withOriginalForm(title: Title, to: Container, options: Options): Promise<Title> {
  const { trim, pad, encrypt, encryption, fixHashes, keys = title.keys } = options;
  if (trim && pad) throw new CtrkitError("invalid-input", "A card image cannot be both trimmed and padded.");
  if (encrypt && (fixHashes || typeof encryption === "object"))
    throw new CtrkitError("invalid-input", "The encrypted original cannot have new hashes or another encryption.");
  return within(title.source?.name, async () => {
    const misfit = originalMisfit(title, to, options);
    if (misfit) throw misfit;
    return encrypt ? openTitle(await encryptedImage(title as OpenedTitle, keys), { keys }) : title;
  });
}
