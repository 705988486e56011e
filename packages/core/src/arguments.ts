import { CtrkitError } from "./error.ts";

/** What an argument has to be. A `list` is any iterable but a string, and an `object` is one with fields. */
export type ArgumentKind =
  "source" | "sink" | "bytes" | "string" | "number" | "bigint" | "function" | "list" | "tree" | "object";

type Unknown = Partial<Record<PropertyKey, unknown>> | null | undefined;

interface Rule {
  readonly title: string;
  readonly fits: (value: Unknown) => boolean;
  /** What to do, by what `describe` calls the value. */
  readonly advice?: Readonly<Record<string, string>>;
}

const RULES: Record<ArgumentKind, Rule> = {
  source: {
    title: "a Source",
    fits: (value) => typeof value?.read === "function" && typeof value.size === "number",
    advice: {
      "a string": "Open a path with await fileSource(path), or wrap text in bytesSource(text).",
      "a URL": "Open it with await urlSource(url).",
      "a Uint8Array": "Wrap it in bytesSource(bytes).",
      "an ArrayBuffer": "Wrap it in bytesSource(new Uint8Array(buffer)).",
      "a Blob": "Wrap it in blobSource(blob).",
      "a File": "Wrap it in blobSource(file).",
    },
  },
  sink: {
    title: "a Sink",
    fits: (value) => typeof value?.write === "function" && typeof value.commit === "function",
    advice: { "a string": "Open a path with await fileSink(path).", "a Uint8Array": "Use bytesSink()." },
  },
  bytes: {
    title: "a Uint8Array",
    // `instanceof` fails for an array from another realm, such as a frame or a test runner's.
    fits: (value) => ArrayBuffer.isView(value) && value[Symbol.toStringTag] === "Uint8Array",
    advice: {
      "a string": "Use fromHex(digits) or new TextEncoder().encode(text).",
      "an ArrayBuffer": "Wrap it in new Uint8Array(buffer).",
      "a Source": "Load it with await readAll(source).",
    },
  },
  string: {
    title: "a string",
    fits: (value) => typeof value === "string",
    advice: { "a Uint8Array": "Decode it with decodeText.", "a URL": "Make a path of it with fileURLToPath(url)." },
  },
  number: {
    title: "a number",
    fits: (value) => typeof value === "number",
    advice: { "a bigint": "Convert it with Number(value)." },
  },
  bigint: {
    title: "a bigint",
    fits: (value) => typeof value === "bigint",
    advice: {
      "a number": "Write it with an n, as in 0x000400000ff3a100n.",
      "a string": 'Convert hex digits with BigInt("0x" + digits).',
    },
  },
  function: { title: "a function", fits: (value) => typeof value === "function" },
  list: {
    title: "an array or another iterable",
    fits: (value) => typeof value === "object" && Boolean(value?.[Symbol.iterator]) && !ArrayBuffer.isView(value),
  },
  tree: {
    title: "a tree or a list of files",
    fits: (value) => RULES.list.fits(value) || value?.files !== undefined,
    advice: { "a string": "Open a path with await readFolder(path)." },
  },
  object: {
    title: "an object",
    fits: (value) => typeof value === "object" && value !== null && !isPromise(value) && !ArrayBuffer.isView(value),
  },
};

/**
 * Throws `invalid-input` unless an argument is of this kind, for callers that no compiler has checked. With `?` after
 * the kind it may be left out too. The message and `fields.argument` give its `name`.
 */
export function checkArgument(value: unknown, kind: ArgumentKind | `${ArgumentKind}?`, name: string): void {
  // Every read comes through here, so the usual cases leave first.
  if (kind === "bytes" ? value instanceof Uint8Array : kind !== "object" && typeof value === kind) return;
  const optional = kind.endsWith("?");
  const { title, fits, advice } = RULES[(optional ? kind.slice(0, -1) : kind) as ArgumentKind];
  if ((optional && (value === undefined || value === null)) || fits(value as Unknown)) return;
  const found = describe(value as Unknown);
  const remedy = isPromise(value as Unknown) ? "Put await before the call that gave it." : advice?.[found];
  const message = `"${name}" must be ${title}, but it is ${found}.${remedy === undefined ? "" : ` ${remedy}`}`;
  throw new CtrkitError("invalid-input", message, { fields: { argument: name } });
}

/** Throws like `checkArgument` unless `file`, one of the list called `name`, has a path and a source. */
export function checkFileEntry(file: unknown, name: string): void {
  const entry = file as Unknown;
  // A list can be long, so the names are put together only for a message.
  if (typeof entry?.path === "string" && RULES.source.fits(entry.data as Unknown)) return;
  checkArgument(entry, "object", `${name}[]`);
  checkArgument(entry!.path, "string", `${name}[].path`);
  checkArgument(entry!.data, "source", `${name}[${JSON.stringify(entry!.path)}].data`);
}

function isPromise(value: Unknown): boolean {
  return typeof value?.then === "function";
}

/** The kind of a value, never the value: it could be a key. */
function describe(value: Unknown): string {
  if (value === undefined || value === null) return value === null ? "null" : "undefined";
  if (RULES.source.fits(value)) return RULES.source.title;
  if (RULES.sink.fits(value)) return RULES.sink.title;
  const tag = value[Symbol.toStringTag];
  const kind = typeof value !== "object" ? typeof value : Array.isArray(value) ? "array" : tag;
  const noun = typeof kind === "string" ? kind : "object";
  return `${/^[aeio]/i.test(noun) ? "an" : "a"} ${noun}`;
}
