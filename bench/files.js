/** The inputs of the jobs. Each is a function that makes its file or folder at the first call, and gives its path. */
import { createHash } from "node:crypto";
import { copyFileSync, existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { write3dsx, writePng, writeWav } from "./assets.js";
import { codeLike, MIB, repository, writeElf, writeGameFiles, writeNoise, writeSmallFiles } from "./inputs.js";
import { run } from "./measure.js";
import { writeCard } from "./sd.js";

const { bin } = JSON.parse(readFileSync(join(repository, "package.json"), "utf8"));

/** A built command with its arguments. */
export const ours = (name, ...args) => [process.execPath, join(repository, bin[name]), ...args];
export const makerom = (...args) => ours("makerom", ...args);

export const input = (path, make) => () => {
  if (!existsSync(path)) make(path);
  return path;
};

/** The flags of a build. */
export function build(format, output, { romfs, elf = "hello.elf", crypt = false } = {}) {
  const variables = [...(romfs ? [`-DROMFS=${romfs}`] : []), `-DSD=${format === "cia"}`, `-DCRYPT=${crypt}`];
  return ["-f", format, "-o", output, "-rsf", "app.rsf", "-elf", elf, "-icon", "icon.icn", ...variables];
}

const made = (path, command) => input(path, () => run(command(path)));
const built = (path, format, options) => made(path, () => makerom(...build(format, path, options())));

export const gameFiles = input("game", (root) => writeGameFiles(root, 1024 * MIB));
export const cia = built("game.cia", "cia", () => ({ romfs: gameFiles() }));
export const card = built("game.cci", "cci", () => ({ romfs: gameFiles() }));
export const cxi = built("game.cxi", "cxi", () => ({ romfs: gameFiles() }));
export const encryptedCard = built("encrypted.cci", "cci", () => ({ romfs: gameFiles(), crypt: true }));
export const encryptedCia = built("encrypted.cia", "cia", () => ({ romfs: gameFiles(), crypt: true }));
export const zcci = made("game.zcci", (path) => makerom("convert", card(), "-o", path));
export const zst = made("game.zst", (path) => ["zstd", "-q", "-3", "-T0", card(), "-o", path]);
export const sdCard = input("sd", (root) => writeCard(root, encryptedCia()));

export const smallFiles = input("small", (root) => writeSmallFiles(root, 20_000, 5000, 100));
export const smallCia = built("small.cia", "cia", () => ({ romfs: smallFiles() }));
export const smallCxi = built("small.cxi", "cxi", () => ({ romfs: smallFiles() }));

export const elf = input("code.elf", (path) => writeElf(path, codeLike(1_250_000)));
const appFiles = input("app", (root) => writeSmallFiles(root, 20, 30_000, 10));
const app = built("app.cia", "cia", () => ({ romfs: appFiles(), elf: elf() }));
export const SHELF = Array.from({ length: 200 }, (_, i) => join("shelf", `${i}.cia`));
export const shelf = input("shelf", (root) => {
  mkdirSync(root);
  for (const path of SHELF) copyFileSync(app(), path);
});

export const oneFileMod = input("one", (root) => writeNoise(join(root, "romfs", "folder0", "file0.bin"), 12));
export const manyFilesMod = input("many", (root) => writeSmallFiles(join(root, "romfs"), 5000, 5000, 100));
const zippedFiles = input("zipped", (root) => writeGameFiles(join(root, "romfs", "new"), 256 * MIB));
export const zippedMod = made("mod.zip", (path) => ["zip", "-q", "-1", "-r", path, zippedFiles()]);
export const patchedCia = made("patched.cia", (path) => makerom("patch", cia(), "--mod", oneFileMod(), "-o", path));
const patchedCard = made("patched.cci", (path) => makerom("patch", card(), "--mod", oneFileMod(), "-o", path));
export const xdelta = made("hack.xdelta", (path) => ["xdelta3", "-e", "-s", card(), patchedCard(), path]);

export const dat = input("games.dat", (path) => {
  const sha1 = createHash("sha1").update(readFileSync(card())).digest("hex");
  const rom = `<rom name="Game.3ds" size="${statSync(card()).size}" sha1="${sha1}"/>`;
  writeFileSync(path, `<datafile><header><name>Games</name></header><game name="Game">${rom}</game></datafile>`);
});

export const threeDsx = input("app.3dsx", (path) => write3dsx(path, 2_880_000));
export const icon = input("icon.png", (path) => writePng(path, 48, 48));
export const banner = input("banner.png", (path) => writePng(path, 256, 128));
export const sound = input("audio.wav", writeWav);
