import { defineCommand, oneLine, print } from "@ctrkit/cli";
import { setup as store, storedChain, storedLogo } from "../node/store.ts";
import { keyFlags, loadKeys, onWarning } from "./shared-flags.ts";

export const setup = defineCommand({
  name: "setup",
  summary: "Store the logo and certificate chain of a CIA that you have, for builds that run on a console.",
  usage: "FILE...",
  details:
    "They go into $MAKEROM_HOME, else ~/.3ds. The CIA of any published homebrew application has both. A CXI, a card image or a logo file gives only a logo.",
  operands: [1, Infinity],
  flags: keyFlags,
  async run({ flags, operands }) {
    for (const { kind, name, path } of await store(operands, { keys: await loadKeys(flags) })) {
      print(oneLine(`Stored the ${name} ${kind === "logo" ? "logo" : "certificate chain"} in ${path}`));
      if (name === "other") onWarning("That is not the retail certificate chain, and a console may refuse it.");
    }
    if (!(await storedLogo("Homebrew", {})))
      onWarning("No logo is stored yet. Run makerom setup with an application's CIA too.");
    if (!(await storedChain({})))
      onWarning("No certificate chain is stored yet. Run makerom setup with a published CIA too.");
  },
});
