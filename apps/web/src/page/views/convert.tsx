import type { Container, Target } from "@ctrkit/title";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Item, Summary } from "../../protocol.ts";
import { consoleFiles } from "../console-files.ts";
import { outputName, verbFor } from "../names.ts";
import { ask } from "../state.ts";
import { Button, Check, Choices } from "./controls.tsx";
import { ConsoleHint, SaveForm } from "./save.tsx";

const PURPOSES: Partial<Record<Container, string>> = { cia: "To install", cci: "For emulators", cxi: "Program only" };

/** Says beforehand that a CIA of this title would lack the retail certificate chain. */
export function ChainHint({ titles, target }: { titles: readonly Summary[]; target: Target }): VNode {
  const lacksChain = !consoleFiles.value.chain && titles.some(({ info }) => (info?.cia?.chain ?? "test") === "test");
  return (
    <ConsoleHint lacks={[lacksChain && target.to === "cia" && !target.compress && "the retail certificate chain"]} />
  );
}

/** What most people want of a file: to unpack it, to decrypt it, to install it, or else to run it uninstalled. */
function likeliestFormat({ own, offers, info }: Summary): Container {
  if (own!.compress) return own!.to;
  if (own!.to !== "cia" || info?.encrypted) return "cia";
  return offers.some(({ to }) => to === "cci") ? "cci" : "cia";
}

export function Convert({ title, summary }: { title: Item; summary: Summary }): VNode {
  const [to, setTo] = useState(likeliestFormat(summary));
  // Azahar opens only what is decrypted, so the two exclude each other.
  const [extra, setExtra] = useState<"compress" | "keep-encrypted">();
  const keepEncrypted = extra === "keep-encrypted";
  const target = summary.offers.find((offer) => offer.to === to && offer.compress === (extra === "compress"))!;
  const verb = verbFor(summary, target, keepEncrypted);
  const request = { title, keepEncrypted };
  const choices = summary.offers
    .filter(({ compress }) => !compress)
    .map(({ to: value, label, extension }) => ({ value, label, detail: PURPOSES[value] ?? `.${extension}` }));
  return (
    <section id="convert" aria-labelledby="convert-heading">
      <h2 id="convert-heading">Convert</h2>
      <SaveForm<{ fixHashes: true }>
        id="convert"
        labels={[`${verb} and save`, `${verb}ing`]}
        name={outputName(title, target.extension, `${verb.toLowerCase()}ed`)}
        withSave={summary.holdsSave && to !== summary.own!.to}
        size={summary.info?.size ?? title.size}
        request={request}
        write={(saving, task, insisting) => ask("convert", { ...request, ...insisting, ...saving }, task)}
        offer={({ remedy }, save) =>
          remedy === "fix-hashes" && <Button onPress={() => save({ fixHashes: true })}>Convert with new hashes</Button>
        }
      >
        <Choices label="Format" choices={choices} chosen={to} onChoose={setTo} />
        {summary.info?.encrypted && (
          <Check checked={keepEncrypted} onChange={(checked) => setExtra(checked ? "keep-encrypted" : undefined)}>
            Keep it encrypted
          </Check>
        )}
        <Check checked={extra === "compress"} onChange={(checked) => setExtra(checked ? "compress" : undefined)}>
          Compress it for Azahar
        </Check>
        <ChainHint titles={[summary]} target={target} />
      </SaveForm>
    </section>
  );
}
