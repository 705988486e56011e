import type { Prompts } from "@ctrkit/script-host";
import { fail } from "./failure.ts";

/** Unlocking a level of an area unlocks its lower ones too. */
interface Permission {
  readonly area: string;
  readonly level: number;
}

const files = (folder: string, names: string): string[] => names.split(" ").map((name) => `${folder}/${name}`);

/** The files that need more than the rest of their drive, with the highest levels first. */
const GUARDED_FILES = [
  ["SysNAND", 3, files("S:", "firm0.bin firm1.bin nand.bin nand_minsize.bin nand_hdr.bin sector0x96.bin twlmbr.bin")],
  ["SysNAND", 2, files("S:", "ctrnand_fat.bin ctrnand_full.bin essential.exefs")],
  ["SysNAND", 2, files("1:/rw/sys", "LocalFriendCodeSeed_A LocalFriendCodeSeed_B SecureInfo_A SecureInfo_B")],
  ["SysNAND", 2, files("1:", "private/movable.sed ro/sys/HWCAL0.dat ro/sys/HWCAL1.dat")],
  ["SysNAND", 1, files("S:", "twln.bin twlp.bin")],
  ["EmuNAND", 1, files("E:", "ctrnand_fat.bin ctrnand_full.bin nand.bin nand_minsize.bin nand_hdr.bin")],
] as const;

const GUARDED_PREFIXES = [
  ["SysNAND", /^[123A]:/],
  ["EmuNAND", /^[4B]:/],
  ["memory", /^M:/],
  ["cartridge saves", /^C:/],
  ["the SD card's system data", /^0:\/NINTENDO 3DS/],
] as const;

function permissionFor(path: string, below: boolean): Permission | undefined {
  // The console lets some other spellings of a guarded file slip through. Here they all ask.
  const plain = `${path.slice(0, 2)}/${path.slice(2)}/`.toUpperCase().replace(/(?<![. ])[. ]*[/\\]+/g, "/");
  for (const [area, level, paths] of GUARDED_FILES) {
    // What a folder holds is found by its exact spelling, so a trailing slash hides it.
    const covers = (file: string): boolean =>
      `${file.toUpperCase()}/` === plain || (below && file.startsWith(`${path}/`));
    if (paths.some(covers)) return { area, level };
  }
  const area = GUARDED_PREFIXES.find(([, prefix]) => prefix.test(plain))?.[0];
  return area === undefined ? undefined : { area, level: 1 };
}

export class Permissions {
  readonly #levels = new Map<string, number>();
  readonly #prompts: Prompts;
  readonly #allUnlocked: boolean;

  constructor(prompts: Prompts, allUnlocked: boolean) {
    this.#prompts = prompts;
    this.#allUnlocked = allUnlocked;
  }

  /** Asks for the level that a path needs, unless it is unlocked. With `below`, what the folder holds counts too. */
  request(path: string, below = false): void {
    const { area, level } = (!this.#allUnlocked && permissionFor(path, below)) || {};
    if (area === undefined || level === undefined || level <= (this.#levels.get(area) ?? 0)) return;
    const name = level > 1 ? `${area} (level ${level})` : area;
    if (!this.#prompts.choice(`Writing to ${name} is locked. Unlock it?`)) {
      fail({
        code: "not-allowed",
        message: `${path}: writing to ${name} was not allowed.`,
        fields: { path, area, level },
      });
    }
    this.#levels.set(area, level);
  }
}
