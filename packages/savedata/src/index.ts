export type { SaveDataCode } from "./codes.ts";
export { isDiff, isSave, openDiff, type Diff } from "./container.ts";
export type { OpenSaveOptions } from "./damage.ts";
export { openExtdata, openSave, type SaveData, type SaveFormat } from "./open.ts";
export { verifyDiff, verifyExtdata, verifySave } from "./verify.ts";
