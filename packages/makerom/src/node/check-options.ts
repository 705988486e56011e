import { CtrkitError, type Warning } from "@ctrkit/core";
import type { MakeromOptions, MakeromResult } from "./options.ts";
import { withExtension } from "./paths.ts";

/** The options that describe an NCCH to be built, with their flags. */
const NCCH_FLAGS = {
  elf: "-elf",
  code: "-code",
  exheader: "-exheader",
  plain: "-plainrgn",
  romfs: "-romfs",
  exefsLogo: "-exefslogo",
} as const;
const IGNORED_WITHOUT_NCCH = { icon: "-icon", banner: "-banner", logo: "-logo", template: "-desc" } as const;
const PROGRAM_FLAGS = { exheader: "-exheader", plain: "-plainrgn", template: "-desc" } as const;

function refuse(message: string): CtrkitError {
  return new CtrkitError("invalid-input", message);
}

function firstGiven(options: MakeromOptions, flags: Partial<Record<keyof MakeromOptions, string>>): string | undefined {
  return Object.entries(flags).find(([key]) => options[key as keyof MakeromOptions])?.[1];
}

/** The file that is content 0, unless that is to be built. */
export function firstInputOf({ srl, convert, contents }: MakeromOptions): string | undefined {
  return srl ?? convert ?? contents?.find(({ index }) => index === 0)?.path;
}

/** Refuses options that contradict each other, and settles what is written where. */
export function settleOutput(options: MakeromOptions, onWarning: (warning: Warning) => void): MakeromResult {
  const { contents = [], srl, convert, rsf, elf, code } = options;
  const container = srl ? "cia" : (options.format ?? (convert ? "cia" : "ncch"));
  const firstInput = firstInputOf(options);

  if (container === "ncch" && (contents.length > 0 || convert))
    throw refuse("-content needs a container. Add -f cia or -f cci.");
  if (srl && convert)
    throw refuse("-srl, -ccitocia and -ciatocci each take all contents from their file. Use one of them.");
  if ((srl ?? convert) && contents.length > 0)
    onWarning({ code: "no-effect", message: `-content has no effect, since all contents come from ${firstInput}.` });
  if (container === "cia" && options.systemVersion)
    throw refuse("-cverinfo is for card images. Use -f cci, or leave it out.");
  const indexes = new Set<number>();
  for (const { index } of contents) {
    if (indexes.has(index)) throw refuse(`Two contents have the index ${index}. Give each its own.`);
    indexes.add(index);
  }

  if (firstInput === undefined) {
    const isBuilt = (rsf ?? options.settings) !== undefined;
    if (!isBuilt && contents[0] && !elf && !code)
      throw refuse(
        `No content has the index 0, which is the title itself. Add -content FILE:0, or build it with -rsf and -elf.`,
      );
    if (!isBuilt) throw refuse("-rsf is missing. Name the title's RSF, or a finished NCCH with -content FILE:0.");
    const programFlag = firstGiven(options, PROGRAM_FLAGS);
    if (programFlag && !elf && !code)
      throw refuse(`${programFlag} is for a program, and there is none. Add -elf, or -code with -exheader.`);
  } else {
    const contradicting = firstGiven(options, NCCH_FLAGS);
    const ignored = firstGiven(options, IGNORED_WITHOUT_NCCH);
    if (contradicting)
      throw refuse(
        `${contradicting} builds content 0, but ${firstInput} is that content already. Leave out one of them.`,
      );
    if (ignored)
      onWarning({ code: "no-effect", message: `${ignored} has no effect, since ${firstInput} is built already.` });
  }

  const format = container !== "ncch" ? container : (elf ?? code) ? "cxi" : "cfa";
  const namesake = firstInput ?? rsf ?? elf;
  const output = options.output ?? (namesake && withExtension(namesake, format));
  if (!output) throw refuse("-o is missing. Name the output.");
  return { output, format };
}
