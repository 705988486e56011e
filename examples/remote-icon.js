// Reads the icon of a CIA, card image or CXI on a web server, and downloads only the few ranges that it needs.
// Usage: node remote-icon.js http://127.0.0.1:8080/title.cia
import { createSource } from "@ctrkit/core";
import { decodeIcon, readIcon } from "@ctrkit/ncch";
import { openTitle } from "makerom";

const [url = "http://127.0.0.1:8080/title.cia"] = process.argv.slice(2);

const head = await fetch(url, { method: "HEAD" });
if (!head.ok) throw new Error(`${url}: the server answered ${head.status}.`);

// A size and a way to read a range are all that a source is.
let downloaded = 0;
const remote = createSource(Number(head.headers.get("Content-Length")), async (target, offset) => {
  const response = await fetch(url, { headers: { Range: `bytes=${offset}-${offset + target.length - 1}` } });
  const bytes = response.status === 206 ? new Uint8Array(await response.arrayBuffer()) : undefined;
  if (bytes?.length !== target.length) throw new Error(`${url}: the server does not serve ranges.`);
  target.set(bytes);
  downloaded += bytes.length;
});

const title = await openTitle(remote);
const smdh = await readIcon(await title.openContent());
if (!smdh) throw new Error(`${url}: the title has no icon.`);

// `large.pixels` is RGBA, ready for a canvas's ImageData.
const { titles, large } = decodeIcon(smdh);
console.log(`${titles.en?.name} by ${titles.en?.publisher}, with an icon of ${large.size} by ${large.size} pixels`);
console.log(`Downloaded ${downloaded} of ${remote.size} bytes`);
