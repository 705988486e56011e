import { compressLz11, decompressLz11, LARGEST_BANNER } from "@ctrkit/banner";
import type { Program } from "@ctrkit/cli";
import { readAll, within, type Source } from "@ctrkit/core";
import manifest from "../../../package.json" with { type: "json" };
import { defineTool, required } from "./command.ts";
import { makebanner } from "./makebanner.ts";
import { makecwav } from "./makecwav.ts";
import { makesmdh } from "./makesmdh.ts";

/** LZ11 has one byte of magic, which a save may start with too. So the whole file must unpack. */
async function isLz11(file: Source): Promise<boolean> {
  try {
    // The worst case adds an eighth, so a file much larger than what it unpacks to is something else.
    return file.size <= 2 * decompressLz11(await readAll(file, LARGEST_BANNER)).length + 8;
  } catch {
    return false;
  }
}

const lz11 = defineTool({
  name: "lz11",
  summary: "Compress a file of less than 16 MiB with LZ11.",
  usage: "-i FILE -o OUT",
  flags: { input: { names: ["-i", "--input"], value: "FILE", help: "The file to compress." } },
  done: "Compressed to file",
  isOwnKind: isLz11,
  // Nothing is lost, and bannertool allows it.
  mayReplaceInput: true,
  async make({ input }, inputs) {
    const data = await inputs.read(required(input, "-i FILE"));
    return within(input, () => compressLz11(data));
  },
});

export const program: Program = {
  name: "bannertool",
  version: manifest.version,
  summary: "Make the icon, banner and sounds of a Nintendo 3DS title, with the original bannertool's flags.",
  commands: [makesmdh, makebanner, makecwav, lz11],
};
