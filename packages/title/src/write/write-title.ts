import { CtrkitError, fillSink, type Finding, type Sink, type Source, type Warning } from "@ctrkit/core";
import { checkArgument, unfinished } from "@ctrkit/core/utils";
import { verifyCia } from "@ctrkit/cia";
import { writeZ3ds } from "@ctrkit/z3ds";
import type { Checker, Layout } from "../containers/format.ts";
import { settleTarget } from "../containers/names.ts";
import { containerNamed } from "../containers/table.ts";
import { convertTitle, type ConvertTitleOptions } from "./fit.ts";
import { isUnmodified, originOf } from "../origin.ts";
import { publishedLayout, withoutAuthorsFaults } from "./published.ts";
import { UPDATE_PARTITIONS } from "../rules/categories.ts";
import { readCardSave } from "../rules/card-save.ts";
import { checkTitleArgument, type Container, type Title } from "../title.ts";
import { refuseDamage } from "../verify/findings.ts";
import { writeCardSave } from "./card-save.ts";
import { encryptionAsked, withOriginalForm, type OriginalOptions } from "./original.ts";
import { outputWarnings } from "./output-warnings.ts";
import { isRebuildable } from "./rebuildable.ts";

export interface WriteTitleOptions extends Omit<ConvertTitleOptions, "quick">, OriginalOptions {
  /** By default every hash is checked on the way. `false` checks the headers and the code, but not the RomFS. */
  check?: boolean;
  /**
   * Where a Card2's save goes if the output is no card image. By default it is written beside the sink, as NAME.sav. If
   * the sink has no such place, the job is refused. `false` leaves the save behind.
   */
  cardSave?: Sink | false;
}

/**
 * Writes a title as a CIA, a card image or a CXI, and commits the sink. On the way it is decrypted, fitted to that
 * container and checked against its hashes, and what would stop a console goes to `onWarning`.
 */
export async function writeTitle(sink: Sink, title: Title, options: WriteTitleOptions = {}): Promise<void> {
  checkArgument(sink, "sink", "sink");
  return fillSink(sink, async () => {
    checkTitleArgument(title);
    const { to, compress } = settleTarget(sink.name, options);
    const { name, z3ds } = containerNamed(to);
    await sink.allowReplacing?.((old) => isRebuildable(old, title));
    await produce(title, { ...options, to: name, compress }, sink, async (layout) => {
      if (!compress) return layout.write(sink);
      // A frame cannot be filled in afterwards, so the whole image has to be known first.
      const { image, check } = await layout.build();
      return writeZ3ds(unfinished(sink), image, z3ds, { ...options, inspect: check });
    });
  });
}

/**
 * The bytes of `writeTitle` as a source, for an output that cannot seek, such as a pipe or a response. It reads the title
 * once now, to hash and check it.
 */
export async function buildTitle(title: Title, options: WriteTitleOptions = {}): Promise<Source> {
  checkTitleArgument(title);
  if (options.compress) {
    const message = "A compressed file starts with its size, so it cannot be streamed. Write it to a file.";
    throw new CtrkitError("unsupported", message);
  }
  return produce(title, { ...options, to: options.to ?? "cia" }, undefined, async (layout) => {
    const { image, check } = await layout.build();
    await check?.(image, options);
    return image;
  });
}

async function produce<T>(
  opened: Title,
  given: WriteTitleOptions & { to: Container },
  sink: Sink | undefined,
  output: (layout: Layout) => Promise<T>,
): Promise<T> {
  const { to, fixHashes, cardSave, onWarning } = given;
  const title = await withOriginalForm(opened, to, given);
  const encryption = encryptionAsked(title, given);
  const { cia, source } = title;
  const options = {
    ...given,
    encryption,
    keys: given.keys ?? title.keys,
    // Packing a CIA changes nothing that it need not.
    certificates: cia && given.compress ? undefined : given.certificates,
    cia: { titleKey: encryption === "keep" ? cia?.titleKey : undefined, ...given.cia },
    card: { dropBroken: fixHashes, ...given.card },
  };
  const work = async (): Promise<T> => {
    const homeless = originOf(title.contents[0]!).cardSave ?? (to === "cci" ? undefined : await readCardSave(title));
    const save = cardSave === false ? undefined : homeless;
    if (save && !cardSave && !sink?.beside) throw noRoomForSave();
    const asPublished = await publishedLayout(title, given);
    const warnings: Warning[] = [];
    let checker = checkerFor(title, options, warnings);
    // Only the TMD covers every byte of a content, and the output has none. That check takes the place of all others.
    const checksInput = checker && cia && to !== "cia" && !fixHashes && isUnmodified(title);
    const fitted = asPublished
      ? title
      : await convertTitle(title, { ...options, ...(checksInput && { keepDamaged: true }) });
    if (!asPublished) warnings.push(...(await outputWarnings(fitted, options)));
    if (checksInput) {
      checker!(await verifyCia(source!, options));
      checker = undefined;
    }
    const result = await output(asPublished?.(checker) ?? (await containerNamed(to).layOut(fitted, options, checker)));
    // These describe the output, so a job that fails does without them.
    for (const warning of warnings) onWarning?.(warning);
    if (save) await writeCardSave(save, sink, options);
    return result;
  };
  return fixHashes ? work().catch(beyondFixing) : work();
}

/** What refuses damage, unless nothing is to be checked. A card's damaged update only adds to `warnings`. */
function checkerFor(title: Title, options: WriteTitleOptions, warnings: Warning[]): Checker | undefined {
  const { to, check, fixHashes, keepDamaged } = options;
  const isMade = title.contents.every((content) => originOf(content).isMade);
  // New hashes are always checked, since they cannot fix every fault.
  if (!fixHashes && (keepDamaged || !(check ?? !isMade))) return undefined;
  const updates = title.cci && to === "cci" ? UPDATE_PARTITIONS : [];
  const updateOf = ({ part }: Finding): number | undefined => updates.find((index) => part[0] === `content ${index}`);
  return (all) => {
    const findings = withoutAuthorsFaults(title, all, warnings);
    const inGame = findings.filter((finding) => updateOf(finding) === undefined);
    refuseDamage(title.source ?? {}, inGame, "fix-hashes");
    for (const index of new Set(findings.filter(({ kind }) => kind === "damaged").map(updateOf))) {
      const message = `The system update in partition ${index} is damaged, and stays so. The game does not need it.`;
      if (!title.cci?.brokenUpdates?.has(index!)) warnings.push({ code: "broken-update", message, fields: { index } });
    }
  };
}

function noRoomForSave(): CtrkitError {
  const message = "The card image holds a save, which this output has no room for.";
  return new CtrkitError("invalid-input", message, { remedy: "keep-card-save" });
}

function beyondFixing(error: unknown): never {
  if (!(error instanceof CtrkitError) || error.remedy !== "fix-hashes") throw error;
  const message = `${error.message} New hashes cannot fix that: make the change again on a fresh copy.`;
  throw new CtrkitError(error.code, message, { fields: error.fields });
}
