import { hasMagic } from "@ctrkit/core";
import { fail } from "../failure.ts";
import type { Action, Actions } from "../machine.ts";

const MOST_FIRM_BYTES = 4 * 2 ** 20;

function consoleOnly(name: string): Action {
  return (machine) => machine.needsConsole(name);
}

export const SYSTEM_ACTIONS = {
  fixcmac: consoleOnly("fixcmac"),
  install: consoleOnly("install"),
  sdump: consoleOnly("sdump"),
  cartdump: consoleOnly("cartdump"),
  switchsd: consoleOnly("switchsd"),
  nextemu: consoleOnly("nextemu"),

  async boot(machine, { args: [path] }) {
    const firm = await machine.files.open(path);
    if (firm.size > MOST_FIRM_BYTES || !(await hasMagic(firm, "FIRM"))) fail(`${path}: it is not a bootable FIRM.`);
    machine.halt = { ending: "boot", message: `The script ended by booting ${path}.` };
  },

  reboot(machine) {
    machine.halt = { ending: "reboot", message: "The script ended with a reboot." };
  },

  poweroff(machine) {
    machine.halt = { ending: "poweroff", message: "The script ended by powering off." };
  },

  bkpt(machine) {
    machine.halt = { ending: "failed", message: "The script ended at bkpt, which crashes the console." };
  },
} satisfies Actions;
