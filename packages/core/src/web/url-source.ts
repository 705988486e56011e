import { checkArgument } from "../arguments.ts";
import { CtrkitError } from "../error.ts";
import { createSource, type Source } from "../source.ts";

/** Readers take headers in many small steps. This much costs less than a round trip, and holds a CIA's headers. */
const LEAST_REQUEST = 64 * 1024;
/** Readers come back to the headers that they began with. */
const PIECES_KEPT = 8;
const PARTIAL_CONTENT = 206;

export interface UrlSourceOptions {
  /** Ends the requests. */
  signal?: AbortSignal;
  /** Used in place of the global `fetch`: to add headers, or to count what is downloaded. */
  fetch?: (url: string | URL, init: RequestInit) => Promise<Response>;
}

interface Piece {
  readonly offset: number;
  readonly data: Uint8Array;
  /** The size of the whole file. */
  readonly total: number;
  /** What the server says of the file's size, tag and date. */
  readonly version: string;
}

/** A file on a web server as a source. It downloads only what is read, so the server has to serve ranges. */
export async function urlSource(url: string | URL, options: UrlSourceOptions = {}): Promise<Source> {
  if (!(url instanceof URL)) checkArgument(url, "string", "url");
  const name = String(url);
  const request = rangesOf(url, options);
  const first = await request(0, LEAST_REQUEST);
  const { total, version } = first;
  const kept = [{ start: 0, end: first.data.length, piece: Promise.resolve(first) }];

  /** A small piece is kept from the moment it is asked for, so that reads at the same time share it. */
  const pieceAt = (offset: number, length: number): Promise<Piece> => {
    const found = kept.find(({ start, end }) => start <= offset && offset < end);
    if (found) return found.piece;
    if (length > LEAST_REQUEST) return request(offset, length);
    // What lies at a file's end is often read back to front.
    const known = kept.flatMap(({ end }) => (end <= offset ? end : []));
    const start = Math.max(0, ...known, Math.min(offset, total - LEAST_REQUEST));
    const end = Math.min(total, start + LEAST_REQUEST);
    const entry = { start, end, piece: request(start, end - start) };
    entry.piece.catch(() => (entry.end = start));
    if (kept.push(entry) > PIECES_KEPT) kept.shift();
    return entry.piece;
  };
  const fill = async (target: Uint8Array, offset: number): Promise<void> => {
    for (let filled = 0; filled < target.length;) {
      const piece = await pieceAt(offset + filled, target.length - filled);
      const part = piece.data.subarray(offset + filled - piece.offset).subarray(0, target.length - filled);
      if (piece.version !== version || part.length === 0) {
        throw new CtrkitError("input-changed", `${name}: it changed on the server while it was in use. Try again.`);
      }
      target.set(part, filled);
      filled += part.length;
    }
  };
  return createSource(total, fill, name);
}

function rangesOf(url: string | URL, options: UrlSourceOptions): (offset: number, length: number) => Promise<Piece> {
  const { signal, fetch: send = fetch } = options;
  const name = String(url);
  let redirected: string | undefined;
  const ask = async (init: RequestInit): Promise<Response> => {
    if (redirected !== undefined) {
      const response = await send(redirected, init);
      if (response.ok) return response;
      // The address that a redirect gives may be good for only some minutes.
      await response.body?.cancel();
    }
    const response = await send(url, init);
    // A caller's `fetch` may add credentials, which must not go to another site.
    const isSafe = !options.fetch || response.url.startsWith(`${/^\w+:\/\/[^/]*/.exec(name)?.[0]}/`);
    redirected = response.redirected && isSafe ? response.url : undefined;
    return response;
  };

  return async (offset, length) => {
    try {
      const response = await ask({ signal, headers: { Range: `bytes=${offset}-${offset + length - 1}` } });
      const { status, headers } = response;
      const [, start, total] = /^bytes (\d+)-\d+\/(\d{1,15})$/.exec(headers.get("Content-Range") ?? "") ?? [];
      if (status !== PARTIAL_CONTENT || Number(start) !== offset) {
        await response.body?.cancel();
        const reason = response.ok
          ? "does not serve ranges. Download the file"
          : `answered ${status}. Check the address`;
        throw new CtrkitError(status === 404 ? "not-found" : "io", `${name}: the server ${reason}.`);
      }
      const version = [total, headers.get("ETag"), headers.get("Last-Modified")].join();
      return { offset, data: new Uint8Array(await response.arrayBuffer()), total: Number(total), version };
    } catch (cause) {
      if (cause instanceof CtrkitError || signal?.aborted) throw cause;
      throw new CtrkitError("io", `${name}: it cannot be downloaded. Check the address and the connection.`, { cause });
    }
  };
}
