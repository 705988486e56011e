// Type-checks every ```ts block of the Markdown files, each as a module of its own, and follows their relative links.
import { readFileSync } from "node:fs";
import { join, posix, resolve } from "node:path";
import Slugger from "github-slugger";
import MarkdownIt from "markdown-it";
import ts from "typescript";
import { compilerOptions, conclude, inOnePackage, listFiles, packages, repository } from "./support.js";

/**
 * @typedef {object} Page
 * @property {{ line: number, code: string }[]} blocks
 * @property {{ line: number, target: string }[]} links
 * @property {Set<string>} anchors
 */

/**
 * @param {string} path
 * @returns {Page}
 */
function readPage(path) {
  const tokens = new MarkdownIt({ html: true }).parse(readFileSync(join(repository, path), "utf8"), {});
  const slugger = new Slugger();
  /** @type {Page} */
  const page = { blocks: [], links: [], anchors: new Set() };
  let line = 1;
  for (const [i, token] of tokens.entries()) {
    if (token.map) line = token.map[0] + 1;
    const children = token.children ?? [];
    if (token.type === "fence" && /^(ts|typescript)\b/.test(token.info)) {
      page.blocks.push({ line: line + 1, code: token.content });
    }
    if (tokens[i - 1]?.type === "heading_open") {
      page.anchors.add(slugger.slug(children.map(({ content }) => content).join("")));
    }
    for (const part of [token, ...children]) {
      const html = part.type.startsWith("html_") ? part.content : "";
      const inHtml = [...html.matchAll(/\b(?:href|src|srcset)="([^"]+)"/g)].map((match) => match[1]);
      for (const target of [part.attrGet("href"), part.attrGet("src"), ...inHtml]) {
        if (typeof target === "string" && !/^([a-z]+:|\/\/)/i.test(target)) page.links.push({ line, target });
      }
    }
  }
  return page;
}

/**
 * Links are looked up in git's list, so that letter case counts everywhere and a built file does not pass for one
 * that readers will have.
 * @param {Map<string, Page>} pages
 * @param {string[]} files
 */
function checkLinks(pages, files) {
  return [...pages].flatMap(([path, { links }]) =>
    links.flatMap(({ line, target }) => {
      const [place, anchor] = target.split("#").map(decodeURIComponent);
      const linked = place ? posix.join(posix.dirname(path), place).replace(/\/$/, "") : path;
      if (linked !== "." && !files.some((file) => file === linked || file.startsWith(`${linked}/`))) {
        return `${path}:${line}: the link to ${target} leads to no file.`;
      }
      const isLost = anchor && pages.get(linked)?.anchors.has(anchor) === false;
      return isLost ? `${path}:${line}: the link to ${target} leads to no heading.` : [];
    }),
  );
}

/** @param {Map<string, Page>} pages */
function checkBlocks(pages) {
  const blocks = new Map(
    [...pages].flatMap(([path, page]) =>
      page.blocks.map((block) => [resolve(repository, `${path}.${block.line}.mts`), { path, ...block }]),
    ),
  );
  const entries = packages.flatMap(({ entries }) => entries);
  const paths = { ctrkit: [join(repository, "src/index.ts")], "ctrkit/node": [join(repository, "src/node.ts")] };
  for (const { specifier, source } of entries)
    Object.assign(paths, { [specifier]: [source], [inOnePackage(specifier)]: [source] });
  const options = { ...compilerOptions, paths };
  const host = ts.createCompilerHost(options);
  host.readFile = (name) => blocks.get(resolve(name))?.code ?? ts.sys.readFile(name);
  const program = ts.createProgram([...blocks.keys()], options, host);

  return [...blocks].flatMap(([name, { path, line }]) => {
    const file = program.getSourceFile(name);
    if (!file) throw new Error(`TypeScript did not load the block at ${path}:${line}.`);
    return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map((diagnostic) => {
      const offset = file.getLineAndCharacterOfPosition(diagnostic.start ?? 0).line;
      return `${path}:${line + offset}: ${ts.flattenDiagnosticMessageText(diagnostic.messageText, "\n")}`;
    });
  });
}

const files = await listFiles(".");
const pages = new Map(files.filter((file) => file.endsWith(".md")).map((file) => [file, readPage(file)]));
const count = (/** @type {"blocks" | "links"} */ kind) => [...pages.values()].flatMap((page) => [...page[kind]]).length;

conclude(
  [...checkLinks(pages, files), ...checkBlocks(pages)],
  `${count("blocks")} TypeScript blocks and ${count("links")} relative links in ${pages.size} Markdown files are sound.`,
);
