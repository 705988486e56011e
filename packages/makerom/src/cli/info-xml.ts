import { hex, type Source } from "@ctrkit/core";
import type { Keys } from "@ctrkit/crypto";
import { openExeFs } from "@ctrkit/exefs";
import { formatTitleId, readExheader, splitTitleId } from "@ctrkit/ncch";
import { openRomFs } from "@ctrkit/romfs";
import { openContent, openTitle, readCode } from "@ctrkit/title";

/** XML 1.0 cannot hold these even as references. */
const NOT_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

function escape(value: string | number | boolean): string {
  return String(value)
    .replace(NOT_XML, "\ufffd")
    .replace(/[<>&"\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function element(name: string, children: string[]): string[] {
  return [`<${name}>`, ...children.map((line) => `  ${line}`), `</${name}>`];
}

function fields(values: Record<string, string | number | boolean | undefined>): string[] {
  return Object.entries(values).flatMap(([name, value]) =>
    value === undefined ? [] : `<${name}>${escape(value)}</${name}>`,
  );
}

/** The title's fields, its compression rate and its RomFS listing, read back from what was built. */
export async function infoXml(image: Source, keys: Keys): Promise<string> {
  const title = await openTitle(image, { keys });
  const ncch = await openContent(title);
  const { header, parts } = ncch;
  const exheader = await readExheader(ncch);
  const { category, uniqueId } = splitTitleId(header.titleId);
  const storedCode = exheader && (await openExeFs(ncch.part("exefs"))).file(".code");
  const code = exheader && (await readCode(title));
  const files = parts.romfs ? (await openRomFs(parts.romfs)).files() : [];

  const titleFields = fields({
    Name: exheader?.name,
    TitleId: formatTitleId(header.titleId),
    UniqueId: hex(uniqueId),
    Category: category,
    CompanyCode: header.makerCode,
    ProductCode: header.productCode,
    MediaSize: title.cci?.parts.card.mediaSize,
    SaveDataSize: exheader?.saveDataSize,
    StackSize: exheader?.stackSize,
    Priority: exheader?.accessControl.priority,
    ImageSize: image.size,
  });
  const codeFields =
    code &&
    storedCode &&
    fields({
      Compressed: exheader.compressedCode,
      Size: code.length,
      StoredSize: storedCode.size,
      CompressionRate: (storedCode.size / code.length).toFixed(4),
    });
  const lines = element("RomInfo", [
    ...element("Title", titleFields),
    ...(codeFields ? element("Code", codeFields) : []),
    ...element(
      "RomFs",
      files.map(({ path, data }) => `<File Path="${escape(path)}" Size="${data.size}"/>`),
    ),
  ]);
  return `<?xml version="1.0" encoding="UTF-8"?>\n${lines.join("\n")}\n`;
}
