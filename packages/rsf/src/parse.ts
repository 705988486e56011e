import { checkDecoded, CtrkitError, decodeText, formatSize, type Warning, type WarningOptions } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { descGrammar, rsfGrammar, SDK_TYPES, type Grammar } from "./dialects.ts";
import { LENIENT_TYPES } from "./lenient.ts";
import { mergeSettings } from "./merge.ts";
import { IO_ACCESS } from "./names.ts";
import { isDispensable, type RsfPart } from "./parts.ts";
import { errorAt, warnOfUnused } from "./place.ts";
import { SettingsReader, type SourceFile } from "./reader.ts";
import { findConflict } from "./rules.ts";
import type { Settings } from "./settings.ts";
import { rsfName } from "./table.ts";
import type { Node } from "./yaml-nodes.ts";
import { parseYaml } from "./yaml.ts";

export interface ParseDescOptions extends WarningOptions {
  /** The file's name, which starts errors and warnings. */
  name?: string;
  /** What each `$(NAME)` stands for. One that is missing counts as empty, with a warning. */
  variables?: ReadonlyMap<string, string> | Readonly<Record<string, string>>;
}

export interface ParseRsfOptions extends ParseDescOptions {
  /** `ctr_makerom` has narrower ranges, and keeps names that start with a dot out of the RomFS. */
  dialect?: "makerom" | "ctr_makerom";
  /**
   * Takes whatever makerom 0.19 takes, and reads it the same way: `1.4` is 1, and a list that holds one word is skipped.
   * A warning gives each value that is not what the text says. The dialect `ctr_makerom` keeps its ranges.
   */
  lenient?: boolean;
  /** With `lenient`: the parts that the build has no use for. A wrong value in them is left out, with a warning. */
  unused?: readonly RsfPart[];
}

/** Values whose meaning depends on other keys. */
interface OlderValues {
  backupMemoryType?: number;
  extSaveDataNumber?: bigint;
  idealProcessorMask?: number;
  arm9Access?: string[];
}

const LARGEST_FILE = 2 ** 20;
/** A file that mixes tabs and spaces lines up only at the width that its editor used. */
const TAB_WIDTHS = [8, 4, 2];
const MISALIGNED = new Set(["lines-joined", "key-as-item", "rest-skipped"]);

/** Reads an RSF. Bytes may be UTF-8 or UTF-16, and comments may be in any code page. */
export function parseRsf(input: string | Uint8Array, options: ParseRsfOptions = {}): Settings {
  const { dialect = "makerom", lenient = false } = options;
  const types = new Map([...(lenient ? LENIENT_TYPES : []), ...(dialect === "ctr_makerom" ? SDK_TYPES : [])]);
  return parseFile(input, { ...options, name: options.name ?? "RSF" }, (root, file) => {
    const settings = readSettings(root, file, rsfGrammar(types), { isWhole: true });
    if (dialect === "makerom") return settings;
    return mergeSettings(settings, { romFs: { defaultReject: [".*", ...(settings.romFs?.defaultReject ?? [])] } });
  });
}

/** Reads a DESC file of ctr_makerom as the settings that an RSF then overrides: `mergeSettings(desc, rsf)`. */
export function parseDesc(input: string | Uint8Array, options: ParseDescOptions = {}): Settings {
  // The SDK's own files have these sections, so they are not the user's to remove.
  const defaultsGrammar = new Map(rsfGrammar());
  for (const name of ["ExeFs", "PlainRegion"]) defaultsGrammar.set(name, { skipped: undefined });

  return parseFile(input, { ...options, name: options.name ?? "DESC" }, (root, file) => {
    const limits = readSettings(root, file, descGrammar(), { isWhole: true });
    return (root.kind === "map" ? root.entries : [])
      .filter(({ key }) => key === "DefaultSpec")
      .map(({ value }) => readSettings(value, file, defaultsGrammar, { isWhole: false }))
      .reduce(mergeSettings, limits);
  });
}

const QUOTED_OR_COMMENT = /("[^"\n]*"|'[^'\n]*')|(?<!\S)#[^\n]*/g;

function parseFile(
  input: string | Uint8Array,
  { name, variables = {}, lenient = false, unused = [], ...listeners }: ParseRsfOptions & { name: string },
  read: (root: Node, file: SourceFile) => Settings,
): Settings {
  if (typeof input !== "string") checkArgument(input, "bytes", "input");
  if (input.length > LARGEST_FILE) {
    throw new CtrkitError(
      "limit",
      `${name}: it is larger than ${formatSize(LARGEST_FILE)}. Check that it is the right file.`,
      { fields: { file: name } },
    );
  }
  const decoded = decodeText(input, name);
  checkDecoded(decoded.replace(QUOTED_OR_COMMENT, "$1"), name);
  // To makerom, Unicode's own line breaks end a line too.
  const text = lenient
    ? decoded.replace(/(#[^\n]*)|[\x85\u2028\u2029]/g, (_, comment?: string) => comment ?? "\n")
    : decoded;
  const file = {
    name,
    variables: new Map<string, string>(variables instanceof Map ? variables : Object.entries(variables)),
    isLenient: lenient,
    canLose: (key: string) => lenient && isDispensable(key, unused),
  };
  const attempt = (tabWidth: number): { settings?: Settings; error?: CtrkitError; warnings: Warning[] } => {
    const warnings: Warning[] = [];
    const onWarning = (warning: Warning): void => void warnings.push(warning);
    try {
      const root = parseYaml(text, name, { tabWidth, isLenient: lenient, onWarning });
      return { settings: read(root, { ...file, onWarning }), warnings };
    } catch (error) {
      if (error instanceof CtrkitError) return { error, warnings };
      throw error;
    }
  };
  const attempts = (/^ *\t/m.test(text) ? TAB_WIDTHS : TAB_WIDTHS.slice(0, 1)).map(attempt);
  // A lenient reader gets through at a wrong width too, by joining lines.
  const isAligned = ({ warnings }: { warnings: Warning[] }): boolean =>
    !warnings.some(({ code }) => MISALIGNED.has(code));
  const passed = attempts.filter((result) => result.settings);
  const { settings, error, warnings } = passed.find(isAligned) ?? passed[0] ?? attempts[0]!;
  // An undefined variable may be the very cause of the error.
  for (const warning of warnings) listeners.onWarning?.(warning);
  if (error) throw error;
  return settings!;
}

function readSettings(root: Node, file: SourceFile, grammar: Grammar, { isWhole }: { isWhole: boolean }): Settings {
  const reader = new SettingsReader(file, grammar);
  reader.readSections(root);
  const { older = {}, ...given } = reader.settings as Settings & { older?: OlderValues };
  let settings = mergeSettings(impliedBy(older, given), given);
  for (let conflict; isWhole && (conflict = findConflict(settings));) {
    const [section, property] = conflict.key.split(".") as [keyof Settings, string];
    const place = reader.placeOf(conflict.key);
    const error = errorAt(place, conflict.problem, { fields: { key: rsfName(property) } });
    if (!file.canLose(conflict.key)) throw error;
    warnOfUnused(place, error);
    settings = mergeSettings({}, { ...settings, [section]: { ...settings[section], [property]: undefined } });
  }
  return settings;
}

function impliedBy(older: OlderValues, { accessControlInfo }: Settings): Settings {
  const { backupMemoryType, extSaveDataNumber, idealProcessorMask, arm9Access } = older;
  return {
    accessControlInfo: {
      extSaveDataId: accessControlInfo?.useExtSaveData === false ? undefined : extSaveDataNumber,
      idealProcessor: idealProcessorMask === undefined ? undefined : Number(idealProcessorMask === 0b10),
      ioAccessControl: arm9Access && IO_ACCESS.filter((right) => arm9Access.includes(right)),
    },
    systemControlInfo: { saveDataSize: backupMemoryType },
  };
}

/** More than this is not read into memory as an RSF. */
export const LARGEST_RSF = 2 ** 20;
