import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { noise } from "../../../test/support.ts";
import { readBytes, urlSource } from "../src/index.ts";

const data = noise(400_000);

async function serve() {
  const state = { requests: 0, tag: "1", url: "", movedTo: "/file", ticket: 1, authorized: false };
  const server = createServer(({ url, headers }, response) => {
    state.requests++;
    if (url === "/moved") return response.writeHead(302, { Location: `${state.movedTo}?${state.ticket}` }).end();
    if (url.includes("?") && url !== `/file?${state.ticket}`) return response.writeHead(403).end();
    state.authorized ||= "authorization" in headers;
    if (!url.startsWith("/file")) return response.writeHead(url === "/whole" ? 200 : 404).end(data);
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
    [399_990, 5],
    [399_995, 5],
    [10, 150_000],
  ]) {
    expect(await readBytes(source, offset, length)).toEqual(data.subarray(offset, offset + length));
  }
  expect([source.size, server.requests]).toEqual([data.length, 3]);
});

test("no byte is downloaded twice for a read near the end", async () => {
  const { url } = await serve();
  const ranges = [];
  const counting = (address, init) => (ranges.push(init.headers.Range), fetch(address, init));
  const source = await urlSource(`${url}/file`, { fetch: counting });
  for (const offset of [300_000, 399_000]) await readBytes(source, offset, 1);
  expect(ranges).toEqual(["bytes=0-65535", "bytes=300000-365535", "bytes=365536-399999"]);
});

test("a file that changes, is missing or comes only whole is an error", async () => {
  const server = await serve();
  const source = await urlSource(`${server.url}/file`);
  server.tag = "2";
  await expect(readBytes(source, 150_000, 1)).rejects.toMatchObject({ code: "input-changed" });
  await expect(urlSource(`${server.url}/gone`)).rejects.toMatchObject({ code: "not-found" });
  await expect(urlSource(`${server.url}/whole`)).rejects.toThrow(/does not serve ranges/);
});

test("a redirect is followed once, and again when its address expires", async () => {
  const server = await serve();
  const source = await urlSource(`${server.url}/moved`);
  await readBytes(source, 100_000, 1);
  expect(server.requests).toBe(3);
  server.ticket++;
  expect(await readBytes(source, 200_000, 9)).toEqual(data.subarray(200_000, 200_009));
  expect(server.requests).toBe(6);
});

test("a caller's credentials do not follow a redirect to another site", async () => {
  const server = await serve();
  const other = await serve();
  server.movedTo = `${other.url}/file`;
  const send = (url, init) => fetch(url, { ...init, headers: { ...init.headers, Authorization: "made up" } });
  await readBytes(await urlSource(`${server.url}/moved`, { fetch: send }), 100_000, 1);
  expect([other.requests, other.authorized]).toEqual([2, false]);
});
