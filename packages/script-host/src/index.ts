export { answerPrompts, parseAnswers, type AnswerPrompts, type AnswerPromptsOptions } from "./answers.ts";
export type { ScriptHostCode } from "./codes.ts";
export type { Drive, DriveEntry, PendingFile } from "./drive.ts";
export { dryRunDrive, formatChange, type DriveChange, type DryRunDrive } from "./dry-run.ts";
export { memoryDrive } from "./memory.ts";
export type { MemoryOptions, Scratch } from "./pages.ts";
export { foldName, splitPath } from "./path.ts";
export type { MenuOptions, NumberOptions, Prompts, TextOptions } from "./prompts.ts";
export type { Answer } from "./questions.ts";
