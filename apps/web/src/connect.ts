import { CtrkitError, type ErrorCode, type Particulars } from "@ctrkit/core";

type Calls<Side> = Record<keyof Side, (...values: never[]) => unknown>;

export type Caller<Side extends Calls<Side>> = <Name extends keyof Side>(
  name: Name,
  ...values: Parameters<Side[Name]>
) => Promise<Awaited<ReturnType<Side[Name]>>>;

interface Failure extends Particulars {
  readonly code?: ErrorCode;
  readonly message: string;
}

type Message = { readonly id: number } & (
  { name: string; values: unknown[] } | { result: unknown } | { failure: Failure }
);

function failureOf(error: unknown): Failure {
  if (!(error instanceof CtrkitError)) return { message: String(error) };
  return { code: error.code, message: error.message, remedy: error.remedy, fields: error.fields };
}

function errorOf({ code, message, ...particulars }: Failure): Error {
  return code ? new CtrkitError(code, message, particulars) : new Error(message);
}

/**
 * Lets the page and its worker call each other: answers with `own`, and gives the way to call the other side. An
 * `ArrayBuffer` is moved, not copied, and a `CtrkitError` arrives as one.
 */
export function connect<Other extends Calls<Other>>(
  port: Pick<Worker, "postMessage" | "onmessage">,
  own: object,
): Caller<Other> {
  const waiting = new Map<number, { resolve(result: never): void; reject(error: Error): void }>();
  let lastId = 0;

  const send = (message: Message, ...values: unknown[]): void =>
    port.postMessage(message, {
      transfer: values.filter((value) => value instanceof ArrayBuffer),
    });

  async function answer(id: number, name: string, values: unknown[]): Promise<void> {
    try {
      const result = await (own as Record<string, (...values: unknown[]) => unknown>)[name]!(...values);
      send({ id, result }, result);
    } catch (error) {
      send({ id, failure: failureOf(error) });
    }
  }

  port.onmessage = ({ data }: MessageEvent<Message>) => {
    if ("name" in data) return void answer(data.id, data.name, data.values);
    const caller = waiting.get(data.id)!;
    waiting.delete(data.id);
    if ("failure" in data) caller.reject(errorOf(data.failure));
    else caller.resolve(data.result as never);
  };

  return (name, ...values) =>
    new Promise((resolve, reject) => {
      waiting.set(++lastId, { resolve, reject });
      send({ id: lastId, name: name as string, values }, ...values);
    });
}
