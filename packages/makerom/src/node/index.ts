export type { MakeromCode } from "../codes.ts";
export type { ConversionResult } from "@ctrkit/title/node";
export { convertFiles, type ConvertFilesOptions } from "./convert-files.ts";
export { extractImage, type ExtractOptions } from "./extract.ts";
export { makerom } from "./makerom.ts";
export type { ContentFile, MakeromOptions, MakeromResult } from "./options.ts";
export { packFile, type PackFileOptions } from "./pack.ts";
export { setup, storedChain, storedLogo, type StoredItem, type StoreOptions } from "./store.ts";
