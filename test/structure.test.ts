import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { packages, readJson, repository } from "../scripts/support.js";

/** A grammar that refers to itself needs files that do. */
const RECURSIVE_GRAMMARS = ["packages/picoc/src/syntax/", "packages/picoc/src/tree/"];

/** The groups of nodes that can each be reached from all the others. */
function circlesIn(edges: Map<string, string[]>) {
  const reachable = (start) => {
    const found = new Set(edges.get(start));
    for (const node of found) for (const next of edges.get(node) ?? []) found.add(next);
    return found;
  };
  const reach = new Map([...edges.keys()].map((node) => [node, reachable(node)]));
  const circles = [...reach].map(([node, found]) => [...found].filter((other) => reach.get(other)?.has(node)).sort());
  return [...new Set(circles.filter((circle) => circle.length > 1).map((circle) => circle.join(" ")))];
}

const nameOf = (path) => relative(repository, path).replaceAll(sep, "/");
const sources = ["packages", "apps"]
  .flatMap((parent) => readdirSync(join(repository, parent)).map((name) => join(repository, parent, name, "src")))
  .filter(existsSync)
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => join(folder, file)))
  .filter((path) => path.endsWith(".ts"));
const imports = new Map(
  sources.map((path) => [
    nameOf(path),
    ts
      .preProcessFile(readFileSync(path, "utf8"))
      .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
      .map(({ fileName }) => nameOf(join(dirname(path), fileName))),
  ]),
);

test("no files import each other in a circle, through types either", () => {
  const isGrammar = (circle) =>
    RECURSIVE_GRAMMARS.some((folder) => circle.split(" ").every((file) => file.startsWith(folder)));
  expect(circlesIn(imports).filter((circle) => !isGrammar(circle))).toEqual([]);
});

test("no folders of a package import each other in a circle", () => {
  const folders = new Map();
  for (const [file, targets] of imports) {
    // An entry point gathers every folder, and the files beside it serve them all.
    const folderOf = (path) => (dirname(path).endsWith("/src") ? path : dirname(path));
    folders.set(folderOf(file), [...(folders.get(folderOf(file)) ?? []), ...targets.map(folderOf)]);
  }
  expect(circlesIn(folders)).toEqual([]);
});

test("packages depend in one direction, and none on makerom", () => {
  expect(circlesIn(new Map(packages.map(({ name, dependencies }) => [name, dependencies])))).toEqual([]);
  const page = readJson(join(repository, "apps/web/package.json"));
  const dependents = [...packages, { name: page.name, dependencies: Object.keys(page.dependencies ?? {}) }];
  expect(dependents.filter(({ dependencies }) => dependencies.includes("makerom")).map(({ name }) => name)).toEqual([]);
});

test("the package ctrkit depends on what the libraries in it depend on", () => {
  const needed = packages.flatMap(({ folder }) =>
    Object.entries(readJson(join(folder, "package.json")).dependencies ?? {}),
  );
  const foreign = needed.filter(([name]) => !name.startsWith("@ctrkit/"));
  expect(readJson(join(repository, "package.json")).dependencies).toEqual(Object.fromEntries(foreign));
});
