// Reads the icon of a CIA, card image or CXI on a web server, and downloads only the few ranges that it needs.
// Usage: node remote-icon.js http://127.0.0.1:8080/title.cia icon.png
import { bytesSource, describeImage, readIconPng, urlSource, writeSource } from "ctrkit";
import { fileSink } from "ctrkit/node";

const [url = "http://127.0.0.1:8080/title.cia", output = "icon.png"] = process.argv.slice(2);

let downloaded = 0;
const remote = await urlSource(url, {
  // Only to count. Without this option, the global fetch is used.
  async fetch(...request) {
    const response = await fetch(...request);
    downloaded += Number(response.headers.get("Content-Length"));
    return response;
  },
});

const png = await readIconPng(remote);
if (!png) throw new Error(`${url}: the title has no icon.`);
await writeSource(await fileSink(output), bytesSource(png));

const { name, publisher } = await describeImage(remote);
console.log(`${name} by ${publisher}`);
console.log(`Downloaded ${downloaded} of ${remote.size} bytes`);
