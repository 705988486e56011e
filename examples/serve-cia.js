// Serves a title as a CIA that is never stored: each response is put together from the input as it is sent.
// Usage: node serve-cia.js game.cxi 8080
import { createServer } from "node:http";
import { pipeline } from "node:stream/promises";
import { buildTitle, openTitle, sliceSource, toReadableStream } from "ctrkit";
import { fileSource, findKeys, storedChain } from "ctrkit/node";

const [input = "hello/hello.cia", port = "8080"] = process.argv.slice(2);

const title = await openTitle(await fileSource(input), { keys: await findKeys() });
// A Card2's save stays in its card image, which this only reads.
const cia = await buildTitle(title, { to: "cia", certificates: await storedChain({}), cardSave: false });

const server = createServer((request, response) => {
  // A source can be read at any offset, so a range costs no more than its own bytes.
  const [range, first = 0, last = Infinity] = /^bytes=(\d+)-(\d+)?$/.exec(request.headers.range ?? "") ?? [];
  const start = Number(first);
  const end = Math.min(Number(last) + 1, cia.size);
  if (start >= end) return void response.writeHead(416, { "Content-Range": `bytes */${cia.size}` }).end();

  response.writeHead(range ? 206 : 200, {
    "Content-Type": "application/octet-stream",
    "Content-Length": end - start,
    ...(range && { "Content-Range": `bytes ${start}-${end - 1}/${cia.size}` }),
  });
  if (request.method === "HEAD") return void response.end();
  // With fetch-style servers, this is `new Response(toReadableStream(cia))`.
  pipeline(toReadableStream(sliceSource(cia, start, end - start)), response).catch(console.error);
});

server.listen(Number(port), "127.0.0.1", () => {
  const address = /** @type {import("node:net").AddressInfo} */ (server.address());
  console.log(`Serving http://127.0.0.1:${address.port}/title.cia`);
});
