import { CtrkitError, hasMagic, readBytes, type Bytes, type Source } from "@ctrkit/core";
import { warningsWithin } from "@ctrkit/core/utils";
import { readPicture, type Picture } from "@ctrkit/media";
import {
  decodeIcon,
  ICON_FLAGS,
  ICON_LANGUAGES,
  ICON_PIXELS,
  ICON_REGIONS,
  ICON_SIZE,
  iconPicture,
  iconWarnings,
  makeIcon,
  patchIcon,
  type IconChanges,
  type IconTitle,
} from "@ctrkit/smdh";
import { uniqueIdFor } from "../rules/unique-id.ts";
import type { WarningOptions } from "../title.ts";
import { plainIcon } from "./draw.ts";
import type { PackInputs, Program } from "./inputs.ts";

const UNKNOWN_AUTHOR = "Unknown author";

export interface PackedIcon {
  readonly icon: Bytes;
  /** Before any cut. */
  readonly name: string;
  /** What a banner can be drawn from. */
  readonly picture: Picture;
}

function fileTitle({ name = "" }: Source): string {
  const title = name.replace(/^.*[\\/]/s, "").replace(/(?<=.)\.[^.]*$/s, "");
  if (title) return title.normalize("NFC");
  throw new CtrkitError("invalid-input", "The program has no name. Give it a title.", { remedy: "add-title" });
}

/** The finished SMDH to start from, if there is one: the given icon, or else the 3DSX's. */
async function finishedIcon(
  { icon }: PackInputs,
  program: Program,
  options: WarningOptions,
): Promise<Bytes | undefined> {
  const source = icon && (await hasMagic(icon, "SMDH")) ? icon : program.icon;
  if (!source) return undefined;
  const warn = warningsWithin(source.name, options.onWarning);
  if (source === program.icon && (source.size < ICON_SIZE || !(await hasMagic(source, "SMDH")))) {
    warn({ code: "not-an-icon", message: "Its icon is no SMDH, and is left out." });
    return undefined;
  }
  const data = await readBytes(source, 0, ICON_SIZE, "An SMDH");
  const { flags, regions } = decodeIcon(data);
  // The Homebrew Launcher reads neither field, and smdhtool left both at 0 until 2016. Other flags were chosen.
  if (iconWarnings(data).length === 0 || (source === icon && flags !== 0)) return data;
  warn({
    code: "icon-made-visible",
    message: "The HOME Menu would have shown its icon blank, so it was made visible.",
  });
  const settings = { flags: flags | ICON_FLAGS.visible, regions: regions || ICON_REGIONS.regionFree };
  return patchIcon(data, { settings });
}

/** The icon of a packed title. Of a finished SMDH, only what the inputs name is changed, and names that it lacks. */
export async function packIcon(inputs: PackInputs, program: Program, options: WarningOptions): Promise<PackedIcon> {
  const finished = await finishedIcon(inputs, program, options);
  const own = finished && decodeIcon(finished);
  const named = [own?.titles.en, ...Object.values(own?.titles ?? {})].find((texts) => texts?.name);
  const name = inputs.name || named?.name || fileTitle(inputs.program);
  const given = { name: inputs.name || undefined, description: inputs.description, publisher: inputs.publisher };
  const all: IconTitle = {
    name,
    description: given.description ?? named?.description ?? name,
    publisher: given.publisher ?? named?.publisher ?? UNKNOWN_AUTHOR,
  };

  const isPicture = inputs.icon && !(await hasMagic(inputs.icon, "SMDH"));
  const fit = { width: ICON_PIXELS, height: ICON_PIXELS };
  const drawn = isPicture ? await readPicture(inputs.icon!, { ...options, fit }) : undefined;
  if (!finished || !own) {
    const picture = drawn ?? plainIcon(uniqueIdFor(name));
    return { icon: makeIcon({ title: all, picture }, options), name, picture };
  }
  // Each warning about a text is given once, by the second call.
  const unnamed = ICON_LANGUAGES.filter((language) => !own.titles[language]?.name);
  const titles: IconChanges["titles"] = Object.fromEntries(unnamed.map((language) => [language, all]));
  const icon = patchIcon(patchIcon(finished, { titles }), { title: given, picture: drawn }, options);
  return { icon, name, picture: drawn ?? iconPicture(own.large) };
}
