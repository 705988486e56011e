export type { SdCode } from "../codes.ts";
export {
  exportBackup,
  exportBackups,
  type ExportBackupOptions,
  type ExportBackupsOptions,
  type ExportedBackup,
  type FailedExport,
} from "./export-backup.ts";
export type { ImportBackupOptions, ImportedBackup } from "./import-backup.ts";
export { importBackup, importBackups, type FailedBackup } from "./import-backups.ts";
export { importCard, type ImportCardOptions, type ImportedItem } from "./import-card.ts";
export {
  installFiles,
  installTitle,
  type InstalledFile,
  type InstallFilesOptions,
  type InstallOptions,
} from "./install.ts";
export { listInstalled } from "./installed.ts";
export type { Placed } from "./put.ts";
export { readCard, refuseOnCard, type MountedCard, type ReadCardOptions } from "./read-card.ts";
export { findUserFolder, type Host, type UserFolder, type UserFolderOptions } from "./user-folder.ts";
