import { readAll, within, writeSource, type Sink } from "@ctrkit/core";
import { fileSource } from "@ctrkit/core/node";
import { buildCci } from "@ctrkit/cci";
import {
  decodeTmd,
  isCia,
  makeVersion,
  openCia,
  readTitleFields,
  splitVersion,
  testCertificates,
  writeCia,
  type CiaContent,
  type Tmd,
} from "@ctrkit/cia";
import type { Keys } from "@ctrkit/crypto";
import { splitTitleId } from "@ctrkit/ncch";
import type { Settings } from "@ctrkit/rsf";
import type { MakeromOptions } from "./options.ts";

const LARGEST_TMD = 4 * 2 ** 20;
const DEVELOPMENT_CRYPTO = 3;

/** What both containers are written from. */
export interface ContainerJob {
  readonly options: MakeromOptions;
  readonly settings: Settings;
  readonly keys: Keys;
  /** In the order of their indexes. */
  readonly contents: readonly CiaContent[];
  /** The program's exheader cannot be decrypted, so the settings have to stand in for it. */
  readonly hiddenExheader: boolean;
}

export async function writeCiaFile(
  sink: Sink,
  job: ContainerJob,
  chain: Uint8Array | undefined,
  titleKey: Uint8Array | undefined,
): Promise<void> {
  const { options, settings, keys, contents } = job;
  const { version: asked = {}, dlc = false, deviceId, accountId, commonKeyIndex } = options;
  const fields = await readTitleFields(contents[0]!.data, { keys });
  if (dlc !== (splitTitleId(fields.titleId).category === "AddOnContents")) {
    options.onWarning?.(
      dlc
        ? "-dlc is for titles of the category AddOnContents."
        : "This is DLC. Add -dlc, or all its contents are required at once.",
    );
  }
  const version = makeVersion({ ...asked, major: asked.major ?? splitVersion(fields.version).major });
  await writeCia(
    sink,
    {
      contents: contents.map((content) => ({ ...content, optional: dlc && content.index > 0 })),
      certificates: chain ?? testCertificates({ development: options.target === "development" }),
      saveDataSize: job.hiddenExheader ? settings.systemControlInfo?.saveDataSize : undefined,
      version,
      deviceId,
      accountId,
      commonKeyIndex,
    },
    { ...options, keys, titleKey },
  );
}

function readSystemVersion(path: string): Promise<Tmd> {
  return within(path, async () => {
    const source = await fileSource(path);
    return (await isCia(source)) ? (await openCia(source)).tmd : decodeTmd(await readAll(source, LARGEST_TMD));
  });
}

export async function writeCciFile(sink: Sink, { options, settings, keys, contents }: ContainerJob): Promise<void> {
  const { cardInfo = {} } = settings;
  const { target, onWarning } = options;
  const cryptoType = cardInfo.cryptoType ?? (target === "development" ? DEVELOPMENT_CRYPTO : 0);
  if (target && target !== "test" && (cryptoType === DEVELOPMENT_CRYPTO) !== (target === "development")) {
    onWarning?.(
      `CryptoType ${cryptoType} does not suit the ${target} target: 3 is for development cards, and only for those.`,
    );
  }
  if (options.systemVersion !== undefined && !contents.some(({ index }) => index === 7)) {
    onWarning?.("-cverinfo describes the update partition, and there is none. Add it with -content FILE:7.");
  }
  const image = await buildCci(
    {
      contents,
      card: {
        ...cardInfo,
        cryptoType,
        writableAddress: cardInfo.writableAddress ?? (options.packWritableRegion ? "packed" : undefined),
      },
      saveDataSize: settings.systemControlInfo?.saveDataSize,
      systemVersion: options.systemVersion === undefined ? undefined : await readSystemVersion(options.systemVersion),
    },
    {
      keys,
      keepIds: options.keepIds,
      padded: settings.option?.mediaFootPadding,
      cardKey: options.developmentCard ? (keys.aes.get("devCardTitleKey") ?? new Uint8Array(16)) : undefined,
      onWarning,
    },
  );
  await writeSource(sink, image, options);
}
