import { CtrkitError, type Source, type Tree, type Warning } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { fileSink, fileSource, withFolder } from "@ctrkit/core/node";
import { splitVersion, testCertificates } from "@ctrkit/cia";
import type { Keys } from "@ctrkit/crypto";
import { findKeys } from "@ctrkit/crypto/node";
import { isNcch, type NcchEncryption } from "@ctrkit/ncch";
import {
  makeTitle,
  openContent,
  openTitle,
  releaseTitle,
  strictly,
  targetNamedBy,
  unwrapImage,
  writeTitle,
  type Title,
} from "@ctrkit/title";
import { openInput } from "@ctrkit/title/node";
import { dirname } from "node:path";
import { firstInputOf, settleOutput } from "./check-options.ts";
import { cardOptionsOf, ciaOptionsOf } from "./container-options.ts";
import { mayBeOutput, openInputs } from "./inputs.ts";
import type { ContentFile, MakeromOptions, MakeromResult } from "./options.ts";
import { namedAsInScripts } from "./paths.ts";
import { loadSettings } from "./settings.ts";
import { storedChain } from "./store.ts";
import { withoutRepeats } from "./without-repeats.ts";

// prettier-ignore
const PATH_OPTIONS = [
  "rsf", "elf", "icon", "banner", "logo", "code", "exheader", "plain", "romfs", "srl", "convert", "systemVersion",
] as const;
const USUAL_ENCRYPTION: NcchEncryption = { kind: "secure", method: 0 };
const ENCRYPTED: Warning = {
  code: "encrypted",
  message: "The output is encrypted, and Azahar refuses that. EnableCrypt: false builds it plain.",
};

/** Does what the makerom command does. A failure leaves no new file, and keeps the previous one. */
export async function makerom(options: MakeromOptions): Promise<MakeromResult> {
  checkArgument(options, "object", "options");
  for (const key of [...PATH_OPTIONS, "output"] as const) checkArgument(options[key], "string?", key);
  checkArgument(options.version, "number?", "version");
  const take = options.strict ? strictly(options.onWarning) : options.onWarning;
  const onWarning = withoutRepeats((warning) => take?.(aboutInput(warning, options)));
  const result = settleOutput(options, onWarning);
  await withFolder(dirname(result.output), () => build(options, result, onWarning));
  return result;
}

export async function keysOf({ keys, target }: Pick<MakeromOptions, "keys" | "target">): Promise<Keys> {
  return typeof keys === "object" ? keys : findKeys({ folder: keys, development: target === "development" });
}

/** The one place that sorts the flags: into the files, how the title is made, and how it is written. */
async function build(
  options: MakeromOptions,
  { output, format }: MakeromResult,
  onWarning: (warning: Warning) => void,
): Promise<void> {
  const { home, signal, threads, onProgress, template, exefsLogo, padded, baremetal, pageSize, convert, srl } = options;
  const settings = await loadSettings(options, format, onWarning);
  const keys = await keysOf(options);
  const to = format === "cfa" ? "cxi" : format;
  const job = { to, keys, signal, threads, onProgress, onWarning } as const;
  const { version, versionParts = version === undefined ? undefined : splitVersion(version) } = options;
  const release = { settings, versionParts, dlc: options.dlc };
  const encryption = settings.option?.enableCrypt ? (options.encryption ?? USUAL_ENCRYPTION) : undefined;

  const opened =
    firstInputOf(options) === undefined
      ? await openInputs(options, settings, { home, keys, threads, scratch: dirname(output), onWarning })
      : undefined;
  const original = convert === undefined ? undefined : await openInput(convert, job);
  const protect = [...inputPaths(options, output, opened?.folder), ...(original?.paths ?? [])];
  const sink = namedAsInScripts(await fileSink(output, { protect, overwrite: options.overwrite }));

  let title: Title;
  if (original) {
    title = await releaseTitle(await openTitle(original, job), release, job);
  } else if (srl !== undefined) {
    title = await releaseTitle({ contents: [{ index: 0, data: await openSrl(srl) }] }, release, job);
  } else {
    const inputs = { ...opened?.inputs, ...release, contents: await openContents(options.contents) };
    const making = { template, exefsLogo, padded, baremetal, pageSize, encryption, plainWithoutKeys: true };
    title = await makeTitle(inputs, { ...job, ...making });
  }

  const development = options.target === "development";
  const chain = to === "cia" ? await storedChain({ home }, development) : undefined;
  const certificates = chain ?? (to === "cia" && !title.cia ? testCertificates({ development }) : undefined);
  const cia = to === "cia" ? ciaOptionsOf(options, settings, keys, onWarning) : undefined;
  const card = to === "cci" ? await cardOptionsOf(options, settings, keys, onWarning) : undefined;
  // Like the original, a conversion leaves the encryption, but Azahar opens a compressed file only if it is decrypted.
  const converting = {
    encryption: targetNamedBy(output)?.compress ? undefined : "keep",
    includeUpdates: options.includeUpdates,
  } as const;
  await writeTitle(sink, title, { ...job, ...converting, certificates, cia, card });
  if (cia?.titleKey ?? (opened && encryption && (await openContent(title)).encryption)) onWarning(ENCRYPTED);
}

/** A warning about the icon or the banner names the file that it came from. */
function aboutInput(warning: Warning, { icon, banner }: Pick<MakeromOptions, "icon" | "banner">): Warning {
  const path = warning.fields?.file === "icon" ? icon : warning.fields?.file === "banner" ? banner : undefined;
  return path === undefined ? warning : { ...warning, message: `${path}: ${warning.message}` };
}

function inputPaths(options: MakeromOptions, output: string, folder: Tree | undefined): string[] {
  const { contents = [], protect = [] } = options;
  const paths = [...PATH_OPTIONS.map((key) => options[key]), ...contents.map(({ path }) => path)];
  return [...paths, ...protect, ...mayBeOutput(folder, output)].filter((path) => path !== undefined);
}

async function openContents(files: readonly ContentFile[] = []): Promise<Title["contents"]> {
  const contents = [];
  for (const { path, index, id } of files)
    contents.push({ index, id, data: await unwrapImage(await fileSource(path)) });
  return contents;
}

async function openSrl(path: string): Promise<Source> {
  const source = await fileSource(path);
  if (!(await isNcch(source))) return source;
  throw new CtrkitError("invalid-input", `${path}: this is an NCCH, not an SRL. Use -f cia -content ${path}:0.`);
}
