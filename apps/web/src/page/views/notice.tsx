import { formatSize, type Progress } from "@ctrkit/core";
import type { ComponentChildren, VNode } from "preact";
import type { Note } from "../../protocol.ts";
import type { Answer, Run } from "../hooks.ts";
import { canChooseFolder, chooseFolder } from "../outputs.ts";
import { Button, InView, PickButton } from "./controls.tsx";

export type Tone = "good" | "warning" | "error" | "plain";

const CONVERTING_FIXES = "Converting it to a CIA fixes that.";

/** How each remedy that a library names is done on the page. One that the page cannot do needs no row. */
const ADVICE: Readonly<Record<string, string>> = {
  "fix-hashes": "Get a fresh copy, unless you changed it on purpose.",
  "program-alone": "The command makerom convert can still take the program alone, as a CXI for an emulator.",
  "use-another-file": "Choose another file.",
  "extract-srl": "Its SRL is under Files.",
  decrypt: "Converting decrypts it.",
  "fix-flags": CONVERTING_FIXES,
  "set-sd-flag": CONVERTING_FIXES,
  "replace-chain": "Take the chain from a published CIA below, then convert this one.",
  "add-logo": "For a title that you make here, take one from a published CIA below.",
  "import-card": "The page cannot decrypt it; the command makerom sd import can.",
  "add-title": "Fill in the name.",
  "add-romfs": "Choose its RomFS folder.",
  "define-variable": "The page sets no variables, so write the value into the RSF.",
  "choose-variant": "Choose one.",
  "renew-hashes": "To give it new ones, add the result and convert it.",
  "unpack-archive": "Then add the folder.",
  "unpack-part": "Open it here, save its files, and add that folder as the mod.",
  "other-title": "The mods stay: add the right game, or remove this mod.",
  "other-revision": "Check which region and version of the game the mod is for. It may be for an update.",
};

export function Notice({ tone, children }: { tone: Tone; children: ComponentChildren }): VNode {
  return (
    <div class={`notice ${tone}`} role={tone === "error" ? "alert" : undefined}>
      {children}
    </div>
  );
}

export function ChooseFolder({ class: style, children }: { class?: string; children: ComponentChildren }): VNode {
  return (
    <Button class={style} onPress={() => void chooseFolder().catch(() => undefined)}>
      {children}
    </Button>
  );
}

/** A note's message, followed by what to do on the page. */
export function Advised({ note }: { note: Note }): VNode {
  const { message, code, remedy = "" } = note;
  if (note instanceof Error && !code)
    return <>The page failed ({message}). Reload it and try again, or use the makerom command.</>;
  return (
    <>
      {message} {ADVICE[remedy]}
      {code === "missing-key" && <PickButton purpose="keys">Add key files</PickButton>}
      {remedy === "set-up" && <PickButton purpose="console">Take that from a CIA</PickButton>}
      {remedy === "choose-folder" &&
        (canChooseFolder.value ? (
          <ChooseFolder>Choose a folder to save in</ChooseFolder>
        ) : (
          "Open the page in Chrome or Edge, which can write into a folder, or use the makerom command."
        ))}
    </>
  );
}

export function Notes({ tone, notes }: { tone: Tone; notes: readonly Note[] }): VNode {
  return (
    <>
      {notes.map((note) => (
        <Notice key={note.message} tone={tone}>
          <Advised note={note} />
        </Notice>
      ))}
    </>
  );
}

export function ProgressBar({ label, progress }: { label: string; progress: Progress | undefined }): VNode {
  const known = progress && progress.done < progress.total ? progress : undefined;
  return (
    <>
      {known ? (
        <progress key="known" aria-label={label} value={known.done / known.total} />
      ) : (
        <progress aria-label={label} />
      )}
      {/* The bar tells a screen reader enough; this text changes five times a second. */}
      <span aria-hidden>
        {known
          ? `${known.stage}: ${formatSize(known.done)} of ${formatSize(known.total)}`
          : `${progress?.total === 0 ? progress.stage : label}…`}
      </span>
    </>
  );
}

/** In the place of a view that waits for the worker's first answer. */
export function Opening({ error, progress }: Answer<unknown>): VNode {
  if (error) return <Notes tone="error" notes={[error]} />;
  return (
    <section class="job opening">
      <ProgressBar label="Opening" progress={progress} />
    </section>
  );
}

interface StatusProps<Result> {
  readonly id: string;
  readonly run: Run<Result> | undefined;
  readonly show: (result: Result) => ComponentChildren;
  /** A button that overcomes an error. */
  readonly offer?: (error: Note) => ComponentChildren;
}

/** A job's progress and then its outcome. Cancel does not take the focus, or a second Enter would press it. */
export function Status<Result>({ id, run, show, offer }: StatusProps<Result>): VNode {
  const { label = "", running, result, error } = run ?? {};
  return (
    <div id={id} class="status" aria-live="polite">
      {running && (
        <InView key="running" class="job">
          {running.controller.signal.aborted ? (
            <ProgressBar label="Cancelling" progress={undefined} />
          ) : (
            <ProgressBar label={label} progress={running.progress} />
          )}
          <Button onPress={() => running.controller.abort()}>Cancel</Button>
        </InView>
      )}
      {run && !running && (
        <InView key="ended" class="status">
          {!error ? (
            show(result!)
          ) : error.name === "AbortError" ? (
            <Notice tone="plain">Cancelled. Nothing was saved.</Notice>
          ) : (
            <Notice tone="error">
              <Advised note={error} /> {offer?.(error)}
            </Notice>
          )}
        </InView>
      )}
    </div>
  );
}
