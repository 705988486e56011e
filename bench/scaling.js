import { join } from "node:path";
import { build, input, makerom } from "./files.js";
import { codeLike, MIB, writeElf, writeNoise, writeSmallFiles } from "./inputs.js";
import { run } from "./measure.js";

const buildJob = (options) => ({ command: makerom(...build("cia", "out.cia", options)) });

const item = input("item.cfa", (path) => {
  writeNoise("item/data.bin", 4096);
  run(makerom("-o", path, "-rsf", "data.rsf", "-DROMFS=item"));
});

function dlc(count) {
  const contents = Array.from({ length: count }, (_, index) => ["-i", `${item()}:${index}`]).flat();
  return { command: makerom("-f", "cia", "-dlc", "-o", "out.cia", ...contents) };
}

function tinyFiles(count, perFolder) {
  return buildJob({
    romfs: input(`files${count}-${perFolder}`, (root) => writeSmallFiles(root, count, 100, perFolder))(),
  });
}

function films(gibibytes) {
  const write = (root) => {
    for (let i = 0; i < 16; i++) writeNoise(join(root, `film${i}.bin`), 64 * MIB * gibibytes);
  };
  return buildJob({ romfs: input(`films${gibibytes}`, write)() });
}

const code = (name, bytes) => buildJob({ elf: input(`${name}.elf`, (path) => writeElf(path, bytes()))() });

/** Pairs of a job and one four or five times its size. Linear time shows as a ratio of at most that. */
export const scalingJobs = {
  "50,000 files": () => tinyFiles(50_000, 200),
  "200,000 files": () => tinyFiles(200_000, 200),
  "25,000 files in one folder": () => tinyFiles(25_000, Infinity),
  "100,000 files in one folder": () => tinyFiles(100_000, Infinity),
  "1,000 DLC contents": () => dlc(1000),
  "5,000 DLC contents": () => dlc(5000),
  "4 MB of code": () => code("code4", () => codeLike(4e6)),
  "16 MB of code": () => code("code16", () => codeLike(16e6)),
  "4 MB of zeros as code": () => code("zeros4", () => Buffer.alloc(4e6)),
  "16 MB of zeros as code": () => code("zeros16", () => Buffer.alloc(16e6)),
  "1 GiB RomFS": () => films(1),
  "5 GiB RomFS": () => films(5),
};
