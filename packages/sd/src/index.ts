export { checkpointFolderName, type BackupKind } from "./backup/checkpoint.ts";
export { findBackup, type Backup, type FindBackupOptions } from "./backup/find.ts";
export {
  listCard,
  openCardExtdata,
  openCardSave,
  type CardItem,
  type CardItemKind,
  type ListCardOptions,
} from "./card/items.ts";
export { openCard, type CardFolder, type OpenCardOptions, type SdCard } from "./card/open.ts";
export { KEYS_SCRIPT } from "./card/script.ts";
export { openCardTitle, writeCardCia, type InstalledTitle, type WriteCardCiaOptions } from "./card/title.ts";
export type { SdCode } from "./codes.ts";
