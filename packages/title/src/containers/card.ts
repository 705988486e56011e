import {
  buildCci,
  cardMisfit,
  isCci,
  openCci,
  resizeCci,
  verifyCci,
  withoutPrivateHeader,
  type Cci,
} from "@ctrkit/cci";
import { openNcch } from "@ctrkit/ncch";
import { isUnmodified } from "../origin.ts";
import { cardLength } from "../rules/card-length.ts";
import { isDsiTitle, openContent, type Title } from "../title.ts";
import { checkedLayout } from "./checked-layout.ts";
import type { Checker, Layout, LayoutOptions, TitleContainer } from "./format.ts";
import { dsiMisfit, updateMisfit } from "./ncch.ts";

export const CARD: TitleContainer = {
  name: "cci",
  format: "cci",
  label: "Card image",
  noun: "a card image",
  extensions: ["cci", "3ds", "3dz"],
  // Azahar knows only .zcci, but the format's own name makes people type .z3ds.
  compressedExtensions: ["zcci", "z3ds"],
  z3ds: "cci",
  detect: isCci,
  verify: verifyCci,
  async open(source) {
    const cci = await openCci(source);
    const contents = cci.parts.contents.filter(({ index }) => !cci.brokenUpdates?.has(index));
    return { cci, contents, version: cci.parts.version };
  },
  async misfit(title, { card, keys }) {
    if (isDsiTitle(title)) return dsiMisfit();
    if (title.cci || card?.anyCategory) return undefined;
    const program = await openContent(title, { keys });
    return cardMisfit(program) ?? updateMisfit(title, program);
  },
  layOut,
};

async function layOut(title: Title, options: LayoutOptions, checker: Checker | undefined): Promise<Layout> {
  const { contents, version, saveDataSize, cci } = title;
  const { card = {}, keys, exheaderPad, signal, threads, onProgress, onWarning } = options;
  const { systemVersion, padded, cardKey, anyCategory, dropBroken } = card;
  const task = { keys, exheaderPad, signal, threads, onProgress };
  const isCopy = isUnmodified(title);
  // New ids would need new encryption.
  let keepIds = card.keepIds;
  if (title.cia) for (const { data } of contents.slice(1)) keepIds ||= Boolean((await openNcch(data, { keys })).locked);
  const built = await buildCci(
    { contents, version, saveDataSize, card, systemVersion, original: cci && title.source },
    {
      ...{ keys, exheaderPad, keepIds, padded, cardKey, anyCategory, dropBroken },
      keepSignature: options.keepSignature ?? (cci && isCopy),
      onWarning,
    },
  );
  // A changed game gets passed around, and the private header names one cartridge.
  const whole = cci && !(isCopy && isComplete(title, cci)) ? await withoutPrivateHeader(built) : built;
  const image = options.trim || options.pad ? resizeCci(whole, await cardLength(await openCci(whole), options)) : whole;
  return checkedLayout(image, verifyCci, checker, task);
}

/** Whether a title still has the version and every partition that it was opened with. */
function isComplete({ contents, version }: Title, { parts, brokenUpdates }: Cci): boolean {
  const isThere = (index: number): boolean => contents.some((content) => content.index === index);
  return version === parts.version && parts.contents.every(({ index }) => isThere(index) || brokenUpdates?.has(index));
}
