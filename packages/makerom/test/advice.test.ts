import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { packages } from "../../../scripts/support.js";
import { ADVICE } from "../src/cli/advice.ts";

/** The sources of makerom and of all that it depends on. */
function sourceFiles() {
  const names = new Set(["makerom"]);
  for (const name of names)
    for (const other of packages.find((found) => found.name === name)?.dependencies ?? []) names.add(other);
  return packages
    .filter(({ name }) => names.has(name))
    .flatMap(({ folder }) =>
      readdirSync(join(folder, "src"), { recursive: true }).map((file) => join(folder, "src", file)),
    )
    .filter((path) => path.endsWith(".ts"));
}

/** What is given as `remedy` or to `refuseDamage`, directly or through a constant. */
function remediesIn(texts: string[]) {
  const constants = new Map(
    texts.flatMap((text) => [...text.matchAll(/const ([A-Z_]+) = "(.*)";/g)].map(([, ...pair]) => pair)),
  );
  const valuesOf = (node) => {
    if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse].flatMap(valuesOf);
    if (ts.isBinaryExpression(node)) return [node.left, node.right].flatMap(valuesOf);
    return ts.isStringLiteral(node) ? [node.text] : (ts.isIdentifier(node) && constants.get(node.text)) || [];
  };
  const found = [];
  const visit = (node) => {
    if (ts.isPropertyAssignment(node) && node.name.text === "remedy") found.push(valuesOf(node.initializer));
    if (ts.isCallExpression(node) && node.expression.text === "refuseDamage") found.push(valuesOf(node.arguments[2]));
    ts.forEachChild(node, visit);
  };
  for (const text of texts.filter((text) => /remedy|refuseDamage/.test(text)))
    visit(ts.createSourceFile("source.ts", text, ts.ScriptTarget.Latest));
  return new Set(found.flat());
}

test("each remedy that a library names has advice, and there is advice for no other", () => {
  const remedies = remediesIn(sourceFiles().map((path) => readFileSync(path, "utf8")));
  expect([...remedies].sort()).toEqual(Object.keys(ADVICE).sort());
});
