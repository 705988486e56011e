import { formatSize } from "@ctrkit/core";
import { bareReason } from "@ctrkit/core/utils";
import type { VNode } from "preact";
import type { Note, Summary } from "../../protocol.ts";
import type { View } from "../given.ts";
import { useAnswer } from "../hooks.ts";
import { keyItems } from "../state.ts";
import { Heading, Icon, PickButton } from "./controls.tsx";
import { Convert } from "./convert.tsx";
import { Facts } from "./facts.tsx";
import { Files } from "./files.tsx";
import { Mod } from "./mod.tsx";
import { Notes, Notice, Opening } from "./notice.tsx";
import { Verify } from "./verify.tsx";

/** The one notice for what is encrypted. Which key is missing matters only once some have been given. */
export function NeedsKeys({ subject, note }: { subject: string; note: Note }): VNode {
  return (
    <Notice tone="warning">
      <strong>{subject} encrypted.</strong>{" "}
      {keyItems.value.length > 0 ? bareReason(note) : "Add the key files of your console, such as boot9.bin."}{" "}
      <a href="#guide-keys">How to get them</a>
      <PickButton id="unlock" class="primary" purpose="keys">
        Add key files
      </PickButton>
    </Notice>
  );
}

export function isLocked({ obstacle }: Summary): boolean {
  return obstacle?.code === "missing-key";
}

export function Title({ title, mods, dats }: Extract<View, { kind: "title" }>): VNode {
  const { value: [summary] = [], ...answer } = useAnswer("summarize", { titles: [title] });
  if (!summary) return <Opening {...answer} />;
  const { info, icon, label, obstacle, own } = summary;
  const name = info?.name || title.name;
  const byline = [info?.description !== name && info?.description, info?.publisher].filter(Boolean).join(" · ");
  const canChange = own !== undefined && !obstacle;
  const takesMods = canChange && info?.contents[0]?.kind !== "srl";
  const mod = (takesMods || mods.length > 0) && (
    <Mod key="mod" title={title} summary={summary} mods={mods} takesMods={takesMods} />
  );
  const convert = canChange && <Convert key="convert" title={title} summary={summary} />;
  return (
    <div id="image">
      <section id="title" aria-labelledby="name">
        <div class="identity">
          {icon && <Icon id="icon" icon={icon} />}
          <div>
            <Heading id="name">{name}</Heading>
            <p id="byline">{byline}</p>
            <p class="file-line">
              {label && <span id="format">{label}</span>} {name !== title.name && <bdi>{title.name} · </bdi>}
              {formatSize(title.size)}
            </p>
          </div>
        </div>
        <div id="problems" class="status" aria-live="polite">
          {obstacle &&
            (isLocked(summary) ? (
              <NeedsKeys subject="This title is" note={obstacle} />
            ) : (
              <Notes tone="error" notes={[obstacle]} />
            ))}
        </div>
        {info && <Facts info={info} />}
      </section>
      <div class="actions">
        {/* The job that was asked for comes first. */}
        {mods.length > 0 ? [mod, convert] : [convert, mod]}
        <Verify title={title} dats={dats} canFix={canChange} />
      </div>
      <Files title={title} obstacle={obstacle} />
    </div>
  );
}
