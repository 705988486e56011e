// Usage: node bench/library.js JOB PATH... The commands' jobs, as a program that imports ctrkit would write them.
import * as ctrkit from "ctrkit";
import { fileSink, fileSource, readFolder, readMod, writeTree } from "ctrkit/node";
import { buildRomFs } from "ctrkit/romfs";

const open = async (path) => ctrkit.openTitle(await fileSource(path));

const jobs = {
  romfs: async (folder, output) =>
    ctrkit.writeSource(await fileSink(output), await buildRomFs(await readFolder(folder))),
  convert: async (game, output) => ctrkit.writeTitle(await fileSink(output), await open(game)),
  verify: async (game) => ctrkit.verifyImage(await fileSource(game)),
  extract: async (game, output) => writeTree(output, await ctrkit.readFiles(await open(game))),
  diff: async (game, other) => ctrkit.diffTitles(await open(game), await open(other)),
  info: async (game) => ctrkit.describeImage(await fileSource(game)),
  async patch(game, mod, output) {
    const mods = [await readMod(mod)];
    await ctrkit.writeTitle(await fileSink(output), await ctrkit.patchTitle(await open(game), { mods }));
  },
};

const [job, ...paths] = process.argv.slice(2);
await jobs[job](...paths);
