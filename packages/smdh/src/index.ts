export type { SmdhCode } from "./codes.ts";
export { decodeIcon, iconPicture, type Icon, type IconImage } from "./icon.ts";
export {
  ICON_FLAGS,
  ICON_LANGUAGES,
  ICON_PIXELS,
  ICON_REGIONS,
  ICON_SIZE,
  type IconLanguage,
  type IconSettings,
  type IconTitle,
  type RatingBody,
} from "./layout.ts";
export { makeIcon, patchIcon, type IconChanges } from "./patch.ts";
export { iconWarnings } from "./warnings.ts";
