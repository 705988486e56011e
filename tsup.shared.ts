import { execFileSync } from "node:child_process";
import { readFile, writeFile } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { build as bundle } from "esbuild";
import type { Options } from "tsup";

type Plugin = NonNullable<Options["esbuildPlugins"]>[number];

const SHEBANG = "#!/usr/bin/env node";

const common: Options = { format: "esm", target: "es2023", clean: true, removeNodeProtocol: false };

/** Gives `import url from "package/file.wasm?url&inline"` the meaning that it has in Vite: the file as a data URL. */
const inlineFiles: Plugin = {
  name: "inline-files",
  setup(build) {
    const filter = /\?url&inline$/;
    build.onResolve({ filter }, async ({ path, resolveDir, kind }) => {
      const found = await build.resolve(path.replace(filter, ""), { resolveDir, kind });
      return { path: found.path, errors: found.errors, namespace: "inline-file" };
    });
    build.onLoad({ filter: /./, namespace: "inline-file" }, async ({ path }) => ({
      contents: `data:application/octet-stream;base64,${await readFile(path, "base64")}`,
      loader: "text",
    }));
  },
};

/**
 * Gives `import program from "./NAME.worker.ts?program"` that file, bundled, as text. A thread can be started from text
 * anywhere, and no later bundler can change it.
 */
export const workerPrograms = {
  suffix: "?program",
  async load(path: string): Promise<string> {
    const { outputFiles } = await bundle({
      entryPoints: [path],
      bundle: true,
      minify: true,
      write: false,
      format: "iife",
      globalName: "program",
      target: "es2023",
      conditions: ["ctrkit-source"],
      external: ["node:*"],
      plugins: [workerPrograms.esbuild()],
    });
    return `export default ${JSON.stringify(`(()=>{${outputFiles[0]!.text};return program})()`)};`;
  },
  esbuild: (): Plugin => ({
    name: "worker-programs",
    setup(build) {
      build.onLoad({ filter: /\.worker\.ts$/ }, async ({ path, suffix }) =>
        suffix === workerPrograms.suffix ? { contents: await workerPrograms.load(path) } : undefined,
      );
    },
  }),
  vite: () => ({
    name: "worker-programs",
    enforce: "pre" as const,
    load: (id: string) =>
      id.endsWith(workerPrograms.suffix) ? workerPrograms.load(id.slice(0, -workerPrograms.suffix.length)) : undefined,
  }),
};

/**
 * Makes each `import("./NAME.lazy.ts")` a file NAME.lazy.cjs beside the command, which an ordinary start never reads.
 * Such a module only wraps third-party code: a second copy of a ctrkit package would have a `CtrkitError` of its own.
 */
const lazySiblings: Plugin = {
  name: "lazy-siblings",
  setup(build) {
    const sources = new Map<string, string>();
    build.onResolve({ filter: /\.lazy\.ts$/ }, ({ path, resolveDir, kind }) => {
      if (kind !== "dynamic-import") return { errors: [{ text: `Load ${path} with import(), or it is not lazy.` }] };
      const name = basename(path).replace(/ts$/, "cjs");
      const source = resolve(resolveDir, path);
      if ((sources.get(name) ?? source) !== source) return { errors: [{ text: `Two modules would be ${name}.` }] };
      sources.set(name, source);
      return { path: name, namespace: "sibling" };
    });
    build.onResolve({ filter: /\.lazy\.cjs$/ }, ({ path }) => ({ path, external: true }));
    build.onLoad({ filter: /./, namespace: "sibling" }, ({ path: name }) => ({
      resolveDir: dirname(sources.get(name)!),
      contents: `
        try {
          module.exports = require("./${name}");
        } catch (cause) {
          if (cause.code !== "MODULE_NOT_FOUND") throw cause;
          const message = "This needs ${name}, which is not in " + __dirname + ". Copy it there, or install ctrkit again.";
          throw new (require("@ctrkit/core").CtrkitError)("not-found", message, { cause });
        }`,
    }));
    build.onEnd(async ({ outputFiles = [] }) => {
      const { outdir, conditions, target } = build.initialOptions;
      for (const [name, source] of sources) {
        if (!outputFiles.some(({ text }) => text.includes(name))) continue;
        const sibling = await build.esbuild.build({
          entryPoints: [source],
          outfile: join(outdir!, name),
          bundle: true,
          minify: true,
          write: false,
          format: "cjs",
          platform: "node",
          mainFields: ["module", "main"],
          conditions,
          target,
          plugins: [inlineFiles, workerPrograms.esbuild()],
        });
        outputFiles.push(...sibling.outputFiles);
      }
    });
  },
};

const SHARED_CODE = "commands.lazy.cjs";

/** The lines of a program that compile the shared code, with V8's bytecode for it if that was made by the same Node. */
const COMPILE_SHARED_CODE = `const { existsSync, readFileSync, writeFileSync } = require("node:fs");
const filename = __dirname + "/${SHARED_CODE}";
const cache = \`\${__dirname}/commands.\${process.version}-\${process.platform}-\${process.arch}.cache\`;
if (!existsSync(filename)) {
  console.error(\`error: This needs ${SHARED_CODE}, which is not in \${__dirname}. Copy it there, or install ctrkit again.\`);
  process.exit(1);
}
const script = new (require("node:vm").Script)(\`(function (module, require, __dirname) {\${readFileSync(filename, "utf8")}\\n})\`, {
  filename,
  cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
});`;

/**
 * Makes several commands one bundle, and a few lines for each that start it. Only the modules of the command that runs
 * are initialised. The bundle is compiled ahead, which halves what a start costs beyond Node's own.
 */
function sharedCode(entry: Record<string, string>): Options {
  const starts = Object.entries(entry).map(([name, path]) => `"${name}": () => import("./${path}")`);
  const plugin: Plugin = {
    name: "shared-code",
    setup(build) {
      const { initialOptions } = build;
      delete initialOptions.banner;
      initialOptions.entryPoints = [{ in: SHARED_CODE, out: basename(SHARED_CODE, ".cjs") }];
      build.onResolve({ filter: /^commands\.lazy\.cjs$/ }, () => ({ path: "commands", namespace: "starts" }));
      build.onLoad({ filter: /./, namespace: "starts" }, () => ({
        contents: `export const starts = { ${starts.join(", ")} };`,
        resolveDir: ".",
      }));
    },
  };
  return {
    esbuildPlugins: [plugin],
    async onSuccess() {
      for (const name of Object.keys(entry)) {
        const start = `script.runInThisContext()(module, require, __dirname);\nmodule.exports.starts["${name}"]();`;
        await writeFile(`bin/${name}.cjs`, `${SHEBANG}\n${COMPILE_SHARED_CODE}\n${start}\n`, { mode: 0o755 });
      }
      // V8 accepts bytecode only under the flags that it was saved with.
      const compileAll = `__dirname = "bin"; v8.setFlagsFromString("--no-lazy"); ${COMPILE_SHARED_CODE}
        v8.setFlagsFromString("--lazy"); writeFileSync(cache, script.createCachedData());`;
      execFileSync(process.execPath, ["--eval", compileAll]);
    },
  };
}

/** A package's importable entries, built into dist/ with its dependencies left outside. */
export function library(entry: Record<string, string>): Options {
  // `pnpm typecheck` checks each source once. Here every package would check all its dependencies again.
  // Exports state their types, so the large declarations of the DOM and of Node need not be read either.
  const compilerOptions = { noCheck: true, lib: ["es2023"], types: [], ignoreDeprecations: "6.0" };
  return {
    ...common,
    entry,
    external: ["#backend"],
    esbuildPlugins: [inlineFiles, workerPrograms.esbuild()],
    dts: { compilerOptions },
  };
}

/** A package's commands, built into bin/ as files that need nothing but Node. */
export function commands(entry: Record<string, string>): Options {
  const shared = Object.keys(entry).length > 1 ? sharedCode(entry) : {};
  return {
    ...common,
    ...shared,
    entry,
    outDir: "bin",
    // Node starts CommonJS sooner than a module, and reads less text sooner too. Names stay, for stack traces.
    format: "cjs",
    minifyWhitespace: true,
    minifySyntax: true,
    splitting: false,
    noExternal: [/^(?!node:)/],
    esbuildPlugins: [...(shared.esbuildPlugins ?? []), lazySiblings, workerPrograms.esbuild()],
    banner: { js: SHEBANG },
    esbuildOptions(options): void {
      options.conditions = ["ctrkit-source"];
      options.supported = { "dynamic-import": false };
    },
  };
}
