import { oneLine, print } from "@ctrkit/cli";
import { counted, formatSize } from "@ctrkit/core";
import type { FieldChange, FileChange, ModTree, PatchReport, TitleDiff } from "@ctrkit/title";
import { basename } from "node:path";

const MOST_SHOWN = 500;

function printRows(rows: readonly (readonly [label: string, text: string])[]): void {
  for (const [label, text] of rows.slice(0, MOST_SHOWN)) print(`${label.padEnd(9)}${oneLine(text)}`);
  if (rows.length > MOST_SHOWN) print(`and ${rows.length - MOST_SHOWN} more, which --json lists`);
}

function fieldRow({ field, content, before = "none", after = "none", added, removed }: FieldChange): [string, string] {
  const name = content === undefined ? field : `${field} of content ${content}`;
  const items = [...(added ?? []).map((item) => `+${item}`), ...(removed ?? []).map((item) => `-${item}`)];
  return ["changed", `${name}: ${items.length > 0 ? items.join(" ") : `${before} -> ${after}`}`];
}

function fileRow({ action, path, sizeBefore, sizeAfter }: FileChange): [string, string] {
  const sizes = [...new Set([sizeBefore, sizeAfter])].filter((size) => size !== undefined);
  const rounded = sizes.map(formatSize);
  const shown = rounded[0] === rounded[1] ? sizes.map((size) => `${size} bytes`) : rounded;
  return [action, sizes.length > 0 ? `${path} (${shown.join(" -> ")})` : path];
}

/** `2 files and 1 field`, without what there is none of. */
function tally(files: number, fields: number): string {
  return [files > 0 && counted(files, "file"), fields > 0 && counted(fields, "field")].filter(Boolean).join(" and ");
}

export function printPatch(
  { changes, fields, unused }: PatchReport,
  output: string | undefined,
  namesMods: boolean,
): void {
  const origin = (mod: string, path: string): string =>
    namesMods && basename(mod) !== path ? `${basename(mod)}: ${path}` : path;
  printRows(
    changes.map(({ action, path, form, mod, by }) => {
      const subject = form === undefined ? path : path.endsWith("/") ? form : `${path} (${form})`;
      return [action, action === "patched" || namesMods ? `${subject}, by ${origin(mod, by)}` : subject];
    }),
  );
  printRows(fields.map(fieldRow));
  printRows(unused.map(({ mod, path, reason }) => ["not used", `${origin(mod, path)}: ${reason}`]));
  const changed = tally(new Set(changes.map(({ path }) => path)).size, fields.length) || "nothing";
  const totals = `${changed} changed${unused.length > 0 ? `, ${counted(unused.length, "mod file")} not used` : ""}`;
  print(oneLine(output === undefined ? `Dry run, so nothing was written: ${totals}.` : `Wrote ${output}: ${totals}.`));
}

/** A name that changed alike in several languages takes one line. */
function joinLanguages(fields: readonly FieldChange[]): FieldChange[] {
  const language = /(?<=^icon\.titles\.)[^.]+/;
  const groups = new Map<string, FieldChange>();
  for (const change of fields) {
    const key = JSON.stringify({ ...change, field: change.field.replace(language, "") });
    const earlier = groups.get(key)?.field;
    groups.set(key, {
      ...change,
      field: earlier?.replace(language, `$&,${language.exec(change.field)?.[0]}`) ?? change.field,
    });
  }
  return [...groups.values()];
}

export function printDiff({ fields, files }: TitleDiff): void {
  printRows(joinLanguages(fields).map(fieldRow));
  printRows(files.map(fileRow));
  const differing = tally(files.length, fields.length);
  print(differing ? `The titles differ in ${differing}.` : "The titles are the same.");
}

export function printMod({ files }: ModTree, written: string | undefined): void {
  print(
    written === undefined
      ? "A mod would be empty, so none was written."
      : oneLine(`Wrote a mod of ${counted(files.length, "file")} to ${written}`),
  );
}
