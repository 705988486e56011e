import { encodeTmd } from "@ctrkit/cia";
import { bytesSource, bytesSink, readAll } from "@ctrkit/core";
import { buildExeFs } from "@ctrkit/exefs";
import { buildNcch, formatTitleId } from "@ctrkit/ncch";
import { buildRomFs } from "@ctrkit/romfs";
import { writeZip } from "@ctrkit/zip";
import { createCipheriv } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { noise, scratchFolder } from "../../../test/support.ts";
import { madeUpKey, scramble, sha256 } from "../../ncch/test/support.ts";
import { makeExtdata, makeSave, type Entries } from "../../savedata/test/support.ts";

export const GAME = 0x000400000ff3ab00n;
export const UPDATE = 0x0004000e0ff3ab00n;
export const DLC = 0x0004008c0ff3ab00n;
export const SAVE = { main: "progress", slot1: null, "slot1/photo": "photo", slot2: null };
export const EMULATED = `sdmc/Nintendo 3DS/${"0".repeat(32)}/${"0".repeat(32)}`;

export const titlePath = (id: bigint) => `title/${formatTitleId(id).replace(/^.{8}/, "$&/")}`;
export const under = (folder: string, entries: Entries): Entries =>
  Object.fromEntries(Object.entries(entries).map(([path, data]) => [`${folder}/${path}`, data]));

export function write(folder: string, entries: Entries) {
  for (const [path, data] of Object.entries(entries)) {
    mkdirSync(data === null ? join(folder, path) : dirname(join(folder, path)), { recursive: true });
    if (data !== null) writeFileSync(join(folder, path), data);
  }
  return folder;
}

/** All that a folder holds, with each file as text. */
export function read(folder: string) {
  if (!existsSync(folder)) return undefined;
  const entry = (path) => (statSync(join(folder, path)).isFile() ? readFileSync(join(folder, path), "latin1") : null);
  return Object.fromEntries(
    readdirSync(folder, { recursive: true }).map((path) => [path.replaceAll(sep, "/"), entry(path)]),
  );
}

export async function zipOf(entries: Entries) {
  const sink = bytesSink();
  const files = Object.entries(entries).flatMap(([path, data]) =>
    data === null ? [] : { path, data: bytesSource(data) },
  );
  await writeZip(sink, files, { folders: Object.keys(entries).filter((path) => entries[path] === null) });
  return sink.bytes;
}

/** An emulator's user folder, with these entries on its SD card. */
export function emulator(entries: Entries = {}) {
  const userFolder = write(scratchFolder(), { sdmc: null, ...under(EMULATED, entries) });
  const warnings = [];
  const path = (inner: string) => join(userFolder, EMULATED, inner);
  return {
    path,
    warnings,
    options: { userFolder, onWarning: ({ code }) => warnings.push(code) },
    all: () => read(userFolder),
    save: (id = GAME, suffix = "") => read(path(`${titlePath(id)}/data/00000001${suffix}`)),
    words: (inner: string) => [0, 4, 8, 12].map((at) => readFileSync(path(inner)).readUInt32LE(at)),
  };
}

export const played = (entries: Entries, id = GAME) => ({
  ...under(`${titlePath(id)}/data/00000001`, entries),
  [`${titlePath(id)}/data/00000001.metadata`]: "the game's own",
});

export function iconNamed(name: string) {
  const icon = Buffer.alloc(0x36c0);
  icon.write("SMDH");
  icon.write(name, 0x208, "utf16le");
  return icon;
}

const boot9 = Buffer.from(noise(0x10000, "boot9"));
boot9.set(madeUpKey("slot0x2CKeyX"), 0xd9d0);
export const KEY_FILES = { "boot9.bin": boot9, "slot0x25KeyX.bin": madeUpKey("slot0x25KeyX") };
export const keys = { aes: new Map(["slot0x2CKeyX", "slot0x25KeyX"].map((name) => [name, madeUpKey(name)])) };

/** A program, or without a name a data archive. `method` encrypts it. Its RomFS holds /data. */
export async function ncchOf(titleId: bigint, { name = "", method = undefined, extdataId = 0, data = "data" } = {}) {
  const exheader = Buffer.alloc(0x800).fill(0xff, 0x370, 0x3e0).fill(0xff, 0x770, 0x7e0);
  exheader.writeBigUInt64LE(titleId, 0x200);
  exheader.writeUInt32LE(extdataId, 0x230);
  const exefs = [
    { path: ".code", data: bytesSource("code") },
    { path: "icon", data: bytesSource(iconNamed(name)) },
  ];
  const parts = {
    header: { titleId },
    ...(name && { exheader: bytesSource(exheader), exefs: await buildExeFs(exefs) }),
    romfs: await buildRomFs([{ path: "data", data: bytesSource(data) }]),
  };
  const encryption = method === undefined ? undefined : { kind: "secure", method };
  return Buffer.from(await readAll(await buildNcch(parts, { encryption, keys })));
}

/** A title's content folder. An undefined content is DLC that was not bought. */
export function installed(
  titleId: bigint,
  contents: (Buffer | undefined)[],
  { version = 1024, tmd = "00000000" } = {},
) {
  const records = contents.map((data = Buffer.alloc(0x200), index) => ({
    ...{ id: 0xa0 + index, index, size: data.length, hash: sha256(data) },
    ...{ encrypted: true, optional: titleId === DLC && index > 0 },
  }));
  const fields = { issuer: "Root", titleId, version, saveDataSize: 0x80000, privateSaveDataSize: 0, twlFlags: 0 };
  const apps = contents.flatMap((data, i) =>
    data ? [[`${titleId === DLC ? "00000000/" : ""}000000a${i}.app`, data]] : [],
  );
  return under(`${titlePath(titleId)}/content`, {
    [`${tmd}.tmd`]: encodeTmd({ ...fields, contents: records }),
    ...Object.fromEntries(apps),
  });
}

export const saved = (titleId: bigint, entries: Entries) => ({
  [`${titlePath(titleId)}/data/00000001.sav`]: makeSave(entries),
});
export const extdata = (id: string, user: Entries) =>
  under(
    `extdata/00000000/${id}`,
    makeExtdata({ icon: iconNamed("Extra"), user: null, boss: null, ...under("user", user) }),
  );

/** A made-up console, which encrypts files as it would for its card. */
export function consoleOf(seed = "console") {
  const movable = Buffer.concat([Buffer.from("SEED"), noise(0x13c, seed)]);
  const keyY = movable.subarray(0x110, 0x120);
  const id0 = Buffer.from(sha256(keyY).subarray(0, 16)).swap32().toString("hex");
  const key = scramble(boot9.subarray(0xd9f0, 0xda00), keyY);
  const encrypt = (path, data) => {
    const hash = sha256(Buffer.from(`/${path}\0`, "utf16le"));
    return createCipheriv(
      "aes-128-ctr",
      key,
      hash.subarray(0, 16).map((byte, i) => byte ^ hash[16 + i]),
    ).update(data);
  };
  const folder = (id1 = "ab".repeat(16)) => `Nintendo 3DS/${id0}/${id1}`;
  const files = (entries: Entries, id1?: string) =>
    under(folder(id1), Object.fromEntries(Object.entries(entries).map(([path, data]) => [path, encrypt(path, data)])));
  return { movable, id0, folder, files };
}
