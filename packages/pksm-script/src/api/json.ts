import { CtrkitError } from "@ctrkit/core";
import type { JsonNode, Session } from "../session/session.ts";
import { defineGroup, type ApiFunction } from "./table.ts";

const HANDLE_SIZE = 4;

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const isBoolean = (value: unknown): value is boolean => typeof value === "boolean";
const isNumber = (value: unknown): value is number => typeof value === "number";
const isString = (value: unknown): value is string => typeof value === "string";
const isArray = (value: unknown): value is unknown[] => Array.isArray(value);

function createNode({ memory, jsonNodes }: Session, value: unknown): number {
  const address = memory.allocate(HANDLE_SIZE);
  jsonNodes.set(address, { value, children: new Map() });
  return address;
}

function nodeAt({ jsonNodes }: Session, address: number): JsonNode {
  const node = jsonNodes.get(address);
  if (node) return node;
  throw new CtrkitError("script", "The pointer does not come from json_new, or its value has been deleted.");
}

function valueAt<T>(session: Session, address: number, is: (value: unknown) => value is T, kind: string): T {
  const { value } = nodeAt(session, address);
  if (is(value)) return value;
  throw new CtrkitError("script", `The JSON value is not ${kind}. Test it with a json_is function first.`);
}

function deleteNodes({ memory, jsonNodes }: Session, addresses: Iterable<number>): void {
  const pending = new Set(addresses);
  for (const address of pending) {
    for (const child of jsonNodes.get(address)?.children.values() ?? []) pending.add(child);
    if (jsonNodes.delete(address)) memory.free(address);
  }
}

function childOf(session: Session, parent: number, key: string | number, value: unknown): number {
  const { children } = nodeAt(session, parent);
  if (!children.has(key)) children.set(key, createNode(session, value ?? null));
  return children.get(key)!;
}

function test(kind: string, summary: string, is: (value: unknown) => boolean): ApiFunction {
  return {
    prototype: `int json_is_${kind}(struct JSON* check)`,
    summary,
    run: (session, at) => is(nodeAt(session, at).value),
  };
}

export const JSON_VALUES = defineGroup({
  title: "JSON",
  steps: 100,
  functions: [
    {
      prototype: "struct JSON* json_new(void)",
      summary: "A value that is not valid yet.",
      run: (session) => createNode(session, undefined),
    },
    {
      prototype: "void json_parse(struct JSON* out, char* data)",
      summary: "Parses text into it.",
      run: (session, out, data) => {
        const node = nodeAt(session, out);
        const text = session.memory.readString(data);
        deleteNodes(session, node.children.values());
        node.children.clear();
        try {
          node.value = JSON.parse(text.replace(/^\ufeff/, ""));
        } catch {
          node.value = undefined;
        }
      },
    },
    {
      prototype: "void json_delete(struct JSON* freed)",
      summary: "Frees it and its elements.",
      run: (session, freed) => {
        if (freed !== 0 && nodeAt(session, freed)) deleteNodes(session, [freed]);
      },
    },
    test("valid", "Whether the text parsed.", (value) => value !== undefined),
    test("int", "Whether it is a whole number. Unlike in PKSM, `1.0` is one.", Number.isInteger),
    test("bool", "Whether it is true or false.", isBoolean),
    test("string", "Whether it is a string.", isString),
    test("array", "Whether it is an array.", isArray),
    test("object", "Whether it is an object.", isObject),
    {
      prototype: "int json_get_int(struct JSON* get)",
      summary: "Its number.",
      run: (session, get) => valueAt(session, get, isNumber, "a number") | 0,
    },
    {
      prototype: "int json_get_bool(struct JSON* get)",
      summary: "1 for true, 0 for false.",
      run: (session, get) => valueAt(session, get, isBoolean, "true or false"),
    },
    {
      prototype: "char* json_get_string(struct JSON* get)",
      summary: "Its text. Free it.",
      run: (session, get) => session.memory.allocateString(valueAt(session, get, isString, "a string")),
    },
    {
      prototype: "int json_array_size(struct JSON* get)",
      summary: "The number of elements.",
      run: (session, get) => {
        const { value } = nodeAt(session, get);
        return typeof value === "object" ? Object.keys(value ?? {}).length : 1;
      },
    },
    {
      prototype: "struct JSON* json_array_element(struct JSON* array, int index)",
      summary: "An element, or a JSON null.",
      run: (session, array, index) =>
        childOf(session, array, index, valueAt(session, array, isArray, "an array")[index]),
    },
    {
      prototype: "int json_object_contains(struct JSON* get, char* elemName)",
      summary: "Whether it has that member.",
      run: (session, get, elemName) => {
        const { value } = nodeAt(session, get);
        return isObject(value) && Object.hasOwn(value, session.memory.readString(elemName));
      },
    },
    {
      prototype: "struct JSON* json_object_element(struct JSON* object, char* elemName)",
      summary: "A member. As in PKSM, one that is missing is added, as null.",
      run: (session, object, elemName) => {
        const members = valueAt(session, object, isObject, "an object");
        const name = session.memory.readString(elemName);
        // Not by assignment, which for the name __proto__ would add nothing.
        if (!Object.hasOwn(members, name)) Object.defineProperty(members, name, { value: null, enumerable: true });
        return childOf(session, object, name, members[name]);
      },
    },
  ],
});
