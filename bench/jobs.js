/**
 * Each job makes its inputs and gives `command`, and perhaps the parts of its `floor`, the same job through the `library`,
 * and `peers`. A peer is left out if its first word is undefined.
 */
import { basename, join } from "node:path";
import * as files from "./files.js";
import { build, makerom, ours } from "./files.js";
import { repository } from "./inputs.js";

export const PEER_VARIABLES = ["CTRKIT_MAKEROM", "CTRKIT_CTRTOOL", "CTRKIT_3DSTOOL", "CTRKIT_PICOC"];
const { CTRKIT_MAKEROM, CTRKIT_CTRTOOL, CTRKIT_3DSTOOL, CTRKIT_PICOC, CTRKIT_BENCH_ELFS } = process.env;

const NEW_CIA = ["hash", "hash", "copy"];
const NEW_SMALL_CIA = ["read small", "hash small", "hash small"];

const library = (...args) => [process.execPath, join(repository, "bench", "library.js"), ...args];

function buildJob(options, floor) {
  const args = build("cia", "out.cia", options);
  return { command: makerom(...args), floor, peers: { makerom: [CTRKIT_MAKEROM, ...args] } };
}

/** A drop-in, beside the tool that it replaces. */
function dropIn(name, peer, args, floor) {
  return { command: ours(name, ...args), floor, peers: { [name]: [peer, ...args] } };
}

function convertJob(game, output, floor, peers) {
  return { command: makerom("convert", game, "-o", output), library: library("convert", game, output), floor, peers };
}

function verifyJob(game, floor, peers) {
  return { command: makerom("verify", game), library: library("verify", game), floor, peers };
}

/** The quickest ctrtool, 0.7, extracts only from a CXI. */
function extractJob(game, cxi, floor) {
  const peers = { ctrtool: [CTRKIT_CTRTOOL, "--romfsdir=out", cxi] };
  return { command: makerom("extract", game, "out"), library: library("extract", game, "out"), floor, peers };
}

function patchJob(game, mod, floor) {
  const command = makerom("patch", game, "--mod", mod, "-o", "out.cia");
  return { command, library: library("patch", game, mod, "out.cia"), floor };
}

function xdeltaJob() {
  const decode = ["xdelta3", "-d", "-s", files.card(), files.xdelta(), "out.cci"];
  const thenVerify = ["sh", "-c", `${decode.join(" ")} && "$@"`, "sh", ...makerom("verify", "out.cci")];
  const command = makerom("patch", files.card(), "--mod", files.xdelta(), "-o", "out.cci");
  return { command, floor: ["copy", "hash"], peers: { "`xdelta3 -d` and `verify`": thenVerify } };
}

const crc = process.env.CTRKIT_BENCH_C ?? join(repository, "bench", "crc.c");
const elfs = CTRKIT_BENCH_ELFS?.split(",") ?? [];

export const jobs = {
  "Build a CIA of the game": () => buildJob({ romfs: files.gameFiles() }, NEW_CIA),
  "Build a CIA of 20,000 files": () => buildJob({ romfs: files.smallFiles() }, NEW_SMALL_CIA),
  "Build a CIA of 1.25 MB of code": () => buildJob({ elf: files.elf() }),
  ...Object.fromEntries(elfs.map((elf) => [`Build a CIA of ${basename(elf)}`, () => buildJob({ elf })])),
  "`pack` a 3 MB 3DSX with icon, banner and sound": () => ({
    command: [
      ...makerom("pack", files.threeDsx(), "-o", "out.cia"),
      ...["--icon", files.icon(), "--banner", files.banner(), "--audio", files.sound()],
    ],
  }),

  "`convert` a card to a CIA": () =>
    convertJob(files.card(), "out.cia", NEW_CIA, {
      makerom: [CTRKIT_MAKEROM, "-ccitocia", files.card(), "-ignoresign", "-o", "out.cia"],
    }),
  "`convert` an encrypted card to a CIA": () => ({
    command: makerom("convert", files.encryptedCard(), "-o", "out.cia"),
    floor: [...NEW_CIA, "aes"],
  }),
  "`convert` a CIA to a card": () =>
    convertJob(files.cia(), "out.cci", NEW_CIA, {
      makerom: [CTRKIT_MAKEROM, "-ciatocci", files.cia(), "-ignoresign", "-o", "out.cci"],
    }),
  "`convert` 200 small titles": () => ({
    command: makerom("convert", files.shelf(), "--to", "cci", "-o", "out"),
    floor: ["copy shelf", "hash shelf", "hash shelf"],
  }),
  "`verify` a CIA": () =>
    verifyJob(files.cia(), ["hash", "hash"], { ctrtool: [CTRKIT_CTRTOOL, "--verify", files.cia()] }),
  "`verify --dat` a card": () => ({
    command: makerom("verify", files.card(), "--dat", files.dat()),
    floor: ["sha1", "hash"],
  }),
  "`verify` 200 small titles": () => ({
    command: makerom("verify", files.shelf()),
    floor: ["hash shelf", "hash shelf"],
  }),
  "`info`": () => ({
    command: makerom("info", files.cia()),
    library: library("info", files.cia()),
    floor: [],
  }),
  "`extract` the game": () => extractJob(files.cia(), files.cxi(), ["copy", "hash"]),
  "`extract` 20,000 files": () => extractJob(files.smallCia(), files.smallCxi(), ["copy small", "hash small"]),
  "`install` a CIA": () => ({ command: makerom("install", files.cia(), "--user-dir", "out-user"), floor: NEW_CIA }),
  "`sd import` an encrypted title": () => ({
    command: makerom("sd", "import", files.sdCard(), "--user-dir", "out-user"),
    floor: [...NEW_CIA, "aes", "aes"],
  }),

  "Compress a card": () =>
    convertJob(files.card(), "out.zcci", ["zstd", "hash"], {
      zstd: ["zstd", "-q", "-3", "-T0", files.card(), "-o", "out"],
    }),
  "Decompress a .zcci": () =>
    convertJob(files.zcci(), "out.cci", ["copy", "unzstd", "hash"], {
      zstd: ["zstd", "-q", "-d", files.zst(), "-o", "out"],
    }),
  "`convert` a .zcci to a CIA": () => convertJob(files.zcci(), "out.cia", [...NEW_CIA, "unzstd"]),
  "`verify` a .zcci": () => verifyJob(files.zcci(), ["hash", "unzstd"]),

  "`patch` one file": () => patchJob(files.cia(), files.oneFileMod(), NEW_CIA),
  "`patch` with a zip of 256 MiB": () => patchJob(files.cia(), files.zippedMod(), [...NEW_CIA, "inflate"]),
  "`patch` 5,000 of 20,000 files": () => patchJob(files.smallCia(), files.manyFilesMod(), NEW_SMALL_CIA),
  "`patch` a card with an xdelta": xdeltaJob,
  "`diff` two CIAs": () => ({
    command: makerom("diff", files.cia(), files.patchedCia()),
    library: library("diff", files.cia(), files.patchedCia()),
    floor: ["hash"],
  }),

  "`3dstool`: build a RomFS": () => ({
    ...dropIn(
      "3dstool",
      CTRKIT_3DSTOOL,
      ["-ctf", "romfs", "out.bin", "--romfs-dir", files.gameFiles()],
      ["copy", "hash"],
    ),
    library: library("romfs", files.gameFiles(), "out.bin"),
  }),
  "`3dstool`: take a CXI apart": () =>
    dropIn("3dstool", CTRKIT_3DSTOOL, ["-xtf", "cxi", files.cxi(), "--romfs", "out.bin"], ["copy", "hash"]),
  "`ctrtool`: extract a RomFS": () =>
    dropIn("ctrtool", CTRKIT_CTRTOOL, ["--romfsdir=out", files.cxi()], ["copy", "hash"]),
  "`cxitool`: a 3 MB 3DSX": () => ({ command: ours("cxitool", files.threeDsx(), "out.cxi") }),

  "`pksm-script run`: a CRC loop in C": () => ({
    command: ours("pksm-script", "run", crc),
    peers: { picoC: [CTRKIT_PICOC && join(CTRKIT_PICOC, "picoc"), crc] },
  }),
};
