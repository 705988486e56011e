// Installs the packages as users will, in a folder outside the checkout, and uses them there. Build first.
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, it } from "node:test";
import { checkCommands, checkLargeBuild } from "./install/commands.js";
import { checkExamples } from "./install/examples.js";
import { checkLibrary, checkOnePackage, checkRomFsStandsAlone } from "./install/libraries.js";
import { installFromGit, installOneTarball, pack } from "./install/projects.js";
import { packages } from "./support.js";

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "ctrkit-install-")));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 }));
process.on("SIGINT", () => process.exit(130));
// Keeps the keys and logos of whoever runs this out of the results.
process.env.MAKEROM_HOME = join(scratch, "makerom-home");

const tarballs = await pack(join(scratch, "tarballs"));
const whole = String(tarballs.get("ctrkit"));
tarballs.delete("ctrkit");
const everything = await installOneTarball(join(scratch, "everything"), whole);

describe("installing", { concurrency: 2 }, () => {
  describe("the repository from a git URL", { concurrency: 1 }, () => {
    it("installs", () => installFromGit(join(scratch, "git")));
    checkCommands(join(scratch, "git"));
  });

  describe("the one tarball", { concurrency: 1 }, () => {
    checkCommands(everything);
    checkExamples(everything);
    checkLargeBuild(everything);
    checkOnePackage(everything, whole);
  });

  describe("one library's tarballs", () => checkRomFsStandsAlone(join(scratch, "romfs-only"), tarballs));

  for (const [i, library] of packages.entries()) {
    describe(library.name, { concurrency: 1 }, () => checkLibrary(library, join(scratch, `library-${i}`), tarballs));
  }
});
