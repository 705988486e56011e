import { readAll, type Tree } from "@ctrkit/core";
import { ifSound } from "@ctrkit/core/utils";
import { readExheader, readIcon, type Ncch } from "@ctrkit/ncch";
import { decodeIcon } from "@ctrkit/smdh";

const LARGEST_ICON = 2 ** 16;

/** What a game's program says of it, as far as it can be read. */
export interface GameFacts {
  /** Its icon's English short title, or else that of another language. */
  readonly name?: string;
  /** The English one alone, which is empty in some Japanese games. */
  readonly englishName?: string;
  /** The extdata that it may open, its own first. */
  readonly extdataIds: readonly number[];
}

function namesInIcon(icon: Uint8Array | undefined): Pick<GameFacts, "name" | "englishName"> {
  if (!icon) return {};
  const { titles } = decodeIcon(icon);
  const englishName = titles.en?.name ?? "";
  return { englishName, name: englishName || Object.values(titles).find(({ name }) => name)?.name };
}

export async function factsOf(program: Ncch): Promise<GameFacts> {
  const storage = (await ifSound(() => readExheader(program)))?.accessControl.storage;
  const ids = storage?.extendedSaveDataAccess ? storage.saveDataIds : [Number(storage?.extSaveDataId ?? 0)];
  const names = await ifSound(async () => namesInIcon(await readIcon(program)));
  return { ...names, extdataIds: ids.filter((id) => id !== 0) };
}

export function nameInExtdata(extdata: Tree): Promise<string | undefined> {
  return ifSound(async () => namesInIcon(await readAll(extdata.file("/icon"), LARGEST_ICON)).name);
}
