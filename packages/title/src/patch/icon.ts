import { CtrkitError, hasMagic, readAll, within, type Source } from "@ctrkit/core";
import { readPicture, type Picture } from "@ctrkit/media";
import { decodeIcon, ICON_PIXELS, iconPicture, patchIcon } from "@ctrkit/smdh";
import { compareFields, type FieldChange } from "../rules/field-changes.ts";
import type { WarningOptions } from "../title.ts";
import type { Draft } from "./draft.ts";
import { nameIn } from "../list/assets.ts";

export async function pictureOf(source: Source, options: WarningOptions): Promise<Picture> {
  if (!(await hasMagic(source, "SMDH")))
    return readPicture(source, { ...options, fit: { width: ICON_PIXELS, height: ICON_PIXELS } });
  return within(source.name, async () => iconPicture(decodeIcon(await readAll(source, 2 ** 20)).large));
}

/** Gives the icon another name or picture, after the mods have had their turn. */
export async function changeIcon(
  draft: Draft,
  { name, icon, onWarning }: WarningOptions & { name?: string; icon?: Source },
): Promise<FieldChange[]> {
  if (name?.trim() === "") throw new CtrkitError("invalid-input", "The new name is empty. Give one.");
  const before = await draft.asset("icon");
  if (!before)
    throw new CtrkitError(
      "not-found",
      `${draft.ncch.source.name ?? "The title"}: it has no icon, which holds the name and the picture.`,
    );
  const picture = icon && (await pictureOf(icon, { onWarning }));
  // The HOME Menu shows the long name, and System Settings the short one.
  const after = patchIcon(before, { title: { name, description: name }, picture }, { onWarning });
  draft.assets.set("icon", after);

  return [
    ...compareFields("name", nameIn(decodeIcon(before)), nameIn(decodeIcon(after))),
    ...(icon ? [{ field: "icon", after: icon.name ?? "a new picture" }] : []),
  ];
}
