import type { Warning } from "@ctrkit/core";
import { isNcch } from "@ctrkit/ncch";
import type { ConvertTitleOptions } from "./fit.ts";
import { brokenUpdateWarnings } from "../open/open-title.ts";
import { isUnmodified, originOf } from "../origin.ts";
import { chainKind } from "../rules/known-data.ts";
import { openContent, storedContents, type Title } from "../title.ts";
import { checkTitle } from "../verify/check-title.ts";

/** What is the matter with the file that a fitted title becomes. The faults that a dump came with are `verifyImage`'s. */
export async function outputWarnings(title: Title, options: ConvertTitleOptions): Promise<Warning[]> {
  const { to, compress, encryption, keepDamaged, certificates = title.cia?.parts.certificates } = options;
  const first = title.contents[0]!;
  const holdsNcch = await isNcch(first.data);
  const found = holdsNcch && !keepDamaged && !isUnmodified(title) ? await newFaults(title, options) : [];
  const others = found.filter(({ code }) => code !== "no-logo" || !originOf(first).lacksLogo);
  const lacks = {
    logo: others.length < found.length,
    chain: to === "cia" && (!title.cia || (isUnmodified(title) && !compress)) && hasTestChain(title, certificates),
  };
  const warnings = [...brokenUpdateWarnings(title), ...others];
  if (compress && encryption && (title.cia?.encrypted || (holdsNcch && (await openContent(title)).encryption))) {
    const message = "It stays encrypted, so it hardly shrinks, and Azahar cannot open it.";
    warnings.push({ code: "stays-encrypted", message });
  }
  return lacks.logo || lacks.chain ? [...warnings, notSetUp(lacks)] : warnings;
}

async function newFaults(title: Title, options: ConvertTitleOptions): Promise<Warning[]> {
  const found = await checkTitle(title, options);
  if (found.length === 0 || !title.source) return found;
  const contents = storedContents(title).filter(({ index }) => index === title.contents[0]!.index);
  const before = contents.length > 0 ? await checkTitle({ ...title, contents }, options) : [];
  return found.filter(({ code }) => !before.some((old) => old.code === code));
}

function hasTestChain({ cia }: Title, certificates: Uint8Array | undefined): boolean {
  if (cia && chainKind(cia.parts.certificates) === "retail") return false;
  return !certificates || chainKind(certificates) === "test";
}

/** One warning for all that a title lacks because only the user can supply it. */
function notSetUp(lacks: { logo: boolean; chain: boolean }): Warning {
  const needs = [lacks.logo && "a logo", lacks.chain && "the retail certificate chain"].filter(Boolean).join(" and ");
  const message = `This will run in an emulator, but a console needs ${needs}.`;
  return { code: "not-set-up", message, remedy: "set-up", fields: lacks };
}
