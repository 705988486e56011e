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
