import { counted } from "@ctrkit/core";
import type { VNode } from "preact";
import { consoleFiles, forgetConsoleFiles } from "../console-files.ts";
import { useAnswer } from "../hooks.ts";
import { consoleNotes, development, isBusy, keyItems, remove } from "../state.ts";
import { Button, Check, InView, PickButton } from "./controls.tsx";
import { Notes, Notice } from "./notice.tsx";

/** What the key files hold, or what is wrong with them. */
function KeyReport(): VNode | null {
  const { value, isPending } = useAnswer("readKeys", {});
  if (!value || isPending) return null;
  const { keys, seeds, problems } = value;
  const files = keyItems.value.map(({ name }) => name).join(", ");
  const found = [keys > 0 && counted(keys, "key"), seeds > 0 && counted(seeds, "seed")].filter(Boolean).join(" and ");
  return (
    <>
      {found && <Notice tone="good">{`${found} from ${files}.`}</Notice>}
      {!found && problems.length === 0 && (
        <Notice tone="warning">No key that a title needs is in {files}. Add boot9.bin.</Notice>
      )}
      <Notes tone="error" notes={problems.map((message) => ({ message }))} />
    </>
  );
}

export function Keys(): VNode {
  const hasFiles = keyItems.value.length > 0;
  return (
    <section id="keys" data-purpose="keys" aria-labelledby="keys-heading">
      <h2 id="keys-heading">Keys</h2>
      <p class="help">
        Only encrypted games need them: boot9.bin, aes_keys.txt or seeddb.bin from your console, or keys.txt from
        Azahar. They are forgotten when the page closes.
      </p>
      <div class="buttons">
        <PickButton id="add-keys" purpose="keys">
          Add key files
        </PickButton>
        {hasFiles && (
          <Button isOff={isBusy.value} onPress={() => remove(keyItems.value)}>
            Forget keys
          </Button>
        )}
      </div>
      {hasFiles && (
        <Check checked={development.value} onChange={(checked) => (development.value = checked)}>
          Use the keys of development units
        </Check>
      )}
      <div id="keys-status" class="status" aria-live="polite">
        {hasFiles && <KeyReport />}
      </div>
    </section>
  );
}

export function ConsoleFiles(): VNode {
  const { logo, chain } = consoleFiles.value;
  const forget = (): void => {
    forgetConsoleFiles();
    consoleNotes.value = [];
  };
  return (
    <section id="console" data-purpose="console" aria-labelledby="console-heading">
      <h2 id="console-heading">Logo and certificate chain</h2>
      <p class="help">
        A console expects both in a CIA; an emulator does not. ctrkit may not ship them, but any published homebrew CIA
        has them. Take them once, and this browser remembers them.
      </p>
      <div class="buttons">
        <PickButton id="take-console-files" purpose="console">
          Take them from a CIA
        </PickButton>
        {(logo ?? chain) && <Button onPress={forget}>Forget them</Button>}
      </div>
      <div id="console-status" class="status" aria-live="polite">
        {logo && <Notice tone="good">Using the logo of {logo.from}.</Notice>}
        {chain?.name === "retail" && (
          <Notice tone="good">Using the retail certificate chain, from {chain.from}.</Notice>
        )}
        {chain && chain.name !== "retail" && (
          <Notice tone="warning">
            Using the chain of {chain.from}. It is not the retail one, and a console may refuse it.
          </Notice>
        )}
        {consoleNotes.value.map((note) => (
          <InView key={note.message} class="status">
            <Notes tone={note instanceof Error ? "error" : "plain"} notes={[note]} />
          </InView>
        ))}
      </div>
    </section>
  );
}
