import type { Conversion, OpenedImage } from "../protocol.ts";
import { currentChain } from "./chain.ts";
import { ask, JobError } from "./client.ts";
import { button, byId } from "./dom.ts";
import { save } from "./save.ts";
import { notice, Status } from "./status.ts";

const status = new Status("convert-status");
const form = byId<HTMLFormElement>("convert-form");
const formatChoice = form.elements.namedItem("to") as RadioNodeList;
const keepEncrypted = byId<HTMLInputElement>("keep-encrypted");

let image: OpenedImage | undefined;

/** Never the input's own name: a save dialog empties the file that it is told to replace. */
function outputName(input: string, extension: string): string {
  const stem = input.replace(/(?<=.)\.[^.]*$/, "");
  const name = `${stem}.${extension}`;
  return name.toLowerCase() === input.toLowerCase() ? `${stem}-converted.${extension}` : name;
}

function convert(fixHashes: boolean): void {
  const conversion: Conversion = {
    to: formatChoice.value as Conversion["to"],
    keepEncrypted: keepEncrypted.checked,
    fixHashes,
    chain: currentChain(),
  };
  const name = outputName(image!.fileName, conversion.to);
  void status.run("Converting", async (task) => {
    try {
      return await save(name, (destination) => ask("convert", { ...conversion, ...destination }, task));
    } catch (error) {
      if (!(error instanceof JobError && error.staleHash)) throw error;
      return [
        notice(
          "error",
          error.message,
          button("", () => convert(true), "Convert with new hashes"),
        ),
      ];
    }
  });
}

/** Says beforehand that a CIA would get the stand-in chain. */
export function updateChainHint(): void {
  const hasChain = currentChain() !== undefined || (image?.info?.cia?.chain ?? "test") !== "test";
  byId("chain-hint").hidden = formatChoice.value !== "cia" || hasChain;
}

export function setUpConvert(): void {
  byId("replace-hint").hidden = !window.showSaveFilePicker;
  form.addEventListener("change", updateChainHint);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    convert(false);
  });
}

/** `sameFile` keeps the user's choices, for when only the keys have changed. */
export function showConvert(opened: OpenedImage, sameFile: boolean): void {
  image = opened;
  const { format, info } = opened;
  byId("convert").hidden = format === "romfs" || format === "exefs";
  byId("keep-encrypted-choice").hidden = !info?.encrypted;
  if (!sameFile) {
    formatChoice.value = format === "cia" && !info?.encrypted ? "cci" : "cia";
    keepEncrypted.checked = false;
  }
  status.show();
  updateChainHint();
}
