import { counted, formatSize } from "@ctrkit/core";
import { formatTitleId, splitTitleId } from "@ctrkit/ncch";
import { formatVersion, type ImageInfo } from "@ctrkit/title";
import type { VNode } from "preact";

const CHAIN_NAMES = { retail: "Retail", test: "ctrkit's own, for emulators", other: "Not the retail one" };
const MOST_CONTENTS_SHOWN = 8;

type Table = Record<string, string | undefined | false>;

function encryptionOf({ cia, contents }: ImageInfo): string {
  const layers = contents.flatMap(({ encryption }) =>
    encryption ? (encryption.kind === "fixed" ? "Fixed key" : `Console keys${encryption.seed ? " and seed" : ""}`) : [],
  );
  return [...(cia?.encrypted ? ["Title key"] : []), ...new Set(layers)].join(", ") || "None";
}

function mainFacts(info: ImageInfo): Table {
  const { titleId, version, saveDataSize, contents, romfs } = info;
  return {
    "Title ID": titleId !== undefined && formatTitleId(titleId),
    "Product code": contents[0]?.header?.productCode,
    Version: version !== undefined && formatVersion(version),
    Encryption: contents.length > 0 && encryptionOf(info),
    "Save data": saveDataSize !== undefined && (saveDataSize === 0 ? "None" : formatSize(saveDataSize)),
    RomFS: romfs && `${counted(romfs.files, "file")}, ${formatSize(romfs.size)}`,
  };
}

function furtherFacts({ titleId, contents, card, cia, exefs, services }: ImageInfo): Table {
  const shown = contents.slice(0, MOST_CONTENTS_SHOWN).map(({ index, kind, header, size }) => {
    return `${index}: ${[kind?.toUpperCase(), header?.contentType, formatSize(size)].filter(Boolean).join(", ")}`;
  });
  if (contents.length > shown.length) shown.push(`and ${contents.length - shown.length} more`);
  return {
    Category: titleId !== undefined && splitTitleId(titleId).category,
    Contents: shown.join("\n"),
    Card: card && [card.mediaSize, card.mediaType].filter(Boolean).join(", "),
    "Certificate chain": cia && CHAIN_NAMES[cia.chain],
    Logo: contents[0]?.logo,
    ExeFS: exefs?.map(({ name, size }) => `${name} (${formatSize(size)})`).join(", "),
    Services: services?.join(", "),
  };
}

function rowsOf(table: Table): VNode[] {
  return Object.entries(table)
    .filter(([, value]) => value)
    .map(([label, value]) => (
      <div key={label}>
        <dt>{label}</dt>
        <dd>{value}</dd>
      </div>
    ));
}

export function Facts({ info }: { info: ImageInfo }): VNode {
  const main = rowsOf(mainFacts(info));
  const further = rowsOf(furtherFacts(info));
  return (
    <>
      {main.length > 0 && <dl id="facts">{main}</dl>}
      {further.length > 0 && (
        <details>
          <summary>More facts</summary>
          <dl id="further-facts">{further}</dl>
        </details>
      )}
    </>
  );
}
