import type { TaskOptions, WarningOptions } from "@ctrkit/core";
import type { TitleVersion } from "@ctrkit/cia";
import type { Keys } from "@ctrkit/crypto";
import type { NcchEncryption, OpenElfOptions } from "@ctrkit/ncch";
import type { Settings } from "@ctrkit/rsf";
import type { StoreOptions } from "./store.ts";

/** A finished NCCH that goes into a container. */
export interface ContentFile {
  readonly path: string;
  readonly index: number;
  /** Its id in a CIA. By default it is derived from its hash. */
  readonly id?: number;
}

/** One run of makerom. Each option is a flag of the command, and paths count from the current folder. */
export interface MakeromOptions extends OpenElfOptions, StoreOptions, TaskOptions, WarningOptions {
  /** `-f`. The default is `ncch`, or what `srl` or `convert` implies. */
  format?: "ncch" | "cia" | "cci";
  /** `-o`. The default is the name of the RSF, or of the first input, with the format's extension. */
  output?: string;
  /** `-rsf`. */
  rsf?: string;
  /** `-DNAME=VALUE`. */
  variables?: ReadonlyMap<string, string> | Readonly<Record<string, string>>;
  /** Settings in code, instead of an RSF or over it. */
  settings?: Settings;

  /** `-elf`. */
  elf?: string;
  /** `-icon`. */
  icon?: string;
  /** `-banner`. */
  banner?: string;
  /** `-logo`: a logo, or a CIA or CXI that has one. */
  logo?: string;
  /** `-exefslogo`. */
  exefsLogo?: boolean;
  /** `-desc`, such as `app:7`. */
  template?: string;
  /** `-code`. */
  code?: string;
  /** `-exheader`. */
  exheader?: string;
  /** `-plainrgn`. */
  plain?: string;
  /** `-romfs`: an image with or without its hash tree, or a folder. */
  romfs?: string;

  /** `-content`. Without one of index 0, that NCCH is built from the options above. */
  contents?: readonly ContentFile[];
  /** `-srl`. */
  srl?: string;
  /** `-ccitocia` or `-ciatocci`: the image whose contents go into the new container. */
  convert?: string;
  /** `-inclupd`. */
  includeUpdates?: boolean;

  /** `-ver`, packed as by `parseVersion`. */
  version?: number;
  /** `-major`, `-minor` and `-micro`, in place of that. The major part defaults to the exheader's remaster version. */
  versionParts?: Partial<TitleVersion>;
  /** `-dlc`. */
  dlc?: boolean;
  /** `-deviceid`. */
  deviceId?: number;
  /** `-esaccid`. */
  accountId?: number;

  /** `-devcci`. */
  developmentCard?: boolean;
  /** `-nomodtid`. */
  keepIds?: boolean;
  /** `-alignwr`. */
  packWritableRegion?: boolean;
  /** `-cverinfo`: the CIA or TMD of the update's CVer title. */
  systemVersion?: string;

  /** `-target`. The default is `test`. Without the keys, a build warns and is not encrypted. */
  target?: "test" | "development" | "production";
  /** The user's keys, or with `-keys` their file or folder. By default `findKeys` looks for them. */
  keys?: Keys | string;
  /** `-ncchseckey`, `-fixedkey` and `-seed`: how the NCCH is encrypted if the settings have `enableCrypt`. */
  encryption?: NcchEncryption;
  /** `-ckeyid`. */
  commonKeyIndex?: number;
  /** `-titlekey`: encrypts the CIA with it, whatever the settings say. */
  titleKey?: Uint8Array;
  /** The title key when only `enableCrypt` asks for one. It is all zeros by default; `-rand` passes random bytes. */
  defaultTitleKey?: Uint8Array;

  /** Further files that the output must not replace. */
  protect?: readonly string[];
  /** `--force`: replace any file at `output`. By default only the output of an earlier build is replaced. */
  overwrite?: boolean;
  /** `--strict`: fail on what would stop a console. */
  strict?: boolean;
}

/** What a run of makerom wrote. */
export interface MakeromResult {
  readonly output: string;
  readonly format: "cxi" | "cfa" | "cia" | "cci";
}
