import type { CtrkitError, Finding, Sink, Source, TaskOptions } from "@ctrkit/core";
import type { BuildCciOptions, Card, CciParts } from "@ctrkit/cci";
import type { OpenNcchOptions, VerifyOptions } from "@ctrkit/ncch";
import type { Z3dsKind } from "@ctrkit/z3ds";
import type { ImageFormat, ImageInfo } from "../info.ts";
import type { Lister } from "../list/lister.ts";
import type { CardLengthOptions } from "../rules/card-length.ts";
import type { Container, ImageOptions, Title, WarningOptions } from "../title.ts";

/** A row of the table: one kind of file. */
export interface Format {
  readonly format: ImageFormat;
  /** For a heading: `Card image`. */
  readonly label: string;
  /** For a sentence: `a card image`. */
  readonly noun: string;
  /** Whether a file is of this kind, by its bytes. */
  detect(source: Source): Promise<boolean>;
  readonly verify: (source: Source, options: VerifyOptions) => Promise<Finding[]>;
  /** Gives the title that it holds, or throws an error that says what it holds instead. */
  open(source: Source, options: ImageOptions): Promise<Title>;
  /** Only for a file that holds no title, since all titles are described and listed alike. */
  describe?(source: Source): Promise<Partial<ImageInfo>>;
  list?(source: Source, lister: Lister): Promise<void>;
}

/** A kind of file that can be written. */
export interface OutputFormat extends Format {
  /** What `to` calls it. */
  readonly name: Container | "3dsx";
  /** Without their dots. The first is the one that outputs get. */
  readonly extensions: readonly string[];
  /** The same, for the file as Azahar compresses it. */
  readonly compressedExtensions: readonly string[];
  readonly z3ds: Z3dsKind;
}

/** A kind of file that holds a title. */
export interface TitleContainer extends OutputFormat {
  readonly name: Container;
  /** Why a title cannot be written as this, if that is so. */
  misfit(title: Title, options: LayoutOptions): Promise<CtrkitError | undefined>;
  /** Lays out a title whose contents are fitted already. */
  layOut(title: Title, options: LayoutOptions, checker: Checker | undefined): Promise<Layout>;
}

/** An output that is ready to be written. */
export interface Layout {
  /** It checks the title on the way, if that is asked for, and does not commit the sink. */
  write(sink: Sink): Promise<void>;
  /** With the check that is still to be done, which can share the reads of whoever takes the image. */
  build(): Promise<{ image: Source; check?: (image: Source, task?: TaskOptions) => Promise<void> }>;
}

/** Throws if the findings show damage that a title cannot do with. */
export type Checker = (findings: readonly Finding[]) => void;

/** What a CIA has beside its title. */
export interface CiaOptions {
  /** Encrypt the contents with this key of 16 bytes. */
  titleKey?: Uint8Array;
  /** Which common key the title key is stored under. */
  commonKeyIndex?: number;
  /** The console that the ticket is bound to. */
  deviceId?: number;
  /** The eShop account that the ticket is bound to. */
  accountId?: number;
}

/** The card that a title is written for. One that came from a card image keeps that card. */
export interface CardOptions
  extends
    Card,
    Pick<CciParts, "systemVersion">,
    Pick<BuildCciOptions, "keepIds" | "padded" | "cardKey" | "anyCategory" | "dropBroken"> {}

/** What a container needs to know beside the title. */
export interface LayoutOptions extends CardLengthOptions, OpenNcchOptions, TaskOptions, WarningOptions {
  /**
   * Signatures stay by default where a title is only decrypted or compressed in its own format. `true` keeps them in any
   * format, and leaves a CIA's ticket, certificate chain and SD flag too, as GodMode9 does. `false` signs anew.
   */
  keepSignature?: boolean;
  /** The certificate chain for a CIA. One that has the retail chain keeps that. */
  certificates?: Uint8Array;
  /** For a CIA: its encryption and its ticket. */
  cia?: CiaOptions;
  card?: CardOptions;
}
