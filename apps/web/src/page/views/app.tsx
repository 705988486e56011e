import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import type { View } from "../given.ts";
import { sampleProject, sampleTitle } from "../samples.ts";
import { arrivals, give, isBusy, isOpening, keyItems, model, openingError, startOver, view } from "../state.ts";
import { Batch } from "./batch.tsx";
import { Button, PickButton } from "./controls.tsx";
import { Notes, Notice } from "./notice.tsx";
import { Pack } from "./pack.tsx";
import { ConsoleFiles, Keys } from "./settings.tsx";
import { Shelf } from "./shelf.tsx";
import { Title } from "./title.tsx";
import { keyOf } from "../hooks.ts";

const USES = [
  ["A game: CIA, .3ds or CXI", "Convert, decrypt, compress or verify it, and save its files. It may be zipped."],
  ["A game and a mod", "See what a mod or a translation patch changes, and bake it in."],
  ["A folder of games", "Convert, compress or verify them all."],
  ["Your 3DSX or ELF", "Make a CIA of it, with your names, icon, banner and sound."],
];

function Pickers({ isFirst }: { isFirst: boolean }): VNode {
  return (
    <div class="buttons">
      <PickButton id="choose" class={isFirst ? "primary" : undefined}>
        {isFirst ? "Choose files" : "Add files"}
      </PickButton>
      <PickButton id="choose-folder" isFolder>
        {isFirst ? "Choose a folder" : "Add a folder"}
      </PickButton>
    </div>
  );
}

function Start(): VNode {
  return (
    <>
      <div class="drop">
        <p class="invitation">Drop a game, a mod or your homebrew here</p>
        <p class="invitation-detail">Nothing is uploaded, and your files are never changed.</p>
        <Pickers isFirst />
        <p class="samples">
          Nothing at hand? Try{" "}
          <Button id="sample-title" class="link" onPress={() => give(sampleTitle)}>
            a sample title
          </Button>{" "}
          or{" "}
          <Button class="link" onPress={() => give(sampleProject)}>
            a sample program
          </Button>
          .
        </p>
      </div>
      <ul class="uses" aria-label="What to drop">
        {USES.map(([what, use]) => (
          <li key={what}>
            <b>{what}</b> {use}
          </li>
        ))}
      </ul>
    </>
  );
}

function Current({ shown }: { shown: View }): VNode {
  switch (shown.kind) {
    case "start":
      return <Start />;
    case "title":
      return <Title key={keyOf(shown.title)} {...shown} />;
    case "batch":
      return <Batch key={keyOf(shown.titles)} {...shown} />;
    case "project":
      return <Pack key={shown.project} {...shown} />;
  }
}

export function App(): VNode {
  const { items, shown } = model.value;
  useEffect(() => scrollTo(0, 0), [arrivals.value]);
  useEffect(() => {
    document.title = shown[0] ? `${shown.length > 1 ? `${shown.length} titles` : shown[0].name} · ctrkit` : "ctrkit";
  }, [shown]);
  return (
    <>
      <header>
        <h1>
          <svg viewBox="0 0 16 16" aria-hidden>
            <rect x="1" y="1" width="14" height="7" rx="2" />
            <rect x="3" y="9" width="10" height="6" rx="2" />
          </svg>
          ctrkit
        </h1>
        <p class="tagline">Convert, mod and build Nintendo 3DS titles</p>
        <nav>
          {items.length > keyItems.value.length && (
            <Button class="link" isOff={isBusy.value} onPress={startOver}>
              Start over
            </Button>
          )}
          <a href="#guide">Guide</a>
        </nav>
        {shown.length > 0 && <Pickers isFirst={false} />}
      </header>
      <main aria-busy={isOpening.value}>
        <div id="open-status" class="status" aria-live="polite">
          {isOpening.value && <Notice tone="plain">Opening…</Notice>}
          {openingError.value && <Notes tone="error" notes={[openingError.value]} />}
        </div>
        <Shelf />
        <Current shown={view.value} />
        <div class="settings">
          <Keys />
          <ConsoleFiles />
        </div>
      </main>
    </>
  );
}
