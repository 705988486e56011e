import { concatBytes, toHex } from "@ctrkit/core";
import { StoredHeader } from "./header.ts";
import { checkNcch, type Ncch } from "./open.ts";

/** The same for NCCHs with the same code and files, whatever their encryption, flags and signatures. It needs no key. */
export async function fingerprintOf(ncch: Ncch): Promise<string> {
  checkNcch(ncch);
  const { source } = ncch;
  const { exefsHash, romfsHash } = await StoredHeader.read(source);
  return toHex(concatBytes([exefsHash, romfsHash]));
}
