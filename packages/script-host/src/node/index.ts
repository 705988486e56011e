export { folderDrive } from "./folder-drive.ts";
export { openPrompts } from "./open-prompts.ts";
export { fileScratch } from "./scratch.ts";
export { readStandardInput } from "./standard-input.ts";
export { terminalPrompts, type TerminalOptions } from "./terminal.ts";
