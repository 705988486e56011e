import { bytesSink, bytesSource, readAll } from "@ctrkit/core";
import { buildExeFs, compressCode } from "@ctrkit/exefs";
import { buildNcch, decodeExheader, encodeAccessDescriptor, encodeExheader } from "@ctrkit/ncch";
import { buildRomFs } from "@ctrkit/romfs";
import { makeIcon } from "@ctrkit/smdh";
import { noise } from "../../../test/support.ts";
import { listImage, patchImage, verifyImage, writeTitle } from "../src/index.ts";

export const ID = "000400000ff3e100";
export const [LUMA, AZAHAR] = [`luma/titles/${ID.toUpperCase()}/`, `load/mods/${ID}/`];
export const PAGE = 0x1000;
/** One page for each segment. It compresses, and has no zero. */
export const CODE = Buffer.alloc(
  3 * PAGE,
  noise(100, "code").map((byte) => byte | 1),
);
export const FILES = { "/config.bin": "0123456789", "/gfx/UI/Button.t3x": "button", "/msg/español.msbt": "hola" };

export const entries = (files, prefix = "") =>
  Object.entries<string | Uint8Array>(files).map(([path, body]) => ({ path: prefix + path, data: bytesSource(body) }));
export const mod = (files, prefix = "", more = {}) => ({ name: "mod", files: entries(files, `/${prefix}`), ...more });

/** An IPS patch from pairs of an offset and text. */
export function ips(...records: [number, string][]) {
  const body = records.map(([at, text]) =>
    Buffer.concat([Buffer.of(at >> 16, at >> 8, at, 0, text.length), Buffer.from(text)]),
  );
  return Buffer.concat([Buffer.from("PATCH"), ...body, Buffer.from("EOF")]);
}

export function edited(data: Uint8Array, ...edits: [number, string][]) {
  const copy = Buffer.from(data);
  for (const [at, text] of edits) copy.write(text, at);
  return copy;
}

/** An exheader with its descriptor. `data` is the pages, the size and the size of .bss. */
export function exheader({ id = ID, data: [pages, size, bssSize] = [1, 0x800, 0x1000], rights = {}, ...fields } = {}) {
  const blank = decodeExheader(new Uint8Array(0x400));
  const programId = BigInt(`0x${id}`);
  const accessControl = {
    ...blank.accessControl,
    programId,
    priority: 48,
    services: ["fs:USER"],
    kernel: { systemCalls: [1], interrupts: [], mappings: [] },
    ...rights,
  };
  const segment = (page) => ({ address: 0x100000 + page * PAGE, pages: 1, size: 0x800 });
  const layout = { text: segment(0), rodata: segment(1), data: { ...segment(2), pages, size }, bssSize };
  const keyless = { signature: new Uint8Array(0x100), publicKey: new Uint8Array(0x100) };
  return Buffer.concat([
    encodeExheader({ ...blank, ...layout, compressedCode: true, jumpId: programId, accessControl, ...fields }),
    encodeAccessDescriptor({ ...keyless, accessControl: { ...accessControl, idealProcessor: 1 } }),
  ]);
}

export async function archive(id: string, files, header = {}) {
  return buildNcch({ header: { titleId: BigInt(`0x${id}`), ...header }, romfs: await buildRomFs(entries(files)) });
}

export async function written(contents, options = {}, version?: number) {
  const sink = bytesSink();
  await writeTitle(sink, { contents: contents.map((data, index) => ({ index, data })), version }, options);
  return bytesSource(sink.bytes, "game");
}

/** A game with a manual, in the container that `to` names. */
export async function game({
  to = "cia",
  id = ID,
  files = FILES,
  code = CODE,
  header = {},
  version = 1040,
  manual = "manual",
  compress,
  encryption,
  ...more
} = {}) {
  const stored = more.compressedCode === false ? code : compressCode(code)!;
  const icon = makeIcon({ title: { name: "Old", description: "The old game", publisher: "Maker" } });
  const parts = {
    header: { titleId: BigInt(`0x${id}`), ...header },
    exheader: bytesSource(exheader({ id, ...more })),
    exefs: await buildExeFs(entries({ ".code": stored, icon })),
    romfs: await buildRomFs(entries(files)),
  };
  const contents = [
    await buildNcch(parts, { encryption }),
    await archive(id, { "/Manual.bcma": manual }, { contentType: "Manual" }),
  ];
  return written(contents, { to, compress, encryption: "keep" }, version);
}

/** An intact image's files by their paths, and those of its first RomFS as text. */
export async function opened(source) {
  const damage = (await verifyImage(source)).filter(
    ({ kind, code }) => kind === "damaged" || code?.startsWith("code-"),
  );
  if (damage.length > 0) throw new Error(damage[0]!.message);
  const files: Record<string, Buffer> = {};
  for (const { path, data } of (await listImage(source)).files) files[path.slice(1)] = Buffer.from(await readAll(data));
  const romfs = Object.entries(files).flatMap(([path, body]) =>
    path.startsWith("0/romfs/") ? [[path.slice(7), body.toString()]] : [],
  );
  return {
    source,
    files,
    romfs: Object.fromEntries(romfs),
    code: files["0/exefs/code.bin"]!,
    exheader: files["0/exheader.bin"]!,
  };
}

export async function patched(source, mods, options = {}) {
  const [sink, warnings] = [bytesSink(), [] as string[]];
  const report = await patchImage(sink, await source, {
    mods,
    onWarning: ({ code }) => warnings.push(code),
    ...options,
  });
  const unused = Object.fromEntries(report.unused.map(({ path, code }) => [path, code]));
  return {
    ...(await opened(bytesSource(sink.bytes, "out"))),
    bytes: Buffer.from(sink.bytes),
    report,
    unused,
    warnings,
  };
}
