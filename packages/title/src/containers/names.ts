import { CtrkitError, listChoices } from "@ctrkit/core";
import type { Container } from "../title.ts";
import type { OutputFormat } from "./format.ts";
import { containerNamed, CONTAINERS, OUTPUT_FORMATS } from "./table.ts";

/** What a file is written as. */
export interface Target<To extends Container | "3dsx" = Container | "3dsx"> {
  readonly to: To;
  /** Compressed, as Azahar's .zcia, .zcci, .zcxi or .z3dsx. */
  readonly compress: boolean;
}

/** Other programs would take a title with such a name for something else. */
const OTHER_KINDS = [
  { extensions: /^(zip|7z|rar|gz|xz|zst)$/i, noun: "an archive" },
  { extensions: /^sav$/i, noun: "a save" },
];

export function formatOf(to: Target["to"]): OutputFormat {
  return OUTPUT_FORMATS.find(({ name }) => name === to) ?? containerNamed(to);
}

function extensionIn(name: string): string | undefined {
  return /[^./\\]\.([^./\\]+)$/.exec(name)?.[1];
}

/** What people expect of a file with this name, if its extension stands for a format. */
export function targetNamedBy(name: string): Target | undefined {
  const extension = extensionIn(name)?.toLowerCase() ?? "";
  for (const { name: to, extensions, compressedExtensions } of OUTPUT_FORMATS) {
    const compress = compressedExtensions.includes(extension);
    if (compress || extensions.includes(extension)) return { to, compress };
  }
  return undefined;
}

/** The extension that an output gets, without its dot. */
export function extensionOf({ to, compress }: Target): string {
  return formatOf(to)[compress ? "compressedExtensions" : "extensions"][0]!;
}

/** For a sentence: `a compressed card image`. */
export function describeTarget({ to, compress }: Target): string {
  const { noun } = formatOf(to);
  return compress ? noun.replace(/^an? /, "a compressed ") : noun;
}

/** What an output of this name is written as. The name and what is asked for may not disagree. */
export function settleTarget(name: string | undefined, asked: Partial<Target>, usual: Target["to"] = "cia"): Target {
  const named = name === undefined ? undefined : targetNamedBy(name);
  const target = { to: asked.to ?? named?.to ?? usual, compress: asked.compress ?? named?.compress ?? false };
  const wanted = extensionOf(target);
  const refuse = (fault: string): CtrkitError =>
    new CtrkitError("invalid-input", `${name}: ${fault}`, { fields: { path: name, extension: wanted } });
  const extension = name === undefined ? undefined : extensionIn(name);
  const other = OTHER_KINDS.find(({ extensions }) => extensions.test(extension ?? ""))?.noun;
  const kind = named && extensionOf(named) !== wanted ? describeTarget(named) : other;
  if (kind !== undefined) {
    throw refuse(`it is named like ${kind}, but would hold ${describeTarget(target)}. Use the extension .${wanted}.`);
  }
  if (named || asked.to || extension === undefined) return target;
  const choices = [false, true].flatMap((compress) =>
    CONTAINERS.map(({ name: to }) => `.${extensionOf({ to, compress })}`),
  );
  throw refuse(`the extension .${extension} names no format. Use ${listChoices([".3ds", ...choices])}.`);
}
