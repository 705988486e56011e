import {
  BANNER_SLOTS,
  compressLz11,
  decodeBanner,
  decompressLz11,
  encodeBanner,
  LARGEST_BANNER,
  type BannerSlot,
} from "@ctrkit/banner";
import { buildCci } from "@ctrkit/cci";
import { defineCommand, report, usageError } from "@ctrkit/cli";
import {
  alignUp,
  assembleSource,
  bytesSource,
  hasMagic,
  listChoices,
  readAll,
  sliceSource,
  within,
  writeSource,
  type Bytes,
  type Source,
} from "@ctrkit/core";
import { fileIdentity, fileSink, readFolder } from "@ctrkit/core/node";
import { buildExeFs, compressCode, decompressCode, decompressedCodeSize, readExeFsNames } from "@ctrkit/exefs";
import { buildNcch, checkedParts, LARGEST_CODE, openNcch } from "@ctrkit/ncch";
import { buildRomFs } from "@ctrkit/romfs";
import {
  isWorkFile,
  checkedContents,
  detectFormat,
  openTitle,
  readCardSave,
  unwrapImage,
  writeCardSave,
} from "@ctrkit/title";
import { existsSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { mayBeOutput } from "../../node/inputs.ts";
import { loadKeys, taskOf } from "../shared-flags.ts";
import { FLAGS, PARTITIONS, type Flags, type Kind } from "./3dstool-flags.ts";
import { explain, Job, oldTool, PARTS, required, warn } from "./job.ts";

const HEADER_SIZES = { cci: 0x4000, exefs: 0x200, banner: 0x88 };
/** Patches and published hashes are made from what scripts build, so the bytes must be the old tool's. */
const SAME_BYTES = { like3dstool: true };
const EXEFS_FILES = new Map([
  [".code", "code.bin"],
  ["icon", "icon.icn"],
  ["banner", "banner.bnr"],
  ["logo", "logo.darc.lz"],
]);

const exeFsFile = (name: string): string => EXEFS_FILES.get(name) ?? `${name}.bin`;
const modelFile = (slot: BannerSlot): string => `banner${BANNER_SLOTS.indexOf(slot)}.bcmdl`;

interface Handler {
  /** The flags that name what `-x` writes. */
  readonly outputs: readonly (keyof Flags)[];
  extract(job: Job, flags: Flags, file: Source): Promise<void>;
  create(job: Job, flags: Flags, header: () => Promise<Source>): Promise<Source>;
}

/** Toolkits name every part, and count on a result without those that a title lacks. */
async function openIfThere(job: Job, path: string | undefined): Promise<Source | undefined> {
  if (!path || existsSync(path)) return path ? job.open(path) : undefined;
  job.faults.push({ code: "not-found", message: `${path}: there is no such file, so that part is left out.` });
  return undefined;
}

const HANDLERS: Record<Kind, Handler> = {
  cci: {
    outputs: ["header", ...PARTITIONS],
    async extract(job, flags, file) {
      const title = await openTitle(file, { keys: await loadKeys(flags) });
      await job.write(flags.header, sliceSource(file, 0, HEADER_SIZES.cci));
      for (const { index, data } of checkedContents(title, flags)) await job.write(flags[PARTITIONS[index]!], data);
      const save = flags.header && (await readCardSave(title));
      if (save) await writeCardSave(save, await fileSink(flags.header), { onWarning: warn });
    },
    async create(job, flags, header) {
      const contents = [{ index: 0, data: await job.open(required(flags.p0, "-0 FILE")) }];
      for (const [index, key] of [...PARTITIONS.entries()].slice(1)) {
        const data = await openIfThere(job, flags[key]);
        if (data?.size) contents.push({ index, data });
      }
      return buildCci({ header: await header(), contents }, { padded: !flags.notPad });
    },
  },
  ncch: {
    outputs: ["header", ...PARTS],
    async extract(job, flags, file) {
      const options = { keys: await loadKeys(flags), keepDamaged: flags.keepDamaged };
      const parts = checkedParts(await openNcch(file, options), options);
      for (const name of [...PARTS, "header"] as const) await job.write(flags[name], parts[name]);
    },
    async create(job, flags, header) {
      const parts: Partial<Record<(typeof PARTS)[number], Source>> = {};
      for (const name of PARTS) parts[name] = await openIfThere(job, flags[name]);
      return buildNcch({ ...parts, header: await header() }, { onWarning: warn });
    },
  },
  exefs: {
    outputs: ["header", "exefsDir"],
    async extract(job, flags, file) {
      await job.writeExeFs(flags.exefsDir, file, exeFsFile, flags.uncompress ?? false);
      await job.write(flags.header, sliceSource(file, 0, HEADER_SIZES.exefs));
    },
    async create(job, flags, header) {
      const files = [];
      for (const name of await readExeFsNames(await header())) {
        const path = join(required(flags.exefsDir, "--exefs-dir DIR"), exeFsFile(name));
        const data = name === ".code" ? await job.open(path) : await openIfThere(job, path);
        const packs = data && name === ".code" && flags.compress && !(await decompressedCodeSize(data));
        const packed = packs && compressCode(await readAll(data, LARGEST_CODE), SAME_BYTES);
        if (data) files.push({ path: name, data: packed ? bytesSource(packed) : data });
      }
      return buildExeFs(files);
    },
  },
  romfs: {
    outputs: ["romfsDir"],
    extract: (job, flags, file) => job.writeRomFs(flags.romfsDir, file),
    async create(job, { romfsDir, file = "" }) {
      const folder = await readFolder(required(romfsDir, "--romfs-dir DIR"), { followLinks: true, scratch: tmpdir() });
      job.inputs.push(...mayBeOutput(folder, file).filter((path) => path !== undefined));
      return buildRomFs(folder, { ...taskOf(file), ...SAME_BYTES });
    },
  },
  banner: {
    outputs: ["bannerDir"],
    async extract(job, flags, file) {
      const { models, sound } = await within(file.name, async () => decodeBanner(await readAll(file, LARGEST_BANNER)));
      await job.writeFolder(flags.bannerDir!, [
        { path: "banner.cbmd", data: sliceSource(file, 0, HEADER_SIZES.banner) },
        ...BANNER_SLOTS.flatMap((slot) =>
          models[slot] ? [{ path: modelFile(slot), data: bytesSource(models[slot]) }] : [],
        ),
        ...(sound ? [{ path: "banner.bcwav", data: bytesSource(sound) }] : []),
      ]);
    },
    async create(job, flags) {
      const folder = required(flags.bannerDir, "--banner-dir DIR");
      const models: Partial<Record<BannerSlot, Bytes>> = {};
      for (const slot of BANNER_SLOTS) {
        const path = join(folder, modelFile(slot));
        if (slot === "common" || existsSync(path)) models[slot] = await readAll(await job.open(path), LARGEST_BANNER);
      }
      const sound = await openIfThere(job, join(folder, "banner.bcwav"));
      return bytesSource(encodeBanner({ models, sound: sound && (await readAll(sound, LARGEST_BANNER)) }, SAME_BYTES));
    },
  },
};

async function extract(job: Job, flags: Flags, file: Source): Promise<void> {
  const found = (await hasMagic(file, "CBMD")) ? "banner" : await detectFormat(file);
  const refuse = (reason: string): Error => usageError(`${file.name}: ${reason}`);
  if (found === "cia") throw refuse("this is a CIA. ctrtool --contents takes it apart.");
  if (!found || !(found in HANDLERS))
    throw refuse("this is no card image, NCCH, ExeFS, RomFS or banner, or it is encrypted or damaged.");
  if ((flags.type ?? found) !== found)
    throw refuse(`it is of the type ${found === "ncch" ? "cxi or cfa" : found}. Leave out -t, or name another file.`);
  const handler = HANDLERS[found as Kind];
  const wanted = listChoices(handler.outputs.map((key) => FLAGS[key].names[0]));
  if (!handler.outputs.some((key) => flags[key])) throw usageError(`Nothing is asked for. Add ${wanted}.`);
  await handler.extract(job, flags, file);
}

async function create(job: Job, flags: Flags, path: string): Promise<void> {
  let header: Source | undefined;
  const openHeader = async (): Promise<Source> => (header = await job.open(required(flags.header, "--header FILE")));
  const built = await HANDLERS[required(flags.type, "-t TYPE")].create(job, flags, openHeader);
  await job.write(path, built, header);
}

async function repack(job: Job, flags: Flags, path: string): Promise<void> {
  const isCode = required(flags.packing, "--compress-type blz or lzex") === "blz";
  const data = await readAll(await job.open(path), LARGEST_CODE);
  const result = await within(path, () => {
    const made = flags.compress
      ? (isCode ? compressCode : compressLz11)(data, SAME_BYTES)
      : (isCode ? decompressCode : decompressLz11)(data);
    if (!made) throw usageError("Packing does not make it smaller, and blz has no form for that.");
    const size = flags.compress && !isCode ? alignUp(made.length, flags.alignment ?? 1) : made.length;
    return assembleSource(size, [{ offset: 0, data: bytesSource(made) }]);
  });
  if (flags.packedOut && fileIdentity(flags.packedOut) !== fileIdentity(path))
    return job.write(flags.packedOut, result);
  // In place, as scripts expect. A save may look packed by chance, and would not come back.
  await writeSource(await fileSink(path, { overwrite: flags.force ?? isWorkFile, flush: true }), result);
}

export const program = oldTool(
  defineCommand({
    name: "3dstool",
    summary: "Take a card image, NCCH, ExeFS, RomFS or banner apart and put it together, with the flags of 3dstool.",
    usage: "-x|-c|-u|-z [-t TYPE] -f FILE [FLAGS]",
    details:
      "Letters may be joined, and take their values in order: -xtf cxi FILE. With -x, a part that FILE lacks gives no output.\nWith -c, a part whose file is missing is named and left out, and the exit code is 1.",
    operands: [0, 0],
    syntax: { joined: true },
    flags: FLAGS,
    async run({ flags }) {
      const job = new Job(flags);
      const path = required(flags.file, "-f FILE");
      if (flags.extract && flags.create) throw usageError("Give -x or -c, not both.");
      try {
        if (flags.extract) await extract(job, flags, await unwrapImage(await job.open(path)));
        else if (flags.create) await create(job, flags, path);
        else if (flags.compress !== flags.uncompress) await repack(job, flags, path);
        else throw usageError("Give one of -x, -c, -u and -z.");
      } finally {
        for (const fault of job.faults) report("error", explain(fault));
      }
      return job.faults.length > 0 ? 1 : 0;
    },
  }),
);
