import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import markdownIt from "markdown-it";
import { defaultClientConditions, defineConfig, type Plugin } from "vite";
import { workerPrograms } from "../../tsup.shared.ts";

function hashOf(text: string): string {
  return `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
}

/** Puts GUIDE.md and the files that it links to into the page, so that they work anywhere. Its headings go down a level. */
function guide(): Plugin {
  const render = (): string =>
    markdownIt()
      .render(readFileSync(new URL("GUIDE.md", import.meta.url), "utf8"))
      .replace(/<(\/?)h(\d)>/g, (_, slash: string, level: string) => `<${slash}h${Number(level) + 1}>`)
      .replace("<h3>Keys<", '<h3 id="guide-keys">Keys<')
      .replace(/href="(\.[^"]*\/([^"/]+))"/g, (_, path: string, name: string) => {
        const data = readFileSync(new URL(path, import.meta.url), "base64");
        return `download="${name}" href="data:application/octet-stream;base64,${data}"`;
      });
  return { name: "guide", transformIndexHtml: (html) => html.replace("<!-- GUIDE.md -->", render) };
}

/**
 * Puts the script and the styles into index.html, under a policy that allows those two and no request at all, not even
 * to the page's own server. The worker starts from a blob, since only such a worker inherits the page's policy.
 */
function sealedPage(): Plugin {
  return {
    name: "sealed-page",
    enforce: "post",
    generateBundle(_options, bundle) {
      const take = (extension: string): string => {
        const names = Object.keys(bundle).filter((name) => name.endsWith(extension));
        if (names.length !== 1) this.error(`The page needs one ${extension} file, not ${names.length}.`);
        const file = bundle[names[0]!]!;
        delete bundle[names[0]!];
        return file.type === "chunk" ? file.code : Buffer.from(file.source).toString();
      };
      // An HTML parser would act on these even inside a string.
      const script = take(".js").replace(/<(?=\/script|!--)/gi, "\\x3c");
      const style = take(".css");
      const policy = [
        "default-src 'none'",
        `script-src ${hashOf(script)} 'wasm-unsafe-eval'`,
        `style-src ${hashOf(style)}`,
        "worker-src blob: data:",
        "img-src data: blob:",
        "media-src blob:",
        "frame-src blob:",
        "base-uri 'none'",
        "form-action 'none'",
      ].join("; ");
      const source = take(".html")
        .replace("<title>", `<meta http-equiv="Content-Security-Policy" content="${policy}" />\n    <title>`)
        .replace(/<link rel="stylesheet"[^>]*>/, () => `<style>${style}</style>`)
        .replace(/<script type="module"[^>]*>/, () => `<script type="module">${script}`);
      this.emitFile({ type: "asset", fileName: "index.html", source });
    },
  };
}

/** What the libraries load on demand goes into the one file too. */
const oneFile = { output: { codeSplitting: false } };

export default defineConfig({
  resolve: { conditions: ["ctrkit-source", ...defaultClientConditions] },
  build: { modulePreload: false, chunkSizeWarningLimit: 2000, rolldownOptions: oneFile },
  worker: { rolldownOptions: oneFile, plugins: () => [workerPrograms.vite()] },
  plugins: [workerPrograms.vite(), guide(), sealedPage()],
});
