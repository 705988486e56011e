// The public API of @ctrkit/pksm-script. `pnpm update:api` writes this file.

export type ApiVersion = "current" | "2019";

export interface AppliedRecord {
  readonly fileOffset: number;
  readonly before: Uint8Array;
  readonly after: Uint8Array;
}

export function applyPatch(save: Save, records: readonly PatchRecord[], _?: ApplyPatchOptions): AppliedRecord[];

export interface ApplyPatchOptions {
  onWarning?: (message: string) => void;
}

export function buildPatch(records: Iterable<PatchRecord>): Source;

export function checkScript(source: string | Uint8Array, options?: CheckScriptOptions): Diagnostic[];

export interface CheckScriptOptions extends Omit<SourceOptions, "headers"> {
  api?: ApiVersion;
}

export function compileRecord(words: RecordArguments, options?: CompileRecordOptions): Promise<PatchRecord>;

export interface CompileRecordOptions {
  openFile?: (path: string) => Source | Promise<Source>;
}

export function decompileRecord(_: PatchRecord): RecordArguments;

export function diffSaves(saves: readonly Save[]): SaveDifference[];

export function findOverlaps(records: readonly PatchRecord[]): Overlap[];

export interface Network {
  readonly address: string;
  receive(protocol: "tcp" | "udp", size: number): Uint8Array | undefined;
  send(address: string, port: number, data: Uint8Array): boolean;
  fetch(url: string):
    | {
        readonly status: number;
        readonly body: Uint8Array;
      }
    | undefined;
}

export function openPatch(source: Source): Promise<Patch>;

export interface Overlap {
  readonly records: readonly [earlier: number, later: number];
  readonly offset: number;
  readonly length: number;
}

export function parsePatchList(list: string | Uint8Array, name: string): PatchListEntry[];

export interface Patch {
  records(): AsyncGenerator<PatchRecord, void>;
}

export function patchBetween(first: Save, last: Save, _?: PatchBetweenOptions): PatchRecord[];

export interface PatchBetweenOptions {
  onWarning?: (message: string) => void;
}

export interface PatchListEntry {
  readonly line: number;
  readonly path: string;
  readonly records: readonly RecordArguments[];
}

export interface PatchRecord {
  readonly offset: number;
  readonly payload: Uint8Array;
  readonly repeat: number;
}

export type RecordArguments = readonly [offset: string, length: string, payload: string, repeat: string];

export function runScript(source: string | Uint8Array, options?: RunScriptOptions): RunResult;

export interface RunScriptOptions extends CheckScriptOptions, Omit<RunOptions, "headers" | "argv" | "files"> {
  save?: Save;
  args?: readonly string[];
  prompts?: Prompts;
  sd?: Drive;
  network?: Network;
  directory?: string;
  savePath?: string;
  onWarning?: (message: string) => void;
}

export interface SaveDifference {
  readonly offset: number;
  readonly values: readonly Uint8Array[];
}

export function writePatch(sink: Sink, records: Iterable<PatchRecord> | AsyncIterable<PatchRecord>): Promise<void>;
