export type { RsfCode } from "./codes.ts";
export { formatRsf } from "./format.ts";
export { mergeSettings } from "./merge.ts";
export { parseDesc, parseRsf, type ParseDescOptions, type ParseRsfOptions } from "./parse.ts";
export type { RsfPart } from "./parts.ts";
export { romFsFilter } from "./romfs-filter.ts";
export type {
  AccessControlInfo,
  AddressRange,
  BasicInfo,
  CardInfo,
  CommonHeaderKey,
  OptionSettings,
  RomFsSettings,
  Settings,
  SystemControlInfo,
  TitleInfo,
} from "./settings.ts";
export { validateSettings, type ValidateOptions } from "./validate.ts";
export { FILE_SYSTEM_ACCESS, IO_ACCESS } from "./names.ts";
export { LARGEST_RSF } from "./parse.ts";
export { scanNumber, type ScanOptions } from "./scan-number.ts";
