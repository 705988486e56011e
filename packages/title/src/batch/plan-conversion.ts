import type { Source } from "@ctrkit/core";
import { sameBytes } from "@ctrkit/core/utils";
import { describeTarget, extensionOf, targetNamedBy, type Target } from "../containers/names.ts";
import { containerNamed, OUTPUT_FORMATS } from "../containers/table.ts";
import type { ConvertOptions } from "../convert/convert-image.ts";
import { openImage, unwrapImage, type Image } from "../open/open-image.ts";
import { openTitle } from "../open/open-title.ts";
import { cardLength } from "../rules/card-length.ts";
import { readCardSave } from "../rules/card-save.ts";
import { isUpdatePartition } from "../rules/categories.ts";
import { isDsiTitle, openContent, type Title } from "../title.ts";
import { verdictOf } from "../verify/findings.ts";
import { verifyImage } from "../verify/verify-image.ts";
import { encryptionAsked, originalMisfit } from "../write/original.ts";
import { fingerprintsOf } from "./fingerprint.ts";

/** What a batch makes of one file. */
export interface ConversionPlan {
  /** For `convertImage`. */
  readonly target: Target;
  /** For the output's name, without its dot. */
  readonly extension: string;
  /** Why the batch passes over it, as a sentence: it does not fit that format. */
  readonly skip?: string;
}

function targetOf({ row, compressedSize }: Image): Target | undefined {
  const to = OUTPUT_FORMATS.find(({ format }) => format === row.format)?.name;
  return to && { to, compress: compressedSize !== undefined };
}

/**
 * What a batch with these options makes of a file. Without `to` that is a CIA, but a file that is only to be compressed,
 * trimmed, padded or encrypted keeps its own format, since updates and DLC cannot be cards.
 */
export async function planConversion(file: Source, options: ConvertOptions = {}): Promise<ConversionPlan> {
  const { to, compress, trim, pad, encrypt } = options;
  const image = await openImage(file, options);
  const own = to === undefined && (compress || trim || pad || encrypt) ? targetOf(image) : undefined;
  const target = { to: to ?? own?.to ?? "cia", compress: compress ?? own?.compress ?? false };
  const named = own && targetNamedBy(file.name ?? "");
  const keepsName = named && extensionOf(named) === extensionOf(target);
  const plan = {
    target,
    extension: keepsName ? file.name!.slice(file.name!.lastIndexOf(".") + 1) : extensionOf(target),
  };

  if (image.row.format === "3dsx") return plan;
  if (target.to === "3dsx") return { ...plan, skip: "It is no 3DSX." };
  const title = await openTitle(image.source, options);
  const misfit =
    originalMisfit(title, target.to, options) ??
    (title.cia?.locked ? undefined : await containerNamed(target.to).misfit(title, options));
  return { ...plan, skip: misfit?.message };
}

/** What converting a file would change, as the start of a sentence: `It is encrypted`. Undefined if it has that form. */
export async function pendingChange(
  file: Source,
  target: Target,
  options: ConvertOptions = {},
): Promise<string | undefined> {
  const image = await openImage(file, options);
  const own = targetOf(image);
  if (!own || extensionOf(own) !== extensionOf(target)) return `It is not ${describeTarget(target)}`;
  if (own.to === "3dsx") return undefined;
  if (options.fixHashes) return "It is to get new hashes";
  const title = await openTitle(image.source, options);
  const state = await encryptionOf(title);
  const asked = encryptionAsked(title, { ...options, ...target });
  if (options.encrypt ? state !== "encrypted" : asked !== "keep" && state !== "decrypted") return `It is ${state}`;
  if (typeof asked === "object") return "It is to get another encryption";
  const isResized = title.cci && (await cardLength(title.cci, options)) !== title.source.size;
  return isResized ? `It is not ${options.pad ? "padded" : "trimmed"}` : undefined;
}

async function encryptionOf(title: Title): Promise<"encrypted" | "wrongly marked as encrypted" | "decrypted"> {
  if (title.cia?.encrypted) return "encrypted";
  let isMarked = title.cia?.tmd.contents.some(({ encrypted }) => encrypted);
  for (const { index } of isDsiTitle(title) ? [] : title.contents) {
    const { encryption, mislabelled, locked } = await openContent(title, { index });
    // A wiped update stays as it is.
    if (encryption && !(locked && isUpdatePartition(title, index))) return "encrypted";
    isMarked ||= mislabelled;
  }
  return isMarked ? "wrongly marked as encrypted" : "decrypted";
}

/**
 * Whether `output` is what converting `input` would give: the same game, intact, in the form that is asked for. Whoever is
 * told so deletes the input. `saveBeside` is the file that would hold a Card2's save.
 */
export async function isConverted(
  input: Source,
  output: Source,
  target: Target,
  options: ConvertOptions,
  saveBeside?: Source,
): Promise<boolean> {
  if (await pendingChange(output, target, options)) return false;
  if (target.to === "3dsx") return sameBytes(await unwrapImage(input), await unwrapImage(output));
  const before = await openTitle(input, options);
  const after = await openTitle(output, options);
  const save = await readCardSave(before);
  const kept = save && (after.cci ? await readCardSave(after) : saveBeside);
  if (save && !(kept && (await sameBytes(save, kept)))) return false;
  const wanted = (await fingerprintsOf(before)).slice(0, target.to === "cxi" ? 1 : undefined);
  const found = await fingerprintsOf(after);
  return wanted.join() === found.join() && verdictOf(await verifyImage(output, options)) !== "damaged";
}
