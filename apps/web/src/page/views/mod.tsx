import { parseUniqueId } from "@ctrkit/title";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Change, Item, Note, Patch, PatchPreview, Summary } from "../../protocol.ts";
import { add, change, type Given } from "../given.ts";
import { useAnswer } from "../hooks.ts";
import { sizeOf, stemOf } from "../names.ts";
import { ask, model } from "../state.ts";
import { Button, entered, Field, Heading, PickButton } from "./controls.tsx";
import { ChainHint } from "./convert.tsx";
import { ProgressBar } from "./notice.tsx";
import { SaveForm } from "./save.tsx";
import { Remove } from "./shelf.tsx";

const ACTION_NAMES: Record<Change["action"], string> = {
  set: "set",
  patched: "patched",
  replaced: "replaced",
  added: "added",
  removed: "removed",
  unused: "not used",
};

interface ModProps {
  readonly title: Item;
  readonly summary: Summary;
  readonly mods: readonly Given[];
}

function Changes({ changes, totals }: PatchPreview): VNode {
  const counts = Object.entries(ACTION_NAMES).flatMap(([action, name]) => {
    const total = totals[action as Change["action"]];
    return total ? `${total} ${name}` : [];
  });
  const hidden = Object.values(totals).reduce((sum, total) => sum + total, 0) - changes.length;
  return (
    <div>
      <h3 id="plan-heading">
        What will change: <span id="change-totals">{counts.join(", ") || "Nothing"}</span>
      </h3>
      <ul id="changes" tabIndex={0} aria-labelledby="plan-heading">
        {changes.map(({ action, what, detail }, index) => (
          <li key={index}>
            <b class={action}>{ACTION_NAMES[action]}</b>{" "}
            <span>
              <bdi>{what}</bdi> {detail && <small>{detail}</small>}
            </span>
          </li>
        ))}
        {hidden > 0 && <li class="help">and {hidden} more</li>}
      </ul>
    </div>
  );
}

/** The buttons for a download with several variants, or with a file that it tells the player to add. */
function ModRemedy({ error: { remedy, fields }, mods }: { error: Note; mods: readonly Given[] }): VNode | null {
  if (remedy !== "choose-variant" && remedy !== "add-mod-file") return null;
  const { mod: name, variants, path } = fields as { mod: string; variants: string[]; path: string };
  const namesakes = mods.filter((mod) => mod.name === name);
  const asking = namesakes.find(({ variant }) => !variant) ?? namesakes[0]!;
  if (remedy === "add-mod-file")
    return (
      <Button onPress={() => (model.value = add(model.value, [{ ...asking, variant: path }]))}>Add {path} too</Button>
    );
  return (
    <div class="buttons">
      {variants.map((variant) => (
        <Button key={variant} onPress={() => (model.value = change(model.value, asking, { variant }))}>
          {variant}
        </Button>
      ))}
    </div>
  );
}

function PatchForm({ title, summary, mods }: ModProps): VNode {
  const [extension, setExtension] = useState(summary.own!.extension);
  const target = summary.offers.find((offer) => offer.extension === extension)!;
  const name = entered("mod name", String);
  const uniqueId = entered("mod id", parseUniqueId);
  const request: Patch = {
    title,
    mods,
    name: name.value,
    uniqueId: uniqueId.value ?? (name.value ? "derive" : undefined),
  };
  const trial = useAnswer("previewPatch", request);
  const [startsOpen] = useState(name.text + uniqueId.text !== "");
  return (
    <SaveForm
      id="mod"
      labels={["Patch and save", "Patching"]}
      name={`${stemOf(title)}-modded.${extension}`}
      withSave={summary.holdsSave && target.to !== summary.own!.to}
      size={summary.info?.size ?? title.size}
      request={request}
      trial={trial}
      write={(saving, task) => ask("patch", { ...request, ...saving }, task)}
      offer={(error) => <ModRemedy error={error} mods={mods} />}
    >
      {trial.value && <Changes {...trial.value} />}
      {trial.isPending && !trial.value && (
        <div class="job">
          <ProgressBar label="Reading the mod" progress={trial.progress} />
        </div>
      )}
      <details open={startsOpen}>
        <summary>Install it beside the original</summary>
        <p class="help">Give it a name. It then gets an ID and a save of its own, and does not replace the game.</p>
        <div class="fields">
          <Field id="mod-name" label="Name" field={name} placeholder={summary.info?.name} />
          <Field id="mod-unique-id" label="Unique ID" field={uniqueId} placeholder="From the name" />
        </div>
      </details>
      <label class="check">
        Save as
        <select id="mod-format" value={extension} onChange={({ currentTarget }) => setExtension(currentTarget.value)}>
          {summary.offers.map((offer) => (
            <option key={offer.extension} value={offer.extension}>
              {offer.label}
              {offer.compress && ", compressed"} (.{offer.extension})
            </option>
          ))}
        </select>
      </label>
      <ChainHint titles={[summary]} target={target} />
    </SaveForm>
  );
}

export function Mod({ takesMods, ...props }: ModProps & { takesMods: boolean }): VNode {
  const { mods } = props;
  const hasMods = mods.length > 0;
  return (
    <section id="mod" class={hasMods ? "chosen" : undefined} data-purpose="mod" aria-labelledby="mod-heading">
      <div class="heading">
        <div>
          {hasMods ? <Heading id="mod-heading">Mod</Heading> : <h2 id="mod-heading">Mod</h2>}
          <p class="help">Bake in a mod or a translation.</p>
        </div>
        <div class="buttons">
          <PickButton id="add-mod" purpose="mod" label="Add a mod's zip or patch">
            Zip or patch
          </PickButton>
          <PickButton id="add-mod-folder" purpose="mod" label="Add a mod's folder" isFolder>
            Folder
          </PickButton>
        </div>
      </div>
      {hasMods && (
        <ul id="mods" class="parts" aria-label="Mods, in the order that they apply">
          {mods.map((mod, index) => (
            <li key={index}>
              <span>
                <bdi class="name">{mod.name}</bdi> <span class="help">{mod.variant ?? sizeOf(mod)}</span>
              </span>
              {mod.variant && (
                <Button class="link" onPress={() => (model.value = change(model.value, mod, { variant: undefined }))}>
                  Change
                </Button>
              )}
              <Remove item={mod} />
            </li>
          ))}
        </ul>
      )}
      {hasMods &&
        (takesMods ? (
          <PatchForm {...props} />
        ) : (
          <p class="help">
            {props.summary.obstacle?.code === "missing-key"
              ? "Add the keys first."
              : "This title cannot take a mod as it is."}{" "}
            The mods stay here.
          </p>
        ))}
    </section>
  );
}
