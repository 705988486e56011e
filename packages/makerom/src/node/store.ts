import { bytesSource, CtrkitError, equalBytes, readAll, writeSource, type Source } from "@ctrkit/core";
import { checkArgument } from "@ctrkit/core/utils";
import { fileSink, fileSource, ioError } from "@ctrkit/core/node";
import { decodeCertificates } from "@ctrkit/cia";
import { chooseLogo, logoName, readConsoleFiles, replacesChain, type ImageOptions } from "@ctrkit/title";
import { openInput } from "@ctrkit/title/node";
import { existsSync, readdirSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

const LOGO_FILE = /^logo-(.+)\.bin$/;
/** The logo of a packed title, unless an RSF names another. */
export const PACK_LOGO = "Homebrew";
const LARGEST_STORED_FILE = 2 ** 20;

/** Where the logos and the certificate chain are stored. */
export interface StoreOptions {
  /** The folder. The default is `$MAKEROM_HOME`, else `~/.3ds`. */
  home?: string;
}

/** One thing that `setup` found. */
export interface StoredItem {
  readonly kind: "logo" | "certificates";
  /** The logo's name in an RSF or `custom-...`; for a chain, `retail`, `development` or `other`. */
  readonly name: string;

  readonly path: string;
}

function homeOf({ home }: StoreOptions): string {
  return home ?? (process.env.MAKEROM_HOME || join(homedir(), ".3ds"));
}

function chainPath(options: StoreOptions, development: boolean): string {
  return join(homeOf(options), development ? "certchain-dev.bin" : "certchain.bin");
}

async function readStored(path: string): Promise<Uint8Array> {
  return readAll(await fileSource(path), LARGEST_STORED_FILE);
}

function spoiled(path: string): CtrkitError {
  return new CtrkitError("damaged", `${path}: this stored file is damaged. Delete it and run makerom setup again.`);
}

/** The stored certificate chain, if there is one. */
export async function storedChain(options: StoreOptions, development = false): Promise<Uint8Array | undefined> {
  const path = chainPath(options, development);
  if (!existsSync(path)) return undefined;
  const chain = await readStored(path);
  try {
    if (decodeCertificates(chain).length > 0) return chain;
  } catch (error) {
    if (!(error instanceof CtrkitError)) throw error;
  }
  throw spoiled(path);
}

/** The stored logo of this name, or else the best other one, if there is any. */
export async function storedLogo(
  wanted: string,
  options: StoreOptions,
): Promise<{ name: string; logo: Source } | undefined> {
  const home = homeOf(options);
  let names: string[];
  try {
    names = existsSync(home) ? readdirSync(home).flatMap((file) => LOGO_FILE.exec(file)?.[1] ?? []) : [];
  } catch (error) {
    throw ioError(error, "read", home);
  }
  const name = chooseLogo(wanted, names);
  if (name === undefined) return undefined;
  const path = join(home, `logo-${name}.bin`);
  const logo = await readStored(path);
  if (logoName(logo) !== name) throw spoiled(path);
  return { name, logo: bytesSource(logo, path) };
}

/**
 * Takes the logo and the certificate chain from CIAs (or a logo from a CXI, card image or logo file), and stores them for
 * later builds. Nothing is stored unless every file has something to give.
 */
export async function setup(
  paths: readonly string[],
  options: StoreOptions & ImageOptions = {},
): Promise<StoredItem[]> {
  checkArgument(paths, "list", "paths");
  const home = homeOf(options);
  const found = new Map<string, StoredItem & { data: Uint8Array }>();
  for (const path of paths) {
    const { logo, chain } = await readConsoleFiles(await openInput(path), options);
    if (logo) {
      const target = join(home, `logo-${logo.name}.bin`);
      found.set(target, { kind: "logo", ...logo, path: target });
    }
    if (!chain) continue;
    const target = chainPath(options, chain.name === "development");

    const before = found.get(target)?.data ?? (existsSync(target) ? await readStored(target) : undefined);
    const kept = replacesChain(before) ? chain : { name: "retail", data: before! };
    found.set(target, { kind: "certificates", ...kept, path: target });
  }

  for (const { path, data } of found.values()) {
    if (!existsSync(path) || !equalBytes(await readStored(path), data))
      await writeSource(await fileSink(path, { overwrite: true }), bytesSource(data));
  }
  return [...found.values()].map(({ kind, name, path }) => ({ kind, name, path }));
}
