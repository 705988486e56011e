import type { ProgramLayout } from "@ctrkit/3dsx";
import type { Warning } from "@ctrkit/core";
import type { Card } from "@ctrkit/cci";
import type { Ticket, Tmd } from "@ctrkit/cia";
import type { Exheader, NcchEncryption, NcchHeader } from "@ctrkit/ncch";
import type { SaveFormat } from "@ctrkit/savedata";
import type { Icon } from "@ctrkit/smdh";

/** The kinds of file that the jobs read. Later releases may add more. */
export type ImageFormat = "cia" | "cci" | "ncch" | "romfs" | "exefs" | "3dsx" | "save" | "diff";

/** How much a RomFS holds. */
export interface RomFsTotals {
  readonly files: number;
  /** The number of folders below the root. */
  readonly folders: number;
  /** The bytes of all files. */
  readonly size: number;
}

/** What is known of one content. What it does not have, or what a missing key hides, is left out. */
export interface ContentInfo {
  /** Its place in the title. */
  readonly index: number;
  readonly size: number;
  readonly kind?: "cxi" | "cfa" | "srl";
  /** Its ids and codes. */
  readonly header?: NcchHeader;
  /** How the NCCH itself is encrypted. */
  readonly encryption?: NcchEncryption;
  /** Which key is missing. */
  readonly locked?: string;
  /** How its program is loaded, and what it may use. */
  readonly exheader?: Exheader;
  /** The name that an RSF gives its logo, or `custom-` and the start of the logo's hash. */
  readonly logo?: string;
  /** The titles of its icon, by language. */
  readonly titles?: Icon["titles"];
  /** The files of its ExeFS, with their stored sizes. */
  readonly exefs?: readonly { readonly name: string; readonly size: number }[];
  readonly romfs?: RomFsTotals;
}

/** What is known of an image. The fields at the top are those of its first content, for convenience. */
export interface ImageInfo extends Pick<ContentInfo, "locked" | "exefs" | "romfs"> {
  readonly format: ImageFormat;
  readonly size: number;
  /** The size of the file, if Azahar's format compresses it. `size` is then that of the original. */
  readonly compressedSize?: number;
  /** From the icon, in English if it has that. */
  readonly name?: string;
  /** From the icon. */
  readonly description?: string;
  /** From the icon. */
  readonly publisher?: string;
  readonly titleId?: bigint;
  /** The version of a CIA or a card, or else the exheader's remaster version as a major part. See `formatVersion`. */
  readonly version?: number;
  /** The bytes of save data. */
  readonly saveDataSize?: number;
  /** The services that its program may use. */
  readonly services?: readonly string[];
  /** Whether any of it is encrypted. */
  readonly encrypted: boolean;
  /** Each content that is present. */
  readonly contents: readonly ContentInfo[];
  /** The parts of a CIA around its contents. `encrypted` is about the title key. */
  readonly cia?: {
    readonly encrypted: boolean;
    readonly chain: "retail" | "test" | "other";
    readonly certificates: readonly string[];
    readonly ticket: Ticket;
    readonly tmd: Tmd;
  };
  /** How much a save holds, and its limits. */
  readonly save?: RomFsTotals & SaveFormat;
  /** The id and the size of the one file in a DIFF. */
  readonly diff?: { readonly uniqueId: bigint; readonly size: number };
  readonly card?: Card;
  /** Where the segments of a 3DSX go, and the titles of its icon by language. */
  readonly program?: ProgramLayout & Pick<ContentInfo, "titles">;
  /** What could not be read and is not needed, such as a wiped update partition. */
  readonly warnings?: readonly Warning[];
}
