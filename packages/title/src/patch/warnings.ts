import { counted, type Warning } from "@ctrkit/core";
import { splitTitleId } from "@ctrkit/ncch";
import type { Workbench } from "./workbench.ts";

/** What may keep a mod from working, and cannot be told from this title and the mod alone. */
export function patchWarnings({ changes, titleId, unchecked }: Workbench, uniqueId: number | undefined): Warning[] {
  const { category } = splitTitleId(titleId);
  const warnings: Warning[] = [];

  const patches = [...unchecked];
  if (patches.length > 0) {
    const subject =
      patches.length === 1 ? patches[0] : `${patches[0]} and ${counted(patches.length - 1, "other patch file")}`;
    warnings.push({
      code: "ips-unchecked",
      message: `${subject}: such a patch has no checksum, so it cannot show a wrong revision. If the game crashes, check which region and version the mod is for.`,
      fields: { patches },
    });
  }
  if (
    category === "Application" &&
    uniqueId === undefined &&
    changes.some(({ path }) => /^\d+\/(?:exefs\/code|exheader)\.bin$/.test(path))
  ) {
    warnings.push({
      code: "update-hides-code",
      message:
        "An installed update of this game brings its own code, and hides the code that is baked in here. If the mod is for an update, bake it into that update; if not, remove the update.",
    });
  }
  const added = changes.filter(({ action }) => action === "added").length;
  if (category === "Patch" && added > 0) {
    warnings.push({
      code: "not-in-update",
      message: `This update's RomFS lacked ${counted(added, "file")} of the mod, which the game may read from its own RomFS. Bake the mod's romfs folder into the game too.`,
      fields: { added },
    });
  }
  if (category !== "Patch" && added > 0 && added === changes.length) {
    warnings.push({
      code: "only-adds",
      message: `The mod replaces none of the game's files, and only adds ${counted(added, "file")}. If nothing changes in the game, the mod is for an update or another region, or its folders lie one too deep.`,
      fields: { added },
    });
  }
  return warnings;
}
