import { makeVersion, readTitleFields, splitVersion, type TitleVersion } from "@ctrkit/cia";
import { unlessLocked } from "@ctrkit/crypto";
import { isNcch, openNcch, readExheader, splitTitleId } from "@ctrkit/ncch";
import type { Settings } from "@ctrkit/rsf";
import type { Container, ImageOptions, Title, WarningOptions } from "../title.ts";

/** What a container says of a title, beyond its contents. */
export interface Release {
  /** What an RSF would say. */
  settings: Settings;
  /** For makerom's flags, which set a CIA's version part by part. The major one defaults to the title's own. */
  versionParts?: Partial<TitleVersion>;
  /** Whether it is DLC, whose contents after the first are optional. */
  dlc?: boolean;
}

/** A title with the version, the save size and the optional contents that a build asks for. */
export async function releaseTitle(
  title: Title,
  { settings, versionParts: asked = {}, dlc = false }: Release,
  { to = "cia", keys = title.keys, onWarning }: ImageOptions & WarningOptions & { to?: Container } = {},
): Promise<Title> {
  const saveDataSize = settings.systemControlInfo?.saveDataSize ?? title.saveDataSize;
  if (to !== "cia") return { ...title, saveDataSize };

  const first = title.contents[0]!.data;
  const fields = await readTitleFields(first, { keys });
  if (dlc && splitTitleId(fields.titleId).category !== "AddOnContents") {
    const message = "Only titles of the category AddOnContents have optional contents.";
    onWarning?.({ code: "not-dlc", message, remedy: "unmark-dlc" });
  } else if (!dlc && !title.cia && splitTitleId(fields.titleId).category === "AddOnContents") {
    const message = "This is DLC, and all its contents are required at once.";
    onWarning?.({ code: "unmarked-dlc", message, remedy: "mark-dlc" });
  }

  const ncch = (await isNcch(first)) ? await openNcch(first, { keys }) : undefined;
  const isHidden = ncch?.kind === "cxi" && (await unlessLocked(readExheader(ncch))) === undefined;
  if (isHidden) {
    const message = `The CIA gets no icon, version or save size from its program. ${ncch.locked?.message}`;
    onWarning?.({ code: "hidden-exheader", message, remedy: ncch.locked?.remedy, fields: ncch.locked?.fields });
  }
  const own = title.version ?? fields.version;
  const isAsked = Object.values(asked).some((part) => part !== undefined);
  return {
    ...title,
    contents: title.contents.map((content) => (dlc ? { ...content, optional: content.index > 0 } : content)),
    version: isAsked ? makeVersion({ ...asked, major: asked.major ?? splitVersion(own).major }) : own,
    // The settings count only for an exheader that cannot be read.
    saveDataSize: isHidden ? saveDataSize : title.saveDataSize,
  };
}
