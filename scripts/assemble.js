// Puts what each package has built into dist/, as the one package `ctrkit`. There they import each other by path, so
// each class exists once and nothing is asked of a registry.
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import ts from "typescript";
import { packages, repository, SPECIFIER } from "./support.js";

const dist = join(repository, "dist");

/** Where each entry lands, by its specifier and by its source. */
const places = new Map(
  packages.flatMap(({ folder, entries }) =>
    entries.flatMap(({ specifier, source, code }) => {
      const place = join(dist, basename(folder), basename(code));
      return /** @type {const} */ ([
        [specifier, place],
        [source, place],
      ]);
    }),
  ),
);

/**
 * @param {string} text
 * @param {string} from The file that it comes from.
 * @param {string} to
 */
function writeRelinked(text, from, to) {
  const relinked = text.replace(SPECIFIER, (specifier) => {
    if (specifier === "#backend") return `#backend/${basename(dirname(to))}`;
    const place = places.get(specifier.startsWith(".") ? join(dirname(from), specifier) : specifier);
    return place
      ? relative(dirname(to), place)
          .replaceAll("\\", "/")
          .replace(/^(?!\.)/, "./")
      : specifier;
  });
  writeFileSync(to, relinked);
}

rmSync(dist, { recursive: true, force: true });
mkdirSync(dist);
for (const { folder } of packages) {
  const target = join(dist, basename(folder));
  cpSync(join(folder, "dist"), target, { recursive: true });
  for (const name of readdirSync(target).filter((name) => /\.(js|ts)$/.test(name)))
    writeRelinked(readFileSync(join(target, name), "utf8"), join(folder, "dist", name), join(target, name));
}
for (const name of ["index", "node"]) {
  const source = join(repository, "src", `${name}.ts`);
  const text = readFileSync(source, "utf8");
  const code = ts.transpile(text, { module: ts.ModuleKind.Preserve, target: ts.ScriptTarget.ES2023 });
  writeRelinked(code, source, join(dist, `${name}.js`));
  writeRelinked(text, source, join(dist, `${name}.d.ts`));
}
