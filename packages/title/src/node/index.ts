export { findInputs, openInput, type TitleOnDisk, type TitlesOnDisk } from "./inputs.ts";
export { convertFiles, type ConversionResult, type ConvertFilesOptions } from "./convert-files.ts";
export { readMod, writeMod } from "./mods.ts";
