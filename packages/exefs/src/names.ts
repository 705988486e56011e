import { CtrkitError, within, type Source } from "@ctrkit/core";
import { Header } from "./header.ts";
import { isExeFs } from "./open.ts";

/** The names in an ExeFS header, in its order. The files need not follow it. */
export async function readExeFsNames(header: Source): Promise<string[]> {
  const isHeader = await isExeFs(header);
  return within(header.name, async () => {
    if (!isHeader) throw new CtrkitError("malformed", "This is no ExeFS header, or it is encrypted or damaged.");
    return (await Header.read(header)).slots.map(({ name }) => name).filter(Boolean);
  });
}
