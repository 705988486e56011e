import { bytesSink, bytesSource } from "@ctrkit/core";
import { parseRsf } from "@ctrkit/rsf";
import { chooseLogo, makeTitle, readConsoleFiles, replacesChain, writeTitle } from "@ctrkit/title";
import type { Jobs, RequestOf, ResultOf } from "../protocol.ts";
import { HELLO } from "../sample.ts";
import type { Context } from "./context.ts";
import { withSource } from "./inputs.ts";
import { pack, previewPack } from "./pack.ts";
import { patch, previewPatch } from "./patch.ts";
import { sort } from "./sort.ts";
import { convert, list, saveFile, saveFolder, summarize, verify } from "./titles.ts";

type Work<Job extends keyof Jobs> = (
  request: RequestOf<Job>,
  context: Context,
) => ResultOf<Job> | Promise<ResultOf<Job>>;

export const jobs: { [Job in keyof Jobs]: Work<Job> } = {
  sort,
  summarize,
  list,
  saveFile,
  saveFolder,
  convert,
  verify,
  previewPack,
  pack,
  previewPatch,
  patch,

  readKeys: (_, { options: { keys } }) => ({
    keys: keys.aes.size,
    seeds: keys.seeds?.size ?? 0,
    problems: keys.problems ?? [],
  }),

  async readConsoleFiles({ title }, { options, consoleFiles: stored }) {
    const { logo, chain } = await withSource(title, options, (source) => readConsoleFiles(source, options));
    const logos = [logo, stored.logo].flatMap((each) => each?.name ?? []);
    const better = {
      logo: chooseLogo("Homebrew", logos) === logo?.name ? logo : undefined,
      chain: chain?.name !== "development" && replacesChain(stored.chain?.data) ? chain : undefined,
    };
    const notes = (["logo", "chain"] as const).flatMap((kind) => {
      if (better[kind]) return [];
      return {
        message: stored[kind]
          ? `${title.name} has no better ${kind}.`
          : `${title.name} has no ${kind} that a retail console takes.`,
      };
    });
    return { better, notes };
  },

  async sampleTitle() {
    const title = await makeTitle({
      settings: parseRsf(HELLO.rsf),
      elf: bytesSource(HELLO.elf),
      icon: bytesSource(HELLO.icon),
      romfs: HELLO.romfs.map(({ path, text }) => ({ path, data: bytesSource(text) })),
    });
    const sink = bytesSink();
    await writeTitle(sink, title);
    return sink.bytes;
  },
};
