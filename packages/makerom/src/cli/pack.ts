import { defineCommand, oneLine, print } from "@ctrkit/cli";
import { hex } from "@ctrkit/core";
import { parseUniqueId, parseVersion, strictly, type Packed } from "@ctrkit/title";
import { packFile } from "../node/pack.ts";
import { defineFlag } from "./build-flags.ts";
import { strictFlag, taskOf, threadsFlag, warn } from "./shared-flags.ts";

/** The line that follows a packed title's path. */
export function describePacked({ name, uniqueId, derivedId }: Packed): string {
  const origin = derivedId
    ? ", derived from that title. Keep the title, or pass this id, so that updates find their saves"
    : "";
  return oneLine(`  "${name}" has the UniqueId ${hex(uniqueId)}${origin}.`);
}

export const pack = defineCommand({
  name: "pack",
  summary: "Make a CIA of a 3DSX or an ELF, with no RSF and no bannertool.",
  usage: "INPUT [-o OUT] [FLAG...]",
  details:
    "A 3DSX brings its own icon, names and RomFS. The program gets the rights that Luma3DS grants a 3DSX; --rsf is laid over those, and flags win over both. A picture of another size is fitted, and sound becomes stereo of at most 3 s.",
  operands: [1, 1],
  // prettier-ignore
  flags: {
    output: { names: ["-o", "--output"], value: "FILE", help: "Where to write. By default the input's name with .cia" },
    name: { names: ["--title"], value: "TEXT", help: "The name in the HOME Menu. By default the icon's, else the input's" },
    description: { names: ["--description"], value: "TEXT", help: "The longer name. By default the icon's, else the title" },
    publisher: { names: ["--author"], value: "TEXT", help: "The publisher. By default the icon's" },
    icon: { names: ["--icon"], value: "FILE", help: "A PNG or JPEG of 48 by 48 pixels, or an SMDH. By default the 3DSX's, else a plain one" },
    banner: { names: ["--banner"], value: "FILE", help: "A PNG or JPEG of 256 by 128 pixels, a CGFX or a finished banner. By default drawn from the icon" },
    audio: { names: ["--audio"], value: "FILE", help: "The banner's sound: WAV, Ogg Vorbis or CWAV. By default silence" },
    romfs: { names: ["--romfs"], value: "DIR|FILE", help: "A folder or an image, instead of the 3DSX's RomFS" },
    uniqueId: { names: ["--unique-id"], value: "ID", parse: (word: string) => parseUniqueId(word, { allowTakenId: true }), help: "Such as 0xf1234. By default derived from the title" },
    allowTakenId: { names: ["--any-id"], help: "Keep an id among those of other titles, for a program that was released with it" },
    version: { names: ["--version"], value: "X.Y.Z", parse: parseVersion, help: "Up to 63.63.15. By default 0.0.0" },
    rsf: { names: ["--rsf"], value: "FILE", help: "An RSF with only the settings that should differ" },
    variables: defineFlag,
    strict: strictFlag,
    overwrite: { names: ["--force"], help: "Replace the output even if it is no earlier build" },
    threads: threadsFlag,
  },
  async run({ flags, operands: [input = ""] }) {
    const variables = new Map(flags.variables.toReversed());
    const onWarning = flags.strict ? strictly(warn) : warn;
    const result = await packFile(input, { ...flags, ...taskOf(input, flags.threads), variables, onWarning });
    print(`${oneLine(`${input} -> ${result.output}`)}\n${describePacked(result)}`);
  },
});
