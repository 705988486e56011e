import { readTitleFields } from "@ctrkit/cia";
import { isNcch } from "@ctrkit/ncch";
import { checkTitleArgument, openContent, type Title } from "../title.ts";

/** The id in a CIA's TMD, else that of the program or the DSi ROM. It needs no key, and reads only a header. */
export async function readTitleId(title: Title): Promise<bigint> {
  checkTitleArgument(title);
  if (title.cia) return title.cia.tmd.titleId;
  const { data } = title.contents[0]!;
  return (await isNcch(data)) ? (await openContent(title)).header.programId : (await readTitleFields(data)).titleId;
}
