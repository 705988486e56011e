import { CtrkitError, within, type Source } from "@ctrkit/core";
import type { CiaContent } from "@ctrkit/cia";
import { buildNcch, formatTitleId, openNcch, patchNcch, splitTitleId, verifyNcch, type Ncch } from "@ctrkit/ncch";
import { withOrigin } from "../origin.ts";
import { checkContents } from "../rules/categories.ts";
import type { Container, Title } from "../title.ts";
import { refuseDamage } from "../verify/findings.ts";
import { checkInputs, makeNcchParts, type MakeNcchOptions, type NcchInputs } from "./make-ncch.ts";
import { releaseTitle, type Release } from "./release.ts";

/** What `makeTitle` builds from. */
export interface TitleInputs extends NcchInputs, Release {
  /** Packed as by `parseVersion`. The default has the remaster version of the settings as its major part. */
  version?: number;
  /** Finished NCCHs, such as a manual. Unless one has the index 0, that content is built from the other inputs. */
  contents?: readonly CiaContent[];
}

export interface MakeTitleOptions extends MakeNcchOptions {
  /** The format that it will be written as. The default is `cia`. */
  to?: Container;
  /** If a key for `encryption` is missing, warn and build it plain. By default that is an error. */
  plainWithoutKeys?: boolean;
}

/** Builds a title from settings, a program and assets: what makerom does, without files or a command line. */
export async function makeTitle(inputs: TitleInputs, options: MakeTitleOptions = {}): Promise<Title> {
  const { to = "cia", keys, onWarning } = options;
  checkInputs(inputs);
  const finished = (inputs.contents ?? []).toSorted((a, b) => a.index - b.index);
  const members = new Map<number, Ncch>();
  for (const { index, data } of finished) {
    if (members.has(index))
      throw new CtrkitError("invalid-input", `Two contents have the index ${index}. Give each its own.`);
    members.set(index, await openNcch(data, { keys }));
    refuseDamage(data, await verifyNcch(data, { keys, quick: true }), "build-again");
  }
  const built = members.has(0) ? undefined : await buildFirst(inputs, options);
  if (built) members.set(0, await openNcch(built, { keys }));
  const { titleId, programId } = members.get(0)!.header;
  if (to !== "cxi") for (const warning of checkContents(members, inputs.dlc)) onWarning?.(warning);
  const { category = "unknown" } = splitTitleId(titleId);
  if (to === "cci" && category !== "Application") {
    const message = `Title ${formatTitleId(titleId)} has the category ${category}, and a console starts only an application from a card.`;
    onWarning?.({ code: "card-category", message, fields: { category } });
  }

  const contents: CiaContent[] = built ? [{ index: 0, data: built }] : [];
  // A card gives its partitions their ids itself.
  const changes = to === "cia" ? { programId } : {};
  for (const content of finished) {
    const data = await within(content.data.name, () => patchNcch(members.get(content.index)!, changes, { keys }));
    contents.push({ ...content, data });
  }
  const lacksLogo = built && !inputs.logo && (inputs.settings.basicInfo?.logo ?? "None") !== "None";
  const made = contents.map((content) => withOrigin(content, { isMade: true, lacksLogo }));
  return releaseTitle({ contents: made, keys, version: inputs.version }, inputs, options);
}

async function buildFirst(inputs: NcchInputs, options: MakeTitleOptions): Promise<Source> {
  const { encryption, keys } = options;
  const { parts, signingKey } = await makeNcchParts(inputs, options);
  try {
    return await buildNcch(parts, { encryption, keys, signingKey });
  } catch (error) {
    // An unknown method has no key either.
    const lacksKey = error instanceof CtrkitError && ["missing-key", "unsupported"].includes(error.code);
    if (!options.plainWithoutKeys || !encryption || !lacksKey) throw error;
    const message = `The NCCH is not encrypted, which suits emulators and custom firmware. ${error.message}`;
    options.onWarning?.({ code: "not-encrypted", message, remedy: error.remedy, fields: error.fields });
    return buildNcch(parts, { signingKey });
  }
}
