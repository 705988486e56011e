import { equalBytes, hex, type Bytes } from "@ctrkit/core";
import { parseUniqueId, parseVersion, type PackPreview } from "@ctrkit/title";
import type { VNode } from "preact";
import { useEffect, useMemo, useRef } from "preact/hooks";
import type { Part, Project } from "../../protocol.ts";
import { consoleFiles } from "../console-files.ts";
import { PARTS, type Given, type View } from "../given.ts";
import { useAnswer } from "../hooks.ts";
import { sizeOf, stemOf } from "../names.ts";
import { ask } from "../state.ts";
import { entered, Field, Heading, PickButton } from "./controls.tsx";
import { ConsoleHint, SaveForm } from "./save.tsx";
import { Remove } from "./shelf.tsx";

const PART_TEXTS: Record<Part, [label: string, wanted: string]> = {
  icon: ["Icon", "PNG or JPEG, 48 × 48"],
  banner: ["Banner", "PNG or JPEG, 256 × 128"],
  audio: ["Sound", "WAV or Ogg, up to 3 s"],
  romfs: ["RomFS", "A folder; a 3DSX has its own"],
  rsf: ["RSF", "Only for special settings"],
};

function PartRow({ part, item }: { part: Part; item: Given | undefined }): VNode {
  const [label, wanted] = PART_TEXTS[part];
  return (
    <li data-purpose={part}>
      <span>
        <b>{label}</b> <bdi class={item ? undefined : "help"}>{item ? `${item.name} · ${sizeOf(item)}` : wanted}</bdi>
      </span>
      {item && <Remove item={item} />}
      <PickButton id={`pack-${part}`} label={`Choose the ${label}`} purpose={part} isFolder={part === "romfs"}>
        Choose
      </PickButton>
    </li>
  );
}

/** It stays the same while the bytes do, so that typing a name does not interrupt the sound. */
function useUrl(data: Bytes | undefined, type: string): string | undefined {
  const kept = useRef(data);
  if (!data || !kept.current || !equalBytes(data, kept.current)) kept.current = data;
  const url = useMemo(() => kept.current && URL.createObjectURL(new Blob([kept.current], { type })), [kept.current]);
  useEffect(() => () => URL.revokeObjectURL(url ?? ""), [url]);
  return url;
}

function Preview({ preview, isStale }: { preview: PackPreview; isStale: boolean }): VNode {
  const { name, description, publisher, iconPng, bannerPng, bannerWav } = preview;
  const banner = useUrl(bannerPng, "image/png");
  return (
    <section id="preview" class={isStale ? "stale" : undefined} aria-labelledby="preview-heading">
      <h2 id="preview-heading">Preview</h2>
      <div class="screen">
        {banner ? (
          <img id="preview-banner" src={banner} alt="The banner" width={256} height={128} />
        ) : (
          <p>This banner is a 3D model, which the page cannot draw.</p>
        )}
      </div>
      <div class="identity">
        <img id="preview-icon" class="icon" src={useUrl(iconPng, "image/png")} alt="The icon" width={48} height={48} />
        <div>
          <p id="preview-title">{name}</p>
          <p>{description}</p>
          <p class="help">{publisher}</p>
        </div>
      </div>
      <audio id="preview-audio" src={useUrl(bannerWav, "audio/wav")} controls aria-label="The banner's sound" />
    </section>
  );
}

export function Pack({ project, program, parts }: Extract<View, { kind: "project" }>): VNode {
  const name = entered(`${project}/name`, String);
  const publisher = entered(`${project}/publisher`, String);
  const description = entered(`${project}/description`, String);
  const version = entered(`${project}/version`, parseVersion);
  const uniqueId = entered(`${project}/id`, parseUniqueId);
  const request: Project = {
    program,
    parts,
    name: name.value,
    publisher: publisher.value,
    description: description.value,
    version: version.value,
    uniqueId: uniqueId.value,
  };
  const trial = useAnswer("previewPack", request);
  const lastPreview = useRef(trial.value);
  const preview = (lastPreview.current = trial.value ?? lastPreview.current);
  const { logo, chain } = consoleFiles.value;
  return (
    <div id="pack">
      <section aria-labelledby="pack-heading">
        <div>
          <Heading id="pack-heading">Make a CIA</Heading>
          <p class="help">
            <bdi>{program.name}</bdi> · {sizeOf(program)}
          </p>
        </div>
        <SaveForm
          id="pack"
          labels={["Make CIA and save", "Making the CIA"]}
          name={`${stemOf(program)}.cia`}
          size={program.size + (parts.romfs?.size ?? 0)}
          request={request}
          trial={trial}
          write={(saving, task) => ask("pack", { ...request, ...saving }, task)}
        >
          <div class="fields">
            <Field id="pack-title" label="Name" field={name} placeholder={preview?.name} />
            <Field id="pack-author" label="Author" field={publisher} placeholder={preview?.publisher} />
            <Field
              id="pack-description"
              label="Description"
              field={description}
              placeholder={preview?.description}
              isWide
            />
            <Field id="pack-version" label="Version" field={version} placeholder="0.0.0" />
            <Field
              id="pack-unique-id"
              label="Unique ID"
              field={uniqueId}
              placeholder={preview && hex(preview.uniqueId)}
            />
          </div>
          {preview?.derivedId !== false && uniqueId.text === "" && (
            <p class="help">The ID comes from the name. Keep the name or the ID, so that an update finds its saves.</p>
          )}
          <ul class="parts">
            {PARTS.map((part) => (
              <PartRow key={part} part={part} item={parts[part]} />
            ))}
          </ul>
          <ConsoleHint lacks={[!logo && "a logo", !chain && "the retail certificate chain"]} />
        </SaveForm>
      </section>
      {preview && <Preview preview={preview} isStale={!trial.value} />}
    </div>
  );
}
