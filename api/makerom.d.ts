// The public API of makerom. `pnpm update:api` writes this file.

export interface ContentInfo {
  readonly index: number;
  readonly size: number;
  readonly kind?: "cxi" | "cfa" | "srl";
  readonly header?: NcchHeader;
  readonly encryption?: NcchEncryption;
  readonly locked?: string;
  readonly exheader?: Exheader;
  readonly logo?: string;
  readonly titles?: Icon["titles"];
  readonly exefs?: readonly {
    readonly name: string;
    readonly size: number;
  }[];
  readonly romfs?: RomFsTotals;
}

export function convertImage(sink: Sink, source: Source, options?: ConvertOptions): Promise<void>;

export interface ConvertOptions extends VerifyOptions {
  to?: "cia" | "cci" | "cxi";
  encryption?: NcchEncryption | "keep";
  keepSignature?: boolean;
  fixHashes?: boolean;
  includeUpdates?: boolean;
  certificates?: Uint8Array;
  onWarning?: (message: string) => void;
}

export function describeImage(source: Source, options?: ImageOptions): Promise<ImageInfo>;

export function detectFormat(source: Source): Promise<ImageFormat | undefined>;

export type ImageFormat = "cia" | "cci" | "ncch" | "romfs" | "exefs";

export interface ImageInfo extends Pick<ContentInfo, "locked" | "exefs" | "romfs"> {
  readonly format: ImageFormat;
  readonly size: number;
  readonly name?: string;
  readonly description?: string;
  readonly publisher?: string;
  readonly titleId?: bigint;
  readonly version?: number;
  readonly saveDataSize?: number;
  readonly services?: readonly string[];
  readonly encrypted: boolean;
  readonly contents: readonly ContentInfo[];
  readonly cia?: {
    readonly encrypted: boolean;
    readonly chain: "retail" | "test" | "other";
    readonly certificates: readonly string[];
    readonly ticket: Ticket;
    readonly tmd: Tmd;
  };
  readonly card?: Card;
}

export interface ImageOptions {
  keys?: Keys;
}

export function listImage(source: Source, options?: ListOptions): Promise<Listing>;

export interface Listing {
  readonly files: FileEntry[];
  readonly folders: string[];
  readonly problems: CtrkitError[];
}

export interface ListOptions extends ImageOptions {
  patterns?: readonly string[];
}

export function makeNcch(inputs: NcchInputs, options?: MakeNcchOptions): Promise<Source>;

export interface MakeNcchOptions extends OpenElfOptions, TaskOptions {
  template?: string;
  exefsLogo?: boolean;
  encryption?: NcchEncryption;
  keys?: Keys;
  onWarning?: (message: string) => void;
}

export interface NcchInputs {
  settings: Settings;
  elf?: Source;
  code?: Source;
  exheader?: Source;
  icon?: Source;
  banner?: Source;
  logo?: Source;
  plain?: Source;
  romfs?: Source | Iterable<FileEntry>;
}

export function openTitle(source: Source, options?: ImageOptions): Promise<Title>;

export function readSettings(
  source: Source,
  options?: ImageOptions & {
    onWarning?: (message: string) => void;
  },
): Promise<Settings>;

export interface RomFsTotals {
  readonly files: number;
  readonly folders: number;
  readonly size: number;
}

export function templateSettings(name: string): Settings;

export interface Title {
  readonly format: "cia" | "cci" | "ncch";
  readonly contents: readonly CiaContent[];
  readonly cia?: Cia;
  readonly cci?: Cci;
  openContent(index?: number): Promise<Ncch>;
}

export function verdictOf(findings: readonly Finding[]): "intact" | "unchecked" | "damaged";

export function verifyImage(source: Source, options?: VerifyOptions): Promise<Finding[]>;
