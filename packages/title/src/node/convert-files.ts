import { CtrkitError, within, type Source, type Warning } from "@ctrkit/core";
import { fileIdentity, fileSink, fileSource, isFolder, isInside, readFolder } from "@ctrkit/core/node";
import { checkArgument, fileNameOf, ifSound, warningsWithin } from "@ctrkit/core/utils";
import { exheaderPadName } from "@ctrkit/ncch";
import { join, resolve } from "node:path";
import { isConverted, pendingChange, planConversion } from "../batch/plan-conversion.ts";
import { eachTitle, optionsFor, withOpen, type BatchOptions } from "../batch/several.ts";
import { settleTarget, targetNamedBy, type Target } from "../containers/names.ts";
import { convertImage, type ConvertOptions } from "../convert/convert-image.ts";
import { onlyTitle } from "../held/pick.ts";
import { openImage } from "../open/open-image.ts";
import { openTitle } from "../open/open-title.ts";
import type { Packed } from "../pack/pack-title.ts";
import { isDsiTitle, openContent } from "../title.ts";
import { findInputs, statOf, type TitleOnDisk } from "./inputs.ts";

export interface ConvertFilesOptions
  extends Omit<ConvertOptions, "exheaderPad" | "onProgress" | "cardSave">, Pick<BatchOptions, "onProgress"> {
  /**
   * A file for a single title, otherwise a folder. By default each output stands beside its input. Without `to`, a
   * file's extension picks the format.
   */
  output?: string;
  /** Replace outputs that exist. An input is never replaced. */
  overwrite?: boolean;
  /** A folder that holds `<TITLEID>.Main.exheader.xorpad` files, in any letter case and at any depth. */
  xorpads?: string;
  /** Asked for the logo of a 3DSX, unless `logo` gives it. */
  findLogo?: () => Promise<Source | undefined>;
}

/** What became of one input, or of another file beside the titles. */
export type ConversionResult = { readonly input: string } & Outcome;

type Outcome =
  /** `packed` is there if the input was a 3DSX. */
  | { readonly status: "converted"; readonly output: string; readonly packed?: Packed }
  | { readonly status: "skipped"; readonly reason: string }
  | { readonly status: "failed"; readonly error: CtrkitError };

interface Batch {
  /** The one output, if a file is named for it. */
  readonly file: string | undefined;
  /** The identities of all that was found, and of what this run wrote. Neither is ever replaced. */
  readonly inputs: Set<string | undefined>;
  readonly outputs: Set<string | undefined>;
  /** The last job for each output's name, since two inputs may share one. */
  readonly turns: Map<string, Promise<unknown>>;
  readonly pads: ReadonlyMap<string, Source>;
}

type JobOptions = Omit<ConvertFilesOptions, "onProgress"> & ConvertOptions;

/**
 * Converts files, and the titles in folders and zips, as `planConversion` says. A file that fails does not stop the
 * others, and every file that was found has a result. Run again, it skips what it has converted.
 */
export async function* convertFiles(
  inputs: readonly string[],
  given: ConvertFilesOptions = {},
): AsyncGenerator<ConversionResult> {
  checkArgument(inputs, "list", "inputs");
  const { output, xorpads, onWarning, signal } = given;
  const found = await findInputs(inputs, { with3dsx: given.to === "3dsx", signal });
  const file = namesFile(inputs, found.isOne, output) ? output : undefined;
  if (file !== undefined && found.titles.length > 1) onlyTitle(inputs[0]!, found);
  const pads = xorpads === undefined ? [] : await readFolder(xorpads, { followLinks: true });
  const paths = [...found.titles.flatMap(({ paths }) => paths), ...found.leftOut.map(({ name }) => name)];
  const batch: Batch = {
    file,
    inputs: new Set(paths.filter(statOf).map(fileIdentity)),
    outputs: new Set(),
    turns: new Map(),
    pads: new Map(Array.from(pads, ({ path, data }) => [fileNameOf(path).toLowerCase(), data])),
  };
  const options = { ...given, ...(file !== undefined && targetOfFile(file, given)) };

  const convert = async (title: TitleOnDisk): Promise<{ outcome: Outcome; input: string; warnings: Warning[] }> => {
    const warnings: Warning[] = [];
    const job = { ...optionsFor(title, options), onWarning: (warning: Warning) => void warnings.push(warning) };
    const outcome = await inTurn(batch, title, () => convertTitle(title, batch, job)).catch((error: unknown) => {
      if (!(error instanceof CtrkitError)) throw error;
      return { status: "failed" as const, error };
    });
    return { outcome, input: title.name, warnings };
  };
  const setUp = new Map<string, Warning>();
  for await (const { outcome, input, warnings } of eachTitle(found.titles, convert, given)) {
    for (const warning of warnings) {
      if (warning.code === "not-set-up") setUp.set(warning.message, warning);
      else warningsWithin(input, onWarning)(warning);
    }
    yield { input, ...outcome };
  }
  for (const { name: input, reason, error } of found.leftOut)
    yield error ? { input, status: "failed", error } : { input, status: "skipped", reason };
  for (const warning of setUp.values()) onWarning?.(warning);
}

/** Whether `output` is the file for one title, and no folder. */
function namesFile(inputs: readonly string[], isOne: boolean, output: string | undefined): boolean {
  if (output === undefined || inputs.length > 1 || /[\\/]$/.test(output) || isFolder(output)) return false;
  return targetNamedBy(output) !== undefined || isOne;
}

/** A name without an extension leaves the format to the plan. */
function targetOfFile(file: string, asked: Partial<Target>): Partial<Target> {
  const target = settleTarget(file, asked);
  return targetNamedBy(file) ? target : {};
}

/** Titles whose outputs may share a name wait for each other, so that the first gets it. */
function inTurn<T>({ turns }: Batch, { stem }: TitleOnDisk, work: () => Promise<T>): Promise<T> {
  const key = fileNameOf(stem).toLowerCase();
  const turn = (turns.get(key) ?? Promise.resolve()).then(work, work);
  turns.set(key, turn);
  return turn;
}

async function convertTitle(title: TitleOnDisk, batch: Batch, options: JobOptions): Promise<Outcome> {
  const { output } = options;
  const isInOutput = output !== undefined && isInside(resolve(title.paths[0]!), resolve(output));
  if (!title.named && isInOutput && !isInside(resolve(title.root), resolve(output)))
    return { status: "skipped", reason: "It is in the folder for the outputs." };

  return withOpen(title, options, (source) =>
    within(title.name, async () => {
      const { target, extension, skip } = await planConversion(source, options);
      // A title that was asked for by name is refused by the writer.
      const isOneOfMany = !title.named && batch.file === undefined;
      if (skip !== undefined && isOneOfMany) return { status: "skipped", reason: skip };
      const path = batch.file ?? join(output ?? title.root, `${title.stem}.${extension}`);
      const reason = await whyNotAgain(source, path, title, target, batch, options);
      if (reason !== undefined) return { status: "skipped", reason };

      const is3dsx = (await openImage(source)).row.format === "3dsx";
      const logo = options.logo ?? (is3dsx ? await options.findLogo?.() : undefined);
      const exheaderPad = options.xorpads === undefined || is3dsx ? undefined : await findPad(source, batch, options);
      const sink = await fileSink(path, { overwrite: options.overwrite ?? false });
      const packed = await convertImage(sink, source, { ...options, ...target, exheaderPad, logo });
      batch.outputs.add(fileIdentity(path));
      return { status: "converted", output: path, ...(packed && { packed }) };
    }),
  );
}

/** Why a title whose output exists is skipped. Throws if that file is one that nothing may replace. */
async function whyNotAgain(
  source: Source,
  path: string,
  title: TitleOnDisk,
  target: Target,
  { file, inputs, outputs }: Batch,
  options: JobOptions,
): Promise<string | undefined> {
  const identity = statOf(path)?.isFile() ? fileIdentity(path) : undefined;
  if (identity === undefined) return undefined;
  const refuse = (message: string): CtrkitError =>
    new CtrkitError("invalid-input", message, { remedy: "name-output", fields: { path } });
  const isOneOfMany = !title.named && file === undefined;
  if (title.paths.some((own) => fileIdentity(own) === identity)) {
    const change = await pendingChange(source, target, options);
    if (change === undefined && isOneOfMany) return "It is in that format already.";
    throw refuse(`${change ?? "It is in that format already"}, and the output is also an input.`);
  }
  const isKept = inputs.has(identity) || outputs.has(identity);
  if (isOneOfMany && (isKept || !options.overwrite)) {
    const present = await fileSource(path);
    const save = await ifSound(() => fileSource(path.replace(/\.[^.]*$/, ".sav")));
    if (await ifSound(() => isConverted(source, present, target, options, save))) return `${path} holds it already.`;
  }
  if (outputs.has(identity)) throw refuse(`Another input became ${path} already.`);
  if (isKept) throw refuse(`The output is also an input: ${path}, which is never replaced.`);
  return undefined;
}

/** The xorpad that a title needs, if it needs one and the user has it. */
async function findPad(source: Source, { pads }: Batch, options: JobOptions): Promise<Source | undefined> {
  const title = await openTitle(source, options);
  const ncch = isDsiTitle(title) ? undefined : await openContent(title);
  if (!ncch?.locked || ncch.kind !== "cxi") return undefined;
  const name = exheaderPadName(ncch.header.titleId);
  const pad = pads.get(name.toLowerCase());
  if (!pad)
    options.onWarning?.({ code: "missing-key", message: `${options.xorpads} has no ${name}.`, remedy: "make-xorpad" });
  return pad;
}
