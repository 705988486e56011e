import { counted, formatSize } from "@ctrkit/core";
import { fileNameOf, parentOf } from "@ctrkit/core/utils";
import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Item, Listed, Note, Output } from "../../protocol.ts";
import { entriesIn, search, startFolder, type Entry } from "../file-list.ts";
import { useAnswer, useJob } from "../hooks.ts";
import { freeName, stemOf } from "../names.ts";
import { folder as outputFolder, prepareOutputs } from "../outputs.ts";
import { ask, isBusy } from "../state.ts";
import { Button } from "./controls.tsx";
import { Notes, Status } from "./notice.tsx";
import { Saved } from "./save.tsx";

const PAGE_SIZE = 100;

interface Place {
  readonly folder: string;
  readonly text: string;
  readonly start: number;
  readonly takesFocus?: boolean;
}

interface RowsProps {
  readonly rows: readonly Entry[];
  readonly place: Place;
  readonly keys: Readonly<Record<string, () => void>>;
  readonly onPress: (entry: Entry) => void;
}

/** The list is one stop for the Tab key, and the arrow keys move inside it. */
function Rows({ rows, place, keys, onPress }: RowsProps): VNode {
  const list = useRef<HTMLUListElement>(null);
  const [at, setAt] = useState(0);
  const focus = (index: number): void => list.current!.querySelectorAll("button")[index]?.focus();
  useLayoutEffect(() => {
    list.current!.scrollTop = 0;
    setAt(0);
    if (place.takesFocus) (list.current!.querySelector("button") ?? list.current!).focus();
  }, [place]);
  const actions: RowsProps["keys"] = {
    ...keys,
    ArrowDown: () => focus(at + 1),
    ArrowUp: () => focus(at - 1),
    Home: () => focus(0),
    End: () => focus(rows.length - 1),
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const action = actions[event.key];
    if (!action || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    action();
  };
  return (
    <ul
      ref={list}
      id="rows"
      tabIndex={-1}
      aria-labelledby="files-heading"
      aria-describedby="list-keys"
      onKeyDown={onKeyDown}
    >
      {rows.map((entry, index) => {
        const { path, size } = entry;
        const name = place.text === "" ? fileNameOf(path) : path.slice(1);
        return (
          <li key={path}>
            <button
              type="button"
              class={size === undefined ? "folder" : "file"}
              tabIndex={index === at ? 0 : -1}
              aria-label={size === undefined ? `Open folder ${name}` : `Save ${name}, ${formatSize(size)}`}
              onFocus={() => setAt(index)}
              onClick={({ detail: clicks }) => clicks < 2 && onPress(entry)}
            >
              <bdi class="name">{name}</bdi>
              {size !== undefined && <span class="size">{formatSize(size)}</span>}
              {size !== undefined && <span class="save">Save</span>}
            </button>
          </li>
        );
      })}
    </ul>
  );
}

function Browser({ title, listed, obstacle }: { title: Item; listed: Listed; obstacle: Note | undefined }): VNode {
  const { entries, problems, warnings } = listed;
  const [place, setPlace] = useState<Place>({ folder: startFolder(entries), text: "", start: 0 });
  const { folder, text, start } = place;
  const found = useMemo(
    () => (text.trim() === "" ? entriesIn(entries, folder) : search(entries, text.trim())),
    [entries, folder, text],
  );
  const rows = found.slice(start, start + PAGE_SIZE);
  const job = useJob<Output>(title);
  const insist = useRef<() => void>(undefined);

  const open = (path: string): void => setPlace({ folder: path, text: "", start: 0, takesFocus: true });
  const turn = (by: number, takesFocus = false): void => {
    const next = start + by * PAGE_SIZE;
    if (next >= 0 && next < found.length) setPlace({ ...place, start: next, takesFocus });
  };
  const save = (kind: "saveFile" | "saveFolder", path: string, name: string, keepDamaged = false): void => {
    insist.current = () => save(kind, path, name, true);
    const inside = entries.filter((entry) => `${entry.path}/`.startsWith(`${path}/`));
    const size = inside.reduce((sum, entry) => sum + (entry.size ?? 0), 0);
    job.start("Saving", async (task) =>
      ask(kind, { title, path, keepDamaged, destination: { name, inFolder: await prepareOutputs([size]) } }, task),
    );
  };
  const zipButton = (label: string, path: string): VNode => {
    const name = `${[stemOf(title), fileNameOf(path)].filter(Boolean).join("-")}.zip`;
    return (
      <Button class="zip" isOff={isBusy.value} onPress={() => save("saveFolder", path, name)}>
        {label} <small>{freeName(name, outputFolder.value?.taken)}</small>
      </Button>
    );
  };

  const steps = (text === "" ? folder : "").split("/");
  const all = counted(found.length, text === "" ? "item" : "result");
  return (
    <section id="files" aria-labelledby="files-heading">
      <div class="heading">
        <h2 id="files-heading">Files</h2>
        <input
          id="search"
          type="search"
          value={text}
          placeholder="Search, or *.bin"
          aria-label="Search all files"
          autocomplete="off"
          autocapitalize="off"
          spellcheck={false}
          onInput={({ currentTarget }) => setPlace({ folder, text: currentTarget.value, start: 0 })}
        />
      </div>
      <nav aria-label="Folder">
        <ol id="path">
          {steps.map((name, depth) => (
            <li key={depth}>
              <Button class="link" onPress={() => open(steps.slice(0, depth + 1).join("/"))}>
                <bdi>{depth === 0 ? fileNameOf(title.name) : name}</bdi>
              </Button>
            </li>
          ))}
        </ol>
      </nav>
      <Rows
        rows={rows}
        place={place}
        keys={{ PageDown: () => turn(1, true), PageUp: () => turn(-1, true), Backspace: () => open(parentOf(folder)) }}
        onPress={({ path, size }) => (size === undefined ? open(path) : save("saveFile", path, fileNameOf(path)))}
      />
      <div class="list-end">
        <span id="count" aria-live="polite">
          {found.length > PAGE_SIZE ? `${start + 1}–${start + rows.length} of ${all}` : all}
        </span>
        <span id="list-keys">↑ ↓ move · Backspace goes up</span>
        {found.length > PAGE_SIZE && (
          <span class="buttons">
            <Button isOff={start === 0} onPress={() => turn(-1)}>
              Previous
            </Button>
            <Button isOff={start + PAGE_SIZE >= found.length} onPress={() => turn(1)}>
              Next
            </Button>
          </span>
        )}
      </div>
      {obstacle ? (
        <p class="help">
          No folder can be saved {obstacle.code === "missing-key" ? "without the keys" : "from this copy"}, since files
          would be missing from it.
        </p>
      ) : (
        <>
          <Notes tone="warning" notes={[...problems, ...warnings]} />
          <div class="buttons">
            {steps.length > 1 && zipButton("Save this folder", folder)}
            {zipButton("Save everything", "")}
          </div>
        </>
      )}
      <Status
        id="files-status"
        run={job.run}
        offer={({ code }) => code === "damaged" && <Button onPress={insist.current!}>Save it damaged as it is</Button>}
        show={(output) => <Saved output={output} known={warnings} />}
      />
    </section>
  );
}

export function Files({ title, obstacle }: { title: Item; obstacle: Note | undefined }): VNode | null {
  const { value: listed, error } = useAnswer("list", { title });
  if (listed) return <Browser key={listed.entries.length} title={title} listed={listed} obstacle={obstacle} />;
  return error && !obstacle ? <Notes tone="error" notes={[error]} /> : null;
}
