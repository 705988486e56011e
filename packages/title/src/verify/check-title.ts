import { bannerWarnings, LARGEST_BANNER } from "@ctrkit/banner";
import { hasMagic, readBytes, type Warning } from "@ctrkit/core";
import { openExeFs } from "@ctrkit/exefs";
import { readExheader, readLogo, splitTitleId, type Ncch } from "@ctrkit/ncch";
import { ICON_SIZE, iconWarnings } from "@ctrkit/smdh";
import {
  checkTitleArgument,
  isDsiTitle,
  openContent,
  type Container,
  type ImageOptions,
  type Title,
} from "../title.ts";
import { installsToSd, needsLogo } from "../rules/categories.ts";
import { DEFAULT_UNIQUE_ID } from "../settings/header-fields.ts";
import { exheaderWarnings } from "../settings/index.ts";
import { logoName, looksLikeLogo } from "../rules/known-data.ts";

export interface CheckTitleOptions extends ImageOptions {
  /** The container that it is in or will go into. The default is `cia`. */
  to?: Container;
}

const ASSETS = [
  { name: "icon", magic: "SMDH", what: "an icon", code: "not-an-icon", most: ICON_SIZE, check: iconWarnings },
  {
    name: "banner",
    magic: "CBMD",
    what: "a banner",
    code: "not-a-banner",
    most: LARGEST_BANNER,
    check: bannerWarnings,
  },
] as const;

/** The mistakes in a title's first content that build cleanly and fail on a console. No hash is checked. */
export async function checkTitle(title: Title, { to = "cia", keys }: CheckTitleOptions = {}): Promise<Warning[]> {
  checkTitleArgument(title);
  if (isDsiTitle(title)) return [];
  const ncch = await openContent(title, { keys });
  if (ncch.locked) return [];
  return [...(await assetWarnings(ncch)), ...(await programWarnings(ncch, to)), ...(await logoWarnings(ncch))];
}

/** Updates, DLC and system titles have icons too, but the HOME Menu does not show those. */
function isApplication({ kind, header }: Ncch): boolean {
  return kind === "cxi" && splitTitleId(header.titleId).category === "Application";
}

async function assetWarnings(ncch: Ncch): Promise<Warning[]> {
  const exefs = ncch.parts.exefs && (await openExeFs(ncch.parts.exefs, { keepDamaged: true }));
  const warnings: Warning[] = [];
  for (const { name, magic, what, code, most, check } of ASSETS) {
    if (!exefs?.has(name)) continue;
    const file = exefs.file(name);
    if (!(await hasMagic(file, magic))) {
      const message = `The ExeFS file "${name}" is not ${what} (${magic}), so a console cannot show it.`;
      warnings.push({ code, message, remedy: "make-asset", fields: { file: name } });
    } else if (isApplication(ncch)) {
      const found = check(await readBytes(file, 0, Math.min(file.size, most)));
      warnings.push(...found.map((warning) => ({ ...warning, fields: { ...warning.fields, file: name } })));
    }
  }
  return warnings;
}

async function programWarnings(ncch: Ncch, to: Container): Promise<Warning[]> {
  const exheader = await readExheader(ncch);
  if (!exheader) return [];
  const warnings = exheaderWarnings(exheader);
  if (to === "cia" && installsToSd(ncch) && !exheader.sdApplication) {
    const message = "The exheader lacks the SD flag, so a console will not start the installed title.";
    warnings.push({ code: "no-sd-flag", message, remedy: "set-sd-flag" });
  }
  if (isApplication(ncch) && splitTitleId(ncch.header.titleId).uniqueId === DEFAULT_UNIQUE_ID) {
    const message =
      "The UniqueId is 0xFF3FF, a default that many programs share. Installing one of them replaces the other.";
    warnings.push({ code: "default-unique-id", message, remedy: "set-unique-id" });
  }
  return warnings;
}

async function logoWarnings(ncch: Ncch): Promise<Warning[]> {
  if (!needsLogo(ncch)) return [];
  const logo = await readLogo(ncch);
  if (!logo)
    return [{ code: "no-logo", message: "The title has no logo, so a console will not start it.", remedy: "add-logo" }];
  if (!looksLikeLogo(logo)) {
    const message = "The logo is not 0x2000 bytes of LZ11, so a console will not start the title. Take one from a CIA.";
    return [{ code: "not-a-logo", message }];
  }
  return logoName(logo) === "HomebrewLegacy"
    ? [{ code: "legacy-logo", message: "The HomebrewLegacy logo crashes Chinese consoles. Use the Homebrew logo." }]
    : [];
}
