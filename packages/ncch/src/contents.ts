import { readAll, readBytes, type Bytes, type DamageOptions, type Source } from "@ctrkit/core";
import { openExeFs } from "@ctrkit/exefs";
import { decodeExheader, type Exheader } from "./exheader/index.ts";
import { EXHEADER_SIZE } from "./header.ts";
import { checkNcch, type Ncch } from "./open.ts";

/** Far more than any icon or logo, and little enough to hold in memory. */
const LARGEST_SMALL_FILE = 2 ** 20;

/** The exheader of a CXI as typed fields. A CFA has none. */
export async function readExheader(ncch: Ncch): Promise<Exheader | undefined> {
  checkNcch(ncch);
  const { parts } = ncch;
  return parts.exheader && decodeExheader(await readBytes(parts.exheader, 0, EXHEADER_SIZE));
}

async function exefsFile({ parts }: Ncch, name: string, options?: DamageOptions): Promise<Source | undefined> {
  const exefs = parts.exefs && (await openExeFs(parts.exefs, options));
  return exefs?.has(name) ? exefs.file(name) : undefined;
}

/** The bytes of an NCCH's icon, for smdh's `decodeIcon`, if it has one. */
export async function readIcon(ncch: Ncch, options?: DamageOptions): Promise<Bytes | undefined> {
  checkNcch(ncch);
  const icon = await exefsFile(ncch, "icon", options);
  return icon && readAll(icon, LARGEST_SMALL_FILE);
}

/** The bytes of an NCCH's logo, from its own region or else from the ExeFS, if it has one. */
export async function readLogo(ncch: Ncch, options?: DamageOptions): Promise<Bytes | undefined> {
  checkNcch(ncch);
  const logo = ncch.parts.logo ?? (await exefsFile(ncch, "logo", options));
  return logo && readAll(logo, LARGEST_SMALL_FILE);
}
