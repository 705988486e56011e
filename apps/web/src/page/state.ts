// The page's state, and all that changes it. The views only read it.

import type { TaskOptions } from "@ctrkit/core";
import { LARGEST_KEY_FILE } from "@ctrkit/crypto";
import { batch, computed, signal } from "@preact/signals";
import type { Item, Jobs, Note, Picked, RequestOf, ResultOf, Setup } from "../protocol.ts";
import { runJob } from "./client.ts";
import { consoleFiles, keepConsoleFiles } from "./console-files.ts";
import {
  add,
  earlierCopies,
  earlierParts,
  EMPTY,
  filesOf,
  setAside,
  show,
  viewOf,
  without,
  type Given,
} from "./given.ts";

export const model = signal(EMPTY);
export const view = computed(() => viewOf(model.value));

/** What was typed or chosen, by form and field. */
export const typed = signal<Readonly<Record<string, string>>>({});
export const development = signal(false);

/** One job runs at a time. Meanwhile the view stays, so that its outcome is seen. */
export const isBusy = signal(false);
export const isOpening = signal(false);
export const openingError = signal<Note>();
export const consoleNotes = signal<readonly Note[]>([]);

/** Counts what was given, so that the view can turn to each. */
export const arrivals = signal(0);

export const keyItems = computed(() => model.value.items.filter(({ use }) => use === "keys"));

export const setup = computed<Setup>(() => ({
  keyFiles: keyItems.value.map(({ from }) => from as File).reverse(),
  development: development.value,
  consoleFiles: consoleFiles.value,
}));

export function ask<Job extends keyof Jobs>(
  job: Job,
  request: RequestOf<Job>,
  task?: TaskOptions,
): Promise<ResultOf<Job>> {
  return runJob(job, request, setup.value, task);
}

/** A box or a button that says what its files are for. */
export type Purpose = "console" | Item["use"];

/** The SD card that holds a key file is often ejected next. */
async function copied(item: Item): Promise<Item> {
  const { from } = item;
  if (item.use !== "keys" || !(from instanceof File) || from.size > LARGEST_KEY_FILE) return item;
  return { ...item, from: new File([await from.arrayBuffer()], from.name, { lastModified: from.lastModified }) };
}

async function takeConsoleFiles(titles: readonly Item[]): Promise<void> {
  const notes: Note[] = [];
  for (const title of titles) {
    try {
      const found = await ask("readConsoleFiles", { title });
      notes.push(...found.notes, ...keepConsoleFiles(found.better, title.name));
    } catch (error) {
      notes.push(error as Error);
    }
  }
  consoleNotes.value = notes;
}

async function take(fresh: readonly Picked[], purpose: Purpose | undefined): Promise<void> {
  const parts = earlierParts(model.value, fresh);
  const kept = parts.flatMap(({ from }) => [...filesOf(from).values()]);
  const picked = [...fresh, ...kept.filter((file) => !fresh.some(({ name }) => name === file.name))];
  let found = await ask("sort", { picked, purpose: purpose === "console" ? undefined : purpose });
  if (purpose === "console") {
    const sources = found.filter(({ use }) => ["title", "unreadable", "other"].includes(use));
    await takeConsoleFiles(sources);
    found = found.filter((item) => !sources.includes(item));
  }
  if (found.length === 0) return;
  const items = await Promise.all(found.map(copied));
  const copies = await earlierCopies(model.value, items);
  const before = model.value;
  batch(() => {
    if (isBusy.value) return void (model.value = show(add(before, items), before.shown));
    model.value = add(without(before, [...copies, ...parts]), items);
    // What lands in the box or the row that it was given to is in sight already.
    const isElsewhere =
      model.value.shown[0] !== before.shown[0] || setAside(model.value).length > setAside(before).length;
    if (isElsewhere || (!purpose && items.some(({ use }) => use !== "keys"))) arrivals.value++;
  });
}

let opening = Promise.resolve();

/** Takes what was dropped or chosen, after any earlier. `pick` may take a while to list a folder. */
export function give(pick: () => Promise<readonly Picked[]> | readonly Picked[], purpose?: Purpose): void {
  opening = opening.then(async () => {
    isOpening.value = true;
    openingError.value = undefined;
    try {
      await take(await pick(), purpose);
    } catch (error) {
      openingError.value = error as Error;
    }
    isOpening.value = false;
  });
}

export function enter(field: string, text: string): void {
  typed.value = { ...typed.value, [field]: text };
}

export function turnTo(items: readonly Given[]): void {
  model.value = show(model.value, items);
  arrivals.value++;
}

export function remove(items: readonly Given[]): void {
  model.value = without(model.value, items);
}

/** Keys stay, since the next game needs them too. */
export function startOver(): void {
  batch(() => {
    model.value = { ...EMPTY, items: keyItems.value };
    typed.value = {};
    openingError.value = undefined;
    consoleNotes.value = [];
    arrivals.value++;
  });
}
