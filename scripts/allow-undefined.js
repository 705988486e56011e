// Run in a package, once its declarations are built. Its code treats `undefined` like a missing option, and this makes
// them say so to a program that is compiled with `exactOptionalPropertyTypes`.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import ts from "typescript";

for (const name of readdirSync("dist").filter((name) => name.endsWith(".d.ts"))) {
  let text = readFileSync(`dist/${name}`, "utf8");
  const file = ts.createSourceFile(name, text, ts.ScriptTarget.Latest);
  /** @type {[at: number, addition: string][]} */
  const insertions = [];
  /** @param {ts.Node} node */
  const visit = (node) => {
    const type = ts.isPropertySignature(node) && node.questionToken ? node.type : undefined;
    if (type && !type.getText(file).endsWith("| undefined")) {
      const needsBrackets = ts.isFunctionTypeNode(type) || ts.isConditionalTypeNode(type);
      if (needsBrackets) insertions.push([type.getStart(file), "("]);
      insertions.push([type.end, needsBrackets ? ") | undefined" : " | undefined"]);
    }
    ts.forEachChild(node, visit);
  };
  visit(file);
  for (const [at, addition] of insertions.sort(([a], [b]) => b - a))
    text = text.slice(0, at) + addition + text.slice(at);
  writeFileSync(`dist/${name}`, text);
}
