import { CtrkitError, readAll, type WarningOptions } from "@ctrkit/core";
import { fileSource, isFolder } from "@ctrkit/core/node";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, join, resolve, sep } from "node:path";
import { NO_ID } from "../emulator/layout.ts";
import { customStorageOf } from "../emulator/qt-config.ts";
import { realPath } from "./disk.ts";

const LARGEST_CONFIG = 2 ** 24;
const REMEDY = { remedy: "name-user-folder" };

/** The best first: Azahar copies the folder of a forerunner, and leaves that behind. */
const EMULATORS = [
  { name: "Azahar", xdgName: "azahar-emu", flatpak: "org.azahar_emu.Azahar" },
  { name: "Lime3DS", xdgName: "lime3ds-emu", flatpak: "io.github.lime3ds.Lime3DS" },
  { name: "Citra", xdgName: "citra-emu", flatpak: "org.citra_emu.citra" },
];

/** The computer on which to look. Each member defaults to that of this process. */
export interface Host {
  /** As `process.platform`. */
  platform?: string;
  /** The environment, for `APPDATA` and `XDG_*`. */
  env?: Readonly<Record<string, string | undefined>>;
  home?: string;
  cwd?: string;
}

export interface UserFolderOptions extends WarningOptions {
  /** The emulator's user folder: the one that holds `sdmc`. By default it is looked for. */
  userFolder?: string;
  host?: Host;
}

export interface UserFolder {
  readonly folder: string;
  /** Its SD card, which qt-config.ini may have moved elsewhere. */
  readonly sdmc: string;
  /** Its NAND, which holds the tickets and may have been moved too. */
  readonly nand: string;
}

interface Install {
  readonly folder: string;
  readonly config: string;
}

function selfContained(folder: string): Install {
  return { folder, config: join(folder, "config") };
}

/** For each emulator, where its kinds of installation keep their files. */
function standardInstalls({ platform = process.platform, env = process.env, home = homedir() }: Host): Install[][] {
  const xdg = (kind: string, fallback: string, name: string): string =>
    join(env[`XDG_${kind}_HOME`] || join(home, fallback), name);
  return EMULATORS.map(({ name, xdgName, flatpak }) => {
    if (platform === "win32") return [selfContained(join(env.APPDATA || join(home, "AppData", "Roaming"), name))];
    const native = { folder: xdg("DATA", ".local/share", xdgName), config: xdg("CONFIG", ".config", xdgName) };
    if (platform === "darwin") {
      const usesXdg = [native.folder, native.config, xdg("CACHE", ".cache", xdgName)].some((path) => existsSync(path));
      return [usesXdg ? native : selfContained(join(home, "Library", "Application Support", name))];
    }
    const sandbox = join(home, ".var", "app", flatpak);
    return [native, { folder: join(sandbox, "data", xdgName), config: join(sandbox, "config", xdgName) }];
  });
}

function findInstall(host: Host): Install {
  const portable = join(host.cwd ?? process.cwd(), "user");
  // Other programs have folders of that name too.
  if (existsSync(join(portable, "sdmc")) || existsSync(join(portable, "config", "qt-config.ini"))) {
    return selfContained(portable);
  }
  const standard = standardInstalls(host);
  for (const installs of standard) {
    const present = installs.filter(({ folder }) => isFolder(folder));
    const used = present.filter(({ folder, config }) => existsSync(join(folder, "sdmc")) || existsSync(config));
    const [first, second] = used.length > 0 ? used : present;
    if (first && second && realPath(first.folder) !== realPath(second.folder)) {
      const message = `The emulator is installed twice, with the folders ${first.folder} and ${second.folder}.`;
      throw new CtrkitError("invalid-input", message, REMEDY);
    }
    if (first) return first;
  }
  const places = standard[0]!.map(({ folder }) => folder).join(" or ");
  const message = `There is no emulator's folder at ${places}. Start Azahar once, so that it makes one.`;
  throw new CtrkitError("not-found", message, REMEDY);
}

function namedInstall(folder: string, host: Host): Install {
  const refuse = (reason: string): CtrkitError => new CtrkitError("invalid-input", `${folder}: ${reason}`);
  if (!isFolder(folder)) {
    throw refuse("there is no such folder. In Azahar, File > Open Azahar Folder shows the right one.");
  }
  const real = realPath(folder);
  if (existsSync(join(folder, "Nintendo 3DS")) || (basename(real) === "sdmc" && !existsSync(join(folder, "sdmc")))) {
    throw refuse("this is the sdmc folder itself, or an SD card. Name the emulator's folder, which holds sdmc.");
  }
  if (real.includes(`${sep}${NO_ID}`) || basename(real) === "Nintendo 3DS") {
    throw refuse("this is inside the sdmc folder. Name the folder above sdmc.");
  }
  if (!existsSync(join(folder, "sdmc")) && existsSync(join(folder, "user", "sdmc"))) {
    return selfContained(join(folder, "user"));
  }
  const configs = [
    ...standardInstalls(host).flatMap((installs) =>
      installs.filter((each) => realPath(each.folder) === real).map(({ config }) => config),
    ),
    join(folder, "config"),
    // A Flatpak in another home folder.
    ...(basename(dirname(real)) === "data" ? [join(real, "..", "..", "config", basename(real))] : []),
  ];
  return { folder, config: configs.find((config) => existsSync(join(config, "qt-config.ini"))) ?? configs[0]! };
}

/** Finds the folders of Azahar, or else of Lime3DS or Citra, as the emulator itself does. It creates nothing. */
export async function findUserFolder({
  userFolder,
  host = {},
  onWarning,
}: UserFolderOptions = {}): Promise<UserFolder> {
  const { folder, config } = userFolder === undefined ? findInstall(host) : namedInstall(userFolder, host);
  const path = join(config, "qt-config.ini");
  const storage = existsSync(path) ? customStorageOf(await readAll(await fileSource(path), LARGEST_CONFIG), path) : {};
  const locate = (name: "sdmc" | "nand"): string => {
    const custom = storage[name];
    const standard = join(folder, name);
    // A portable emulator runs in the folder above its own.
    const moved = custom && resolve(folder, "..", custom);
    if (!moved || moved === resolve(standard)) return standard;
    if (isFolder(moved)) return moved;
    const message = `${path} puts ${name} at ${custom}, which is not there. Like the emulator, this uses ${standard}.`;
    onWarning?.({ code: "custom-sdmc-missing", message, fields: { path: custom } });
    return standard;
  };
  return { folder, sdmc: locate("sdmc"), nand: locate("nand") };
}
