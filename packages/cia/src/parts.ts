import type { Source } from "@ctrkit/core";
import type { Meta } from "./meta.ts";
import type { ContentRecord } from "./tmd.ts";

/** One content of a CIA: an NCCH, or the SRL of a DSi title. */
export interface CiaContent {
  /** Its place in the title, from 0 to 65,535. */
  readonly index: number;
  /** Its bytes, without the title key. */
  readonly data: Source;
  /** The name of its file once it is installed. By default it is derived from the content's hash. */
  readonly id?: number;
  /** Whether the title works without it, as with the items of DLC. */
  readonly optional?: boolean;
}

/** What a CIA is made of. Only `contents` is needed: the title's fields default to what content 0 says. */
export interface CiaParts {
  /** In any order. Of two with one index the later wins, and takes what it leaves out from the earlier.
   * So `[...cia.parts.contents, replacement]` patches a CIA. */
  readonly contents: readonly CiaContent[];
  /** Contents that the TMD lists and the CIA does not hold. */
  readonly absentContents?: readonly ContentRecord[];
  readonly titleId?: bigint;
  /** See `makeVersion`. The default has the exheader's remaster version as its major part. */
  readonly version?: number;
  readonly saveDataSize?: number;
  /** The default comes from the exheader and the icon. Without an icon there is no meta block. */
  readonly meta?: Meta;
  /** The certificate chain. The default is `testCertificates()`; a console may need the one of a real CIA. */
  readonly certificates?: Uint8Array;
  /** The console that the ticket is bound to. */
  readonly deviceId?: number;
  /** The eShop account that the ticket is bound to. */
  readonly accountId?: number;
  /** Which common key the title key is stored under. */
  readonly commonKeyIndex?: number;
  /**
   * The CIA that this one is a change of. Whatever the other parts do not change stays as it is there, byte for byte: the
   * ticket, the TMD's other fields, the meta block and the padding.
   */
  readonly original?: Source;
}
