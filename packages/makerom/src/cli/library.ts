import { defineCommand, oneLine, print, printJson, report, usageError } from "@ctrkit/cli";
import type { Finding } from "@ctrkit/core";
import { fileSource } from "@ctrkit/core/node";
import { formatRsf } from "@ctrkit/rsf";
import {
  describeFinding,
  describeImage,
  listTitles,
  readDat,
  readSettings,
  stopsConsole,
  toJson,
  verdictOf,
  verifyTitles,
} from "@ctrkit/title";
import { findInputs, openInput } from "@ctrkit/title/node";
import { advise } from "./advice.ts";
import { keyFlags, loadKeys, strictFlag, taskOf, threadsFlag, warn } from "./shared-flags.ts";
import { batchProgress, formatTable, printSkipped, printTotals, summarize } from "./summary.ts";

const MOST_FINDINGS_SHOWN = 50;

export const info = defineCommand({
  name: "info",
  summary: "Describe a title, a RomFS, an ExeFS, a 3DSX or a decrypted save, or list the titles in folders.",
  usage: "FILE|FOLDER... [--json | --rsf]",
  details: "Several titles give a table, in which duplicates are marked. Only headers are read: verify finds damage.",
  operands: [1, Infinity],
  flags: {
    json: { names: ["--json"], help: "Print everything, as JSON" },
    rsf: { names: ["--rsf"], help: "Print an RSF that rebuilds the same exheader" },
    personal: {
      names: ["--personal"],
      help: "With --json, show the ticket's ids and title key, which are zeros otherwise",
    },
    ...keyFlags,
  },
  async run({ flags, operands }) {
    const [path = "", ...others] = operands;
    if (flags.json && flags.rsf) throw usageError("--json and --rsf contradict each other. Use one of them.");
    if (flags.rsf && others.length > 0) throw usageError("--rsf takes one title.");
    const keys = await loadKeys(flags);
    const { titles, leftOut, isOne } = await findInputs(operands);
    if (others.length === 0 && titles.length === 0 && leftOut.length === 1) throw leftOut[0]!.error!;
    if (isOne || flags.rsf) {
      const source = await openInput(path, taskOf(path));
      if (flags.rsf) return print(formatRsf(await readSettings(source, { keys, onWarning: warn })).trimEnd());
      const facts = await describeImage(source, { keys, personal: flags.personal });
      if (flags.json) printJson(toJson(facts));
      else print(summarize(source.name ?? path, facts));
      return facts.warnings?.forEach(warn);
    }

    const rows = await listTitles(titles, { keys, onProgress: batchProgress() });
    const entries = [...rows, ...leftOut.map(({ name, reason, error }) => ({ path: name, skipped: reason, error }))];
    const errors = entries.flatMap(({ error }) => error ?? []);
    if (flags.json)
      printJson(toJson(entries.map((entry) => ({ ...entry, error: entry.error && advise(entry.error) }))));
    else if (rows.length > 0) print(formatTable(rows));
    for (const error of errors) report("error", advise(error));
    if (!flags.json) {
      const skipped = leftOut.filter(({ error }) => !error);
      for (const { name, reason } of skipped) printSkipped(name, reason);
      const duplicates = rows.filter(({ duplicateOf }) => duplicateOf).length;
      const listed = rows.filter(({ error }) => !error).length;
      printTotals({ listed, failed: errors.length, skipped: skipped.length, "marked as duplicate": duplicates });
    }
    return errors.length > 0 ? 1 : 0;
  },
});

function outcomeOf(findings: readonly Finding[], strict: boolean | undefined): string {
  const verdict = verdictOf(findings);
  if (verdict !== "damaged" && strict && findings.some(stopsConsole)) return "unfit for a console";
  if (verdict !== "unchecked") return verdict;
  return findings.some(({ code }) => code === "unlisted") ? "not in the DAT" : "not fully checked";
}

export const verify = defineCommand({
  name: "verify",
  summary: "Check every hash, and warn of what a console or Azahar would refuse.",
  usage: "FILE|FOLDER... [--dat FILE] [--strict] [--json]",
  details:
    "The exit code is 0 if every title is intact, 1 if one is damaged, cannot be read or fails --strict, and otherwise 2 if something could not be checked or is not in the DAT.",
  operands: [1, Infinity],
  flags: {
    dat: {
      names: ["--dat"],
      value: "FILE",
      repeat: true,
      help: "Name each game by this No-Intro DAT, whether it is trimmed, compressed, zipped, decrypted or encrypted",
    },
    strict: strictFlag,
    json: { names: ["--json"], help: "Print a list with the path, the verdict and the findings of each file" },
    ...keyFlags,
    threads: threadsFlag,
  },
  async run({ flags, operands }) {
    const dats = await Promise.all(flags.dat.map(async (path) => readDat(await fileSource(path))));
    const dat = dats.length > 0 ? dats.flat() : undefined;
    const options = { keys: await loadKeys(flags), dat, threads: flags.threads, onProgress: batchProgress() };
    const found = await findInputs(operands);
    const counts: Record<string, number> = { intact: 0, damaged: 0 };
    const failures: string[] = [];
    const results = [];
    for await (const { name: path, findings: plain, error } of verifyTitles(found, options)) {
      const findings = plain.map((finding) => ({ ...finding, message: advise(finding) }));
      const outcome = error ? "unreadable" : outcomeOf(findings, flags.strict);
      counts[outcome] = (counts[outcome] ?? 0) + 1;
      if (outcome !== "intact") failures.push(`${path} (${outcome})`);
      results.push({ path, verdict: verdictOf(findings), stopsConsole: findings.some(stopsConsole), findings });
      if (error) report("error", advise(error));
      if (error || flags.json) continue;
      const lines = findings.map((finding) => `  ${finding.kind}: ${describeFinding(finding, { name: path })}`);
      const hidden = lines.splice(MOST_FINDINGS_SHOWN).length;
      print([`${path}: ${outcome}`, ...lines, ...(hidden ? [`  and ${hidden} more`] : [])].map(oneLine).join("\n"));
    }
    const skipped = found.leftOut.filter(({ error }) => !error);
    if (flags.json)
      printJson(
        toJson([
          ...results,
          ...skipped.map(({ name, reason }) => ({ path: name, verdict: "skipped", reason, findings: [] })),
        ]),
      );
    else {
      for (const { name, reason } of skipped) printSkipped(name, reason);
      printTotals({ ...counts, skipped: skipped.length }, failures);
    }
    if (flags.strict && results.some((result) => result.stopsConsole)) return 1;
    return { intact: 0, damaged: 1, unchecked: 2 }[verdictOf(results.flatMap(({ findings }) => findings))];
  },
});
