// Builds the package `ctrkit` before it is packed. npm runs `prepare` for that, also when it installs a git URL or a
// folder, and pnpm runs `prepack`.
import { execSync } from "node:child_process";
import { readFileSync } from "node:fs";

// pnpm runs `prepare` after every install too. That includes the one below, which must not start another. The user agent
// cannot tell the two apart: npm passes on the one of whatever started it.
const isNpm = process.env.npm_execpath?.endsWith("npm-cli.js") ?? false;
if (process.env.npm_lifecycle_event === (isNpm ? "prepare" : "prepack")) {
  // In a global install, npm links to its temporary clone and then deletes it, which leaves commands that do not start.
  const { npm_config_global: isGlobal, npm_config_install_links: copies, _PACOTE_NO_PREPARE_: gitUrl } = process.env;
  if (gitUrl && isGlobal === "true" && copies !== "true") {
    console.error("ctrkit: npm cannot install a git URL globally as a link. Add --install-links to the command.");
    process.exit(1);
  }

  const { packageManager } = JSON.parse(readFileSync("package.json", "utf8"));
  // Under `npm install --global` these would send npx to the wrong folder.
  const inherited = Object.entries(process.env).filter(([name]) => !/^npm_config_(global|prefix)$/i.test(name));
  // CI lets pnpm replace the node_modules that npm has just made, without asking.
  const env = { ...Object.fromEntries(inherited), CI: "true", TURBO_TELEMETRY_DISABLED: "1" };
  for (const command of ["install --frozen-lockfile", "build"]) {
    execSync(`npx --yes ${packageManager} ${command}`, { env, stdio: ["ignore", process.stderr, process.stderr] });
  }
}
