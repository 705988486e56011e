import type { Options } from "tsup";

const common: Options = { format: "esm", target: "es2023", clean: true, removeNodeProtocol: false };

/** A package's importable entries, built into dist/ with its dependencies left outside. */
export function library(entry: Record<string, string>): Options {
  // `pnpm typecheck` checks each source once. Here every package would check all its dependencies again.
  const compilerOptions = { noCheck: true, ignoreDeprecations: "6.0" };
  return { ...common, entry, external: ["#backend"], dts: { compilerOptions } };
}

/** A package's commands, built into bin/ as files that need nothing but Node. */
export function commands(entry: Record<string, string>): Options {
  return {
    ...common,
    entry,
    outDir: "bin",
    // Node starts CommonJS sooner than a module, and reads less text sooner too. Names stay, for stack traces.
    format: "cjs",
    minifyWhitespace: true,
    minifySyntax: true,
    splitting: false,
    noExternal: [/^(?!node:)/],
    banner: { js: "#!/usr/bin/env node" },
    esbuildOptions(options): void {
      options.conditions = ["ctrkit-source"];
    },
  };
}
