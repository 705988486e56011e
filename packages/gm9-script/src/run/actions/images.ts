import { bytesSource, CtrkitError, matchesWildcard, readAll, type Source } from "@ctrkit/core";
import { compressCode, decompressCode, openExeFs } from "@ctrkit/exefs";
import { readExheader } from "@ctrkit/ncch";
import { convertImage, detectFormat, openTitle, verifyImage, type ImageFormat } from "makerom";
import { splitLast } from "../../values.ts";
import { IMAGE_LETTERS } from "../drive-letters.ts";
import { fail } from "../failure.ts";
import { recrypt, type Encryption } from "../images/crypt.ts";
import { foreignKind, isNand } from "../images/foreign.ts";
import { mountEntries } from "../images/mount.ts";
import { treeVolume } from "../images/tree.ts";
import type { Action, Actions, Machine } from "../machine.ts";
import type { ImageStandIn } from "../options.ts";
import { driveVolume, type Volume } from "../volume.ts";

/** The console writes here whatever GM9OUT says. */
const OUTPUT_FOLDER = "0:/gm9/out";
const TITLES: readonly ImageFormat[] = ["ncch", "cci", "cia"];
/** More than any console has memory for. */
const MOST_CODE_BYTES = 64 * 2 ** 20;

function standInsFor({ options }: Machine, path: string): ImageStandIn[] {
  const plain = (text: string): string => text.replace(/\/+/g, "/").toUpperCase();
  return options.images?.filter((image) => matchesWildcard(plain(path), plain(image.path))) ?? [];
}

/** The file, if it has one of the formats. If a console might handle it and this is a simulation, nothing. */
async function openImage(
  machine: Machine,
  command: string,
  path: string,
  formats: readonly ImageFormat[],
): Promise<Source | undefined> {
  const file = await machine.files.open(path);
  const format = (await isNand(file)) ? undefined : await detectFormat(file);
  if (format !== undefined && formats.includes(format)) return file;
  const kind =
    format === undefined && (standInsFor(machine, path).length > 0 ? "a stand-in" : await foreignKind(path, file));
  if (!kind) fail(`${path}: ${command} does not take this kind of file, or its header is damaged.`);
  machine.needsConsole(
    `${command} of ${kind}`,
    command === "imgmount" ? `Give its contents with --image ${path}=DIR, or use` : undefined,
  );
  return undefined;
}

function cryptAction(command: string, encryption: Encryption): Action {
  return async (machine, { args: [path] }) => {
    const image = await openImage(machine, command, path, TITLES);
    if (!image) return;
    machine.files.allow(path);
    const result = await recrypt(image, await openTitle(image, machine.imageOptions), encryption, machine.imageOptions);
    if (result !== image) await machine.files.replace(path, result);
  };
}

export const IMAGE_ACTIONS = {
  async imgmount(machine, { args: [path] }) {
    machine.files.mount();
    const volumes = new Map<string, Volume>();
    for (const { letter = IMAGE_LETTERS, contents } of standInsFor(machine, path)) {
      for (const each of letter) volumes.set(each, driveVolume(contents));
    }
    const image = volumes.size === 0 && (await openImage(machine, "imgmount", path, [...TITLES, "exefs", "romfs"]));
    if (image) {
      const entries = await mountEntries(image, machine.imageOptions.keys);
      volumes.set(
        "G",
        treeVolume(() => entries),
      );
    }
    machine.files.mount(volumes);
  },

  imgumount: ({ files }) => files.mount(),

  async verify(machine, { args: [path] }) {
    const image = await openImage(machine, "verify", path, TITLES);
    const findings = image ? await verifyImage(image, machine.imageOptions) : [];
    // The innermost part says the most: a file, not the content around it.
    findings.sort((a, b) => b.part.length - a.part.length);
    const worst = findings.find(({ kind }) => kind === "damaged") ?? findings.find(({ kind }) => kind === "unchecked");
    if (!worst) return;
    const message = [path, ...worst.part, worst.message.replace(`${path}: `, "")].join(": ");
    throw new CtrkitError(worst.kind === "damaged" ? "damaged" : "missing-key", message);
  },

  decrypt: cryptAction("decrypt", "none"),

  encrypt: cryptAction("encrypt", { kind: "secure", method: 0 }),

  async buildcia(machine, { args: [path] }) {
    const image = await openImage(machine, "buildcia", path, ["ncch", "cci"]);
    if (!image) return;
    const stem = splitLast(path)[1].replace(/\.[^.(){}[\]!$#*+-]*$/, "");
    const options = { ...machine.imageOptions, onWarning: machine.warn };
    machine.files.makeFolder(OUTPUT_FOLDER);
    await machine.files.create(`${OUTPUT_FOLDER}/${stem}.standard.cia`, (_, sink) =>
      convertImage(sink, image, options),
    );
  },

  async extrcode(machine, { args: [from, to] }) {
    const image = await machine.files.open(from);
    const format = await detectFormat(image);
    if (format !== "ncch" && format !== "cci")
      fail(`${from}: extrcode takes an NCCH or a CCI. Of a CIA, mount it and name its .app.`);
    const ncch = await (await openTitle(image, machine.imageOptions)).openContent();
    const exheader = (await readExheader(ncch)) ?? fail(`${from}: it holds no code.`);
    const exefs = await openExeFs(ncch.part("exefs"));
    const code = await readAll(exefs.file(exefs.has(".firm") ? ".firm" : ".code"), MOST_CODE_BYTES);
    await machine.files.replace(to, bytesSource(exheader.compressedCode ? decompressCode(code) : code));
  },

  async cmprcode({ files }, { args: [from, to] }) {
    const packed = compressCode(await readAll(await files.open(from), MOST_CODE_BYTES));
    await files.replace(to, bytesSource(packed ?? fail(`${from}: packing does not make it smaller.`)));
  },
} satisfies Actions;
