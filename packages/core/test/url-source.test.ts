import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { noise } from "../../../test/support.ts";
import { readBytes, urlSource } from "../src/index.ts";

const data = noise(100_000);

async function serve() {
  const state = { requests: 0, tag: "1", url: "" };
  const server = createServer(({ url, headers }, response) => {
    state.requests++;
    if (url !== "/file") return response.writeHead(url === "/whole" ? 200 : 404).end(data);
    const [start, last] = headers.range.match(/\d+/g).map(Number);
    response
      .writeHead(206, { "Content-Range": `bytes ${start}-${last}/${data.length}`, ETag: state.tag })
      .end(data.subarray(start, last + 1));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  state.url = `http://127.0.0.1:${server.address().port}`;
  return state;
}

test("ranges come from the server, and neighbouring small reads share a request", async () => {
  const server = await serve();
  const source = await urlSource(`${server.url}/file`);
  for (const [offset, length] of [
    [0, 4],
    [0x100, 0x200],
    [99_990, 5],
    [99_995, 5],
    [10, 50_000],
  ]) {
    expect(await readBytes(source, offset, length)).toEqual(data.subarray(offset, offset + length));
  }
  expect([source.size, server.requests]).toEqual([data.length, 3]);
});

test("a file that changes, is missing or comes only whole is an error", async () => {
  const server = await serve();
  const source = await urlSource(`${server.url}/file`);
  server.tag = "2";
  await expect(readBytes(source, 50_000, 1)).rejects.toMatchObject({ code: "input-changed" });
  await expect(urlSource(`${server.url}/gone`)).rejects.toMatchObject({ code: "not-found" });
  await expect(urlSource(`${server.url}/whole`)).rejects.toThrow(/does not serve ranges/);
});
