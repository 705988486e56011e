// What was given and is not in use on this view, each with its reason and the way to use it.

import { counted } from "@ctrkit/core";
import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import { bring, ownerFor, setAside, type Given } from "../given.ts";
import { sizeOf } from "../names.ts";
import { isBusy, model, remove, turnTo } from "../state.ts";
import { Button } from "./controls.tsx";
import { Advised } from "./notice.tsx";

const MOST_ROWS_UNFOLDED = 3;

const FOR_A_PROGRAM = "for a new CIA. It goes with a .3dsx or an .elf.";
const WAITING: Partial<Record<Given["use"], string>> = {
  program: "A program, to make a CIA of.",
  mod: "A mod. It goes with one game: a CIA, .3ds or CXI.",
  dat: "A list of good dumps. It goes with the games to verify.",
  icon: `An icon ${FOR_A_PROGRAM}`,
  banner: `A banner ${FOR_A_PROGRAM}`,
  audio: `A sound ${FOR_A_PROGRAM}`,
  romfs: `A RomFS ${FOR_A_PROGRAM}`,
  rsf: `Settings ${FOR_A_PROGRAM}`,
};

export function Remove({ item }: { item: Given }): VNode {
  return (
    <Button class="link" label={`Remove ${item.name}`} isOff={isBusy.value} onPress={() => remove([item])}>
      Remove
    </Button>
  );
}

function Row({ item }: { item: Given }): VNode {
  const { use, name, from, reason, remedy } = item;
  const fits = ownerFor(model.value, item) !== undefined;
  const waiting =
    use === "mod" && !(from instanceof File) ? "A mod for one game, or the RomFS of a program." : WAITING[use];
  const message = reason ?? (fits ? "Not in use here." : (waiting ?? sizeOf(item)));
  const action = (label: string, onPress: () => void): VNode => (
    <Button class="link" label={`${label} ${name}`} isOff={isBusy.value} onPress={onPress}>
      {label}
    </Button>
  );
  return (
    <li>
      <span>
        {!reason?.startsWith(name) && <bdi class="name">{name}</bdi>}{" "}
        <span class="help">
          <Advised note={{ message, remedy }} />
        </span>
      </span>
      {(use === "title" || use === "program") && action("Open", () => turnTo([item]))}
      {fits && action("Use", () => (model.value = bring(model.value, item)))}
      <Remove item={item} />
    </li>
  );
}

/** A folder may bring thousands, so many rows are made only on demand. */
function Rows({ items, summary }: { items: readonly Given[]; summary: ComponentChildren }): VNode | null {
  const [isOpen, setOpen] = useState(false);
  const rows = (): VNode => (
    <ul class="parts">
      {items.map((item, index) => (
        <Row key={index} item={item} />
      ))}
    </ul>
  );
  if (items.length <= MOST_ROWS_UNFOLDED) return items.length > 0 ? rows() : null;
  return (
    <details open={isOpen} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>{summary}</summary>
      {isOpen && rows()}
    </details>
  );
}

function namesOf(items: readonly Given[]): string {
  return `${items
    .slice(0, MOST_ROWS_UNFOLDED)
    .map(({ name }) => name)
    .join(", ")} and ${items.length - MOST_ROWS_UNFOLDED} more`;
}

export function Shelf(): VNode | null {
  const aside = setAside(model.value);
  if (aside.length === 0) return null;
  const allTitles = model.value.items.filter(({ use }) => use === "title");
  const titles = aside.filter(({ use }) => use === "title");
  const unreadable = aside.filter(({ use }) => use === "unreadable");
  const useless = aside.filter(({ use }) => use === "other");
  const waiting = aside.filter(({ use }) => use in WAITING);
  return (
    <section id="shelf" aria-labelledby="shelf-heading" aria-live="polite">
      <div class="heading">
        <h2 id="shelf-heading">{model.value.shown.length > 0 ? "Also here" : "So far"}</h2>
        {titles.length > 0 && allTitles.length > 1 && (
          <Button class="link" isOff={isBusy.value} onPress={() => turnTo(allTitles)}>
            Open all {allTitles.length} titles together
          </Button>
        )}
      </div>
      <div class="unreadable">
        <Rows items={unreadable} summary={`Could not be read: ${namesOf(unreadable)}`} />
      </div>
      <Rows items={titles} summary={counted(titles.length, "other title")} />
      <Rows items={waiting} summary={`Not in use: ${namesOf(waiting)}`} />
      <Rows items={useless} summary={`No use for ${namesOf(useless)}`} />
    </section>
  );
}
