import type { Source, WarningOptions } from "@ctrkit/core";
import type { OpenNcchOptions } from "@ctrkit/ncch";
import type { Card } from "./card.ts";

export interface CciContent {
  /** 0 for the program, 1 for the manual, 2 for the Download Play child, 6 and 7 for system updates. */
  readonly index: number;
  /** An NCCH. */
  readonly data: Source;
}

/** What a card image is made of. */
export interface CciParts {
  /** In any order. Of two with one index the later wins. Index 0 must be an application's CXI. */
  readonly contents: readonly CciContent[];
  readonly card?: Card;
  /** The bytes of save data. The default is the exheader's. */
  readonly saveDataSize?: number;
  /** The title's version, packed as in a TMD. The default is 0, which stands for none. */
  readonly version?: number;
  /** The CVer title inside the update partition, which tells a console whether that update is newer than its own system. */
  readonly systemVersion?: { readonly titleId: bigint; readonly version: number };
  /**
   * The card image that this one is a change of. Only `contents` and `version` are laid over it. All else stays, byte for
   * byte: its headers, a Card2's save, the padding, and a broken update partition. Partitions move only if a size changes.
   */
  readonly original?: Source;
  /**
   * The start of a card image, 0x1200 bytes or more, when the rest is not at hand. It stays as it is, signature included,
   * but for the places and sizes of the `contents` and its copy of the program's header.
   */
  readonly header?: Source;
}

/** The keys open encrypted partitions, and seal the initial data. */
export interface BuildCciOptions extends OpenNcchOptions {
  /** Leave the ids of the partitions as they are. By default those after the first get the ids that cards use. */
  keepIds?: boolean;
  /** Fill the image up to the card's capacity. */
  padded?: boolean;
  /** The key of the card's bus, sealed with a nonce of zeros. By default both are derived from the content. */
  cardKey?: Uint8Array;
  /** Take a title that is no application. By default it is refused, since no console would start it from a card. */
  anyCategory?: boolean;
  /** With an `original`: leave its signature and its copy of the program's header, as GodMode9 does. */
  keepSignature?: boolean;
  /** With an `original`: take a broken update partition out of its table. */
  dropBroken?: boolean;
  /** Called for a setting that is not followed. */
  onWarning?: WarningOptions["onWarning"];
}
