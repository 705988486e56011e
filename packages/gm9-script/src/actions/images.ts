import { bytesSource, CtrkitError, matchesWildcard, readAll, type Source } from "@ctrkit/core";
import { compressCode, decompressCode, openExeFs } from "@ctrkit/exefs";
import { readExheader, type NcchEncryption } from "@ctrkit/ncch";
import {
  CONTAINERS,
  convertImage,
  describeFinding,
  detectFormat,
  openContent,
  openTitle,
  verifyImage,
  writeTitle,
  type ImageFormat,
} from "@ctrkit/title";
import { IMAGE_LETTERS } from "../drive-letters.ts";
import { firmProblem } from "../images/firm.ts";
import { FIRM, foreignKind, isNand, GIVEN_IMAGE, type ForeignKind } from "../images/foreign.ts";
import { MOUNTABLE } from "../images/mount.ts";
import { treeVolume } from "../images/tree.ts";
import { failAt, failIf } from "../machine/failure.ts";
import type { Action, Actions, Machine } from "../machine/machine.ts";
import type { ImageContents } from "../machine/options.ts";
import { driveVolume, type Volume } from "../machine/volume.ts";
import { pathFault } from "../paths.ts";
import { splitLast } from "../values.ts";

/** The console writes here whatever GM9OUT says. */
const OUTPUT_FOLDER = "0:/gm9/out";
const TITLES = CONTAINERS.map(({ format }) => format);
const WITHOUT_TICKET: readonly ImageFormat[] = TITLES.filter((format) => format !== "cia");
const IMAGES = Object.keys(MOUNTABLE) as ImageFormat[];
/** More than any console has memory for. */
const MOST_CODE_BYTES = 64 * 2 ** 20;

type Kind = ImageFormat | ForeignKind | undefined;

function contentsFor({ options }: Machine, path: string): ImageContents[] {
  const plain = (text: string): string => text.replace(/\/+/g, "/").toUpperCase();
  return options.images?.filter((image) => matchesWildcard(plain(path), plain(image.path))) ?? [];
}

/** The console knows no format for a file whose name starts with "._", or that has no slash in its path. */
async function kindOf(machine: Machine, path: string, file: Source): Promise<Kind> {
  if (/^[^/]*$|\/\._[^/]*$/.test(path)) return undefined;
  const format = (await isNand(file)) ? undefined : await detectFormat(file);
  if (format !== undefined && IMAGES.includes(format)) return format;
  return contentsFor(machine, path).length > 0 ? GIVEN_IMAGE : foreignKind(path, file);
}

/** Whether the file has one of the formats. If it has another that a console might take, the run stops or simulates. */
function takes(machine: Machine, command: string, path: string, kind: Kind, formats: readonly ImageFormat[]): boolean {
  if (typeof kind === "string" && formats.includes(kind)) return true;
  if (typeof kind !== "object" || !kind.commands.includes(command)) {
    failAt(path, `${command} does not take this kind of file, or its header is damaged.`);
  }
  const remedy = command === "imgmount" ? "give-contents" : "simulate";
  machine.needsConsole(`${command} of ${kind.name}`, { remedy, fields: { path } });
  return false;
}

/** The file, if it has one of the formats. If a console might handle it and this is a simulation, nothing. */
async function openImage(
  machine: Machine,
  command: string,
  path: string,
  formats: readonly ImageFormat[],
): Promise<Source | undefined> {
  const file = await machine.files.open(path);
  return takes(machine, command, path, await kindOf(machine, path, file), formats) ? file : undefined;
}

async function volumesOf(machine: Machine, path: string, open: () => Promise<Source>): Promise<Map<string, Volume>> {
  const volumes = new Map<string, Volume>();
  for (const { letter = IMAGE_LETTERS, contents } of contentsFor(machine, path)) {
    for (const each of letter) volumes.set(each, driveVolume(contents));
  }
  if (volumes.size > 0) return volumes;
  const file = await open();
  const kind = await kindOf(machine, path, file);
  if (typeof kind === "object" && !kind.commands.includes("imgmount")) {
    const reason = `it is ${kind.name}. The console mounts that, but no drive appears.`;
    machine.warn(pathFault("mounts-nothing", path, reason));
  } else if (takes(machine, "imgmount", path, kind, IMAGES)) {
    volumes.set("G", treeVolume(await MOUNTABLE[kind as ImageFormat]!(file, machine.imageOptions.keys)));
  }
  return volumes;
}

/** Like the console, it minds no stale hash, changes no signature, and leaves alone what is encrypted already. */
function cryptAction(command: string, encryption?: NcchEncryption): Action {
  return async (machine, { args: [path] }) => {
    machine.files.allow(path);
    const image = await openImage(machine, command, path, TITLES);
    if (!image) return;
    failIf(machine.files.openPaths.lockOn(path, "write"));
    const title = await openTitle(image, machine.imageOptions);
    if (encryption && (await openContent(title)).encryption) return;
    const to = CONTAINERS.find(({ format }) => format === title.format)!.name;
    const options = { ...machine.imageOptions, to, encryption, keepSignature: true, keepDamaged: true };
    await machine.files.create(path, (_, sink) => writeTitle(sink, title, options));
  };
}

export const IMAGE_ACTIONS = {
  imgmount: (machine, { args: [path] }) => machine.files.mount(path, (open) => volumesOf(machine, path, open)),

  imgumount: ({ files }) => files.unmount(),

  async install(machine, { args: [path], flags }) {
    if (await openImage(machine, "install", path, TITLES)) machine.needsConsole("install");
    machine.files.allow(flags.includes("e") ? "4:" : "1:");
  },

  async verify(machine, { args: [path] }) {
    const file = await machine.files.open(path);
    const kind = await kindOf(machine, path, file);
    const problem = kind === FIRM && (await firmProblem(file, "verify"));
    if (problem) failAt(path, `${problem}.`);
    if (kind === FIRM || !takes(machine, "verify", path, kind, TITLES)) return;
    const findings = await verifyImage(file, machine.imageOptions);
    // The innermost part says the most: a file, not the content around it.
    findings.sort((a, b) => b.part.length - a.part.length);
    const worst = findings.find(({ kind }) => kind === "damaged") ?? findings.find(({ kind }) => kind === "unchecked");
    if (!worst) return;
    const message = `${path}: ${describeFinding(worst, file)}`;
    throw new CtrkitError(worst.kind === "damaged" ? "damaged" : "missing-key", message, worst);
  },

  decrypt: cryptAction("decrypt"),

  encrypt: cryptAction("encrypt", { kind: "secure", method: 0 }),

  async buildcia(machine, { args: [path] }) {
    const image = await openImage(machine, "buildcia", path, WITHOUT_TICKET);
    if (!image) return;
    const stem = splitLast(path)[1].replace(/\.[^.(){}[\]!$#*+-]*$/, "");
    // As on the console, a Card2's save stays in the card image.
    const options = { ...machine.imageOptions, onWarning: machine.warn, cardSave: false } as const;
    await machine.files.makeFolder(OUTPUT_FOLDER);
    await machine.files.create(`${OUTPUT_FOLDER}/${stem}.standard.cia`, async (_, sink) => {
      await convertImage(sink, image, options);
    });
  },

  async extrcode(machine, { args: [from, to] }) {
    const image = await machine.files.open(from);
    if (!WITHOUT_TICKET.includes((await detectFormat(image))!))
      failAt(from, "extrcode takes an NCCH or a CCI. Of a CIA, mount it and name its .app.");
    const ncch = await openContent(await openTitle(image, machine.imageOptions), machine.imageOptions);
    const exheader = (await readExheader(ncch)) ?? failAt(from, "it holds no code.");
    const exefs = await openExeFs(ncch.part("exefs"), { keepDamaged: true });
    const code = await readAll(exefs.file(exefs.has(".firm") ? ".firm" : ".code"), MOST_CODE_BYTES);
    await machine.files.replace(to, bytesSource(exheader.compressedCode ? decompressCode(code) : code));
  },

  async cmprcode({ files }, { args: [from, to] }) {
    files.allow(to);
    const packed = compressCode(await readAll(await files.open(from), MOST_CODE_BYTES));
    await files.replace(to, bytesSource(packed ?? failAt(from, "packing does not make it smaller.")));
  },
} satisfies Actions;
