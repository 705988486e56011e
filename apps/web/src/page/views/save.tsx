import { formatSize } from "@ctrkit/core";
import type { ComponentChildren, VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Note, Output, Saving } from "../../protocol.ts";
import { useJob, type Answer, type Task } from "../hooks.ts";
import { freeName, stemOf } from "../names.ts";
import { canChooseFolder, folder, needsFolder, prepareOutputs } from "../outputs.ts";
import { isBusy } from "../state.ts";
import { Button, InView } from "./controls.tsx";
import { Advised, ChooseFolder, Notes, Notice, Status } from "./notice.tsx";

/** Where outputs of about these sizes will go, and the way to change that. */
export function Whereto({ sizes }: { sizes: readonly number[] }): VNode {
  if (needsFolder(sizes)) return <>in a folder that you choose next. Nothing in it is replaced.</>;
  if (!folder.value) {
    return (
      <>to your downloads. {canChooseFolder.value && <ChooseFolder class="link">Save in a folder</ChooseFolder>}</>
    );
  }
  return (
    <>
      in the folder <bdi>{folder.value.handle.name}</bdi>. <ChooseFolder class="link">Change</ChooseFolder>
    </>
  );
}

export function OutputNames({ name, withSave }: { name: string; withSave: boolean | undefined }): VNode {
  if (!withSave) return <bdi>{name}</bdi>;
  return (
    <>
      <bdi>{name}</bdi> and its save, <bdi>{freeName(`${stemOf({ name })}.sav`, folder.value?.taken)}</bdi>
    </>
  );
}

interface SavedProps {
  readonly output: Output;
  /** The warnings that are on the screen already. */
  readonly known?: readonly Note[];
  readonly children?: ComponentChildren;
}

export function Saved({ output: { files, inFolder, warnings }, known = [], children }: SavedProps): VNode {
  const names = files.map(({ name, size }) => `${name} (${formatSize(size)})`).join(" and ");
  // What a console lacks is said before saving.
  const fresh = warnings.filter(
    ({ code, message }) => code !== "not-set-up" && !known.some((note) => note.message === message),
  );
  return (
    <>
      <Notice tone="good">
        {inFolder ? `Saved ${names}.` : `Sent ${names} to your downloads.`} {children}
      </Notice>
      <Notes tone="warning" notes={fresh} />
    </>
  );
}

/** Says beforehand what a new CIA would lack on a console. */
export function ConsoleHint({ lacks }: { lacks: readonly (string | false)[] }): VNode | null {
  if (!lacks.some(Boolean)) return null;
  return (
    <p class="help console-hint">
      This will run in an emulator. A console also needs {lacks.filter(Boolean).join(" and ")}:{" "}
      <a href="#console">take that from a CIA</a> that you have.
    </p>
  );
}

interface SaveFormProps<Insisting> {
  readonly id: string;
  /** On the button, and beside the bar. */
  readonly labels: readonly [button: string, working: string];
  readonly name: string;
  /** Whether a card's save is written beside it. */
  readonly withSave?: boolean;
  /** Roughly. */
  readonly size: number;
  /** All that the output depends on. */
  readonly request: unknown;
  /** The worker's trial of the request. Nothing is opened unless that succeeds. */
  readonly trial?: Answer<{ readonly warnings: readonly Note[] }>;
  readonly write: (saving: Saving, task: Task, insisting?: Insisting) => Promise<Output>;
  /** A button that overcomes an error of the trial or the job. */
  readonly offer?: (error: Note, save: (insisting: Insisting) => void) => ComponentChildren;
  readonly children?: ComponentChildren;
}

/** The end of every form that makes a file: its warnings, its name, its button and its outcome. */
export function SaveForm<Insisting>(props: SaveFormProps<Insisting>): VNode {
  const { id, labels, name, withSave, size, request, trial, write, offer, children } = props;
  const job = useJob<Output>([name, request]);
  const form = useRef<HTMLFormElement>(null);
  const warnings = trial?.value?.warnings ?? [];
  /** Set while a press waits for the trial: the warnings that had been seen by then. */
  const [seen, setSeen] = useState<readonly Note[]>();

  function save(insisting?: Insisting): void {
    job.start(labels[1], async (task) =>
      write({ destination: { name, inFolder: await prepareOutputs([size]) } }, task, insisting),
    );
  }

  /** Whether anything stands in the way, which then gets the focus or comes into sight. */
  function showsObstacle(): boolean {
    const field = form.current!.querySelector<HTMLElement>("[aria-invalid=true]");
    field?.closest("details")?.setAttribute("open", "");
    field?.focus();
    if (field || trial?.isPending || !trial?.error) return field !== null;
    form.current!.querySelector(".notice.error")!.scrollIntoView({ block: "nearest" });
    return true;
  }

  function submit(event: Event): void {
    event.preventDefault();
    if (job.isDone || showsObstacle()) return;
    if (trial?.isPending) setSeen(warnings);
    else save();
  }

  useEffect(() => {
    if (!seen || trial?.isPending) return;
    setSeen(undefined);
    if (!showsObstacle() && warnings.every(({ message }) => seen.some((note) => note.message === message))) save();
  });

  const remarks = trial?.error ? [trial.error] : warnings;
  return (
    <form ref={form} autocomplete="off" onSubmit={submit}>
      {children}
      <div id={`${id}-remarks`} class="status" aria-live="polite">
        {remarks.map((note) => (
          <InView key={note.message} class="status">
            <Notice tone={trial?.error ? "error" : "warning"}>
              <Advised note={note} /> {offer?.(note, save)}
            </Notice>
          </InView>
        ))}
      </div>
      <button
        id={`start-${id}`}
        class="primary"
        aria-disabled={isBusy.value || job.isDone || trial?.error !== undefined}
      >
        {labels[0]}
      </button>
      {!job.isDone && !job.run?.running && !trial?.error && (
        <p class="help output">
          Saves <OutputNames name={freeName(name, folder.value?.taken)} withSave={withSave} />{" "}
          <Whereto sizes={[size]} />
        </p>
      )}
      <Status
        id={`${id}-status`}
        run={job.run}
        offer={(error) => offer?.(error, save)}
        show={(output) => (
          <Saved output={output} known={warnings}>
            <Button class="link" onPress={() => save()}>
              Save again
            </Button>
          </Saved>
        )}
      />
    </form>
  );
}
