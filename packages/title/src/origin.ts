// What the steps before `writeTitle` know of a content. It hangs on the content's source, so that it stays true however
// a program spreads a title or replaces its contents.
import type { Source } from "@ctrkit/core";
import type { CiaContent } from "@ctrkit/cia";
import { storedContents, type Container, type Title } from "./title.ts";

export interface Origin {
  /** `makeTitle` built it as its settings ask, so it is neither changed nor checked again. */
  readonly isMade?: boolean;
  /** The settings name a logo, and none was at hand. */
  readonly lacksLogo?: boolean;
  /** `convertTitle` fitted it to this container. */
  readonly fittedTo?: Container;
  /** It differs from this content of the title's file only in its encryption and its flags. */
  readonly stored?: Source;
  /** It does not differ from `stored` at all. */
  readonly isAsStored?: boolean;
  /** The patch with checksums that made it, or its RomFS. A stale hash there is the author's, and no damage. */
  readonly patch?: string;
  /** The whole file that the patch made, and the title in it. */
  readonly published?: { readonly image: Source; readonly title: Title };
  /** The save of the Card2 that was patched, which that file does not hold. */
  readonly cardSave?: Source;
}

const origins = new WeakMap<Source, Origin>();

export function originOf({ data }: CiaContent): Origin {
  return origins.get(data) ?? {};
}

/** The content with a source of its own, since the one that it has may serve another title too. */
export function withOrigin(content: CiaContent, origin: Origin): CiaContent {
  const { size, name } = content.data;
  const data: Source = { size, name, read: (target, offset) => content.data.read(target, offset) };
  origins.set(data, origin);
  return { ...content, data };
}

/** Whether a title holds nothing but contents of its file, which may have been decrypted. */
export function isUnmodified(title: Title): boolean {
  const stored = new Map(storedContents(title).map(({ index, data }) => [index, data]));
  return title.contents.every((content) => stored.get(content.index) === (originOf(content).stored ?? content.data));
}
