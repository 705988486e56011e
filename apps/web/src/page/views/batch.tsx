import { counted, formatSize } from "@ctrkit/core";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { BatchJob, Summary } from "../../protocol.ts";
import { opensLate, rowsOf, runAll, sizesOf, type Row } from "../batch.ts";
import type { Given, View } from "../given.ts";
import { useAnswer, useJob } from "../hooks.ts";
import { enter, isBusy, turnTo, typed } from "../state.ts";
import { Button, Choices, Heading, Icon, type Choice } from "./controls.tsx";
import { ChainHint } from "./convert.tsx";
import { Notes, Notice, Opening, ProgressBar, Status } from "./notice.tsx";
import { OutputNames, Saved, Whereto } from "./save.tsx";
import { Remove } from "./shelf.tsx";
import { isLocked, NeedsKeys } from "./title.tsx";
import { Dats, Verdict } from "./verify.tsx";

const JOBS: readonly (Choice<BatchJob> & { verb: string })[] = [
  { value: "cia", verb: "Convert", label: "To CIA", detail: "To install" },
  { value: "cci", verb: "Convert", label: "To card image", detail: "For emulators" },
  { value: "decrypt", verb: "Decrypt", label: "Decrypt", detail: "Same format" },
  { value: "compress", verb: "Compress", label: "Compress", detail: "For Azahar" },
  { value: "verify", verb: "Verify", label: "Verify", detail: "Find damage" },
];

function RowOutcome({ outcome = {}, state, summary, text, withSave }: Row): VNode {
  const { progress, output, verification, error } = outcome;
  if (output) return <Saved output={output} />;
  if (verification) return <Verdict verification={verification} isBrief />;
  if (state === "skipped") return <p class="help">Skipped. {text}</p>;
  if (state === "blocked")
    return isLocked(summary) ? <p class="help">Needs keys.</p> : <Notes tone="error" notes={[summary.obstacle!]} />;
  if (error) return <Notes tone="error" notes={[error]} />;
  if (!progress)
    return (
      <p class="help">
        {text && (
          <>
            Becomes <OutputNames name={text} withSave={withSave} />
          </>
        )}
      </p>
    );
  return (
    <div class="job">
      <ProgressBar label="Working" progress={progress} />
    </div>
  );
}

function BatchRow(row: Row): VNode {
  const { title, summary } = row;
  const facts = [summary.info?.name, summary.label, summary.info?.encrypted && "encrypted", formatSize(title.size)];
  return (
    <li>
      <Icon icon={summary.icon} />
      <div>
        <Button class="link name" label={`Open ${title.name}`} isOff={isBusy.value} onPress={() => turnTo([title])}>
          <bdi>{title.name}</bdi>
        </Button>
        <p class="help">{facts.filter(Boolean).join(" · ")}</p>
      </div>
      <div class="outcome">
        <RowOutcome {...row} />
      </div>
      <Remove item={title} />
    </li>
  );
}

/** Accounts for every row. */
function Tally({ rows, job }: { rows: readonly Row[]; job: BatchJob }): VNode {
  const count = (fits: (row: Row) => boolean): number => rows.filter(fits).length;
  const done = count(({ state }) => state === "done");
  const skipped = count(({ state }) => state === "skipped");
  const locked = count(({ state, summary, outcome }) =>
    state === "blocked" ? isLocked(summary) : outcome?.verification?.verdict === "locked",
  );
  const cancelled = count(({ state, outcome }) => state === "open" && !outcome);
  const failed = rows.length - done - skipped - locked - cancelled;
  const wanted = counted(rows.length - skipped, "title");
  const sentences = [
    job === "verify" ? `${done} of ${wanted} passed.` : `Saved ${done} of ${wanted}.`,
    failed > 0 && `${failed} ${job === "verify" ? "did not" : "failed"}: the list says why.`,
    locked > 0 && `${locked} ${locked === 1 ? "needs" : "need"} keys.`,
    cancelled > 0 && `${cancelled} cancelled.`,
    skipped > 0 && `${skipped} skipped.`,
  ];
  const tone = failed > 0 ? "error" : locked + cancelled > 0 ? "warning" : "good";
  return <Notice tone={tone}>{sentences.filter(Boolean).join(" ")}</Notice>;
}

function likeliestJob(summaries: readonly Summary[]): BatchJob {
  if (summaries.length === 0 || summaries.some(({ own }) => own && (own.to !== "cia" || own.compress))) return "cia";
  return summaries.some(({ info }) => info?.encrypted) ? "decrypt" : "compress";
}

function Table({
  titles,
  summaries,
  dats,
}: {
  titles: readonly Given[];
  summaries: Summary[];
  dats: readonly Given[];
}): VNode {
  const [likeliest] = useState(likeliestJob(summaries));
  const chosen = (typed.value["batch job"] as BatchJob | undefined) ?? (dats.length > 0 ? "verify" : likeliest);
  const choose = (value: BatchJob): void => enter("batch job", value);
  const job = useJob<void>([chosen, dats]);
  const rows = rowsOf(titles, summaries, chosen, dats);
  const open = rows.filter(({ state }) => state === "open");
  const locked = rows.filter(({ state, summary }) => state !== "skipped" && isLocked(summary));
  const { verb } = JOBS.find(({ value }) => value === chosen)!;
  const isRest = rows.some(({ state }) => state === "done");
  const start = (event: Event): void => {
    event.preventDefault();
    if (open.length > 0) job.start(`${verb}ing`, (task) => runAll(open, chosen, dats, task));
  };
  return (
    <section id="batch" aria-labelledby="batch-heading">
      <Heading id="batch-heading">{counted(titles.length, "title")}</Heading>
      {locked[0] && (
        <NeedsKeys
          subject={`${locked.length} of them ${locked.length === 1 ? "is" : "are"}`}
          note={locked[0].summary.obstacle!}
        />
      )}
      <form onSubmit={start}>
        <Choices label="What to do" choices={JOBS} chosen={chosen} isOff={isBusy.value} onChoose={choose} />
        {chosen === "cia" && (
          <ChainHint titles={open.map(({ summary }) => summary)} target={{ to: "cia", compress: false }} />
        )}
        {(chosen === "verify" || dats.length > 0) && <Dats dats={dats} />}
        <div class="buttons">
          <button id="start-batch" class="primary" aria-disabled={isBusy.value || open.length === 0}>
            {open.length > 0
              ? `${verb} ${counted(open.length, isRest ? "remaining title" : "title")}`
              : isRest
                ? "Done"
                : "Nothing to do"}
          </button>
          {chosen !== "verify" && open.length > 0 && !isBusy.value && (
            <p class="help output">
              Saves <Whereto sizes={sizesOf(open)} />
            </p>
          )}
        </div>
      </form>
      <Status id="batch-status" run={job.run} show={() => <Tally rows={rows} job={chosen} />} />
      <ul id="batch-rows">
        {rows.map((row) => (
          <BatchRow {...row} key={row.key} />
        ))}
      </ul>
    </section>
  );
}

export function Batch({ titles, dats }: Extract<View, { kind: "batch" }>): VNode {
  const answer = useAnswer("summarize", { titles: titles.filter((title) => !opensLate(title)), withPlans: true });
  return answer.value ? <Table titles={titles} summaries={answer.value} dats={dats} /> : <Opening {...answer} />;
}
