import { characters, floats, halves, labelled, link, zeros, type Value } from "./assemble.ts";

export const NULL = 0;
export const NAMES = { model: "COMMON", texture: "COMMON1", material: "mt_banner", bone: "banner" };
/** Three rows of four. */
export const IDENTITY = floats(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0);
export const OPAQUE_BLACK = floats(0, 0, 0, 1);

/** How a list or a dictionary is referred to. */
export function many(count: number, label: string): Value {
  return { count, offset: link(label) };
}
export const NONE: Value = { count: 0, offset: NULL };

/** The start of every named object. */
export function head(type: number, magic: string, revision: number, name: string): Value {
  return { type, magic: characters(magic), revision, name, userData: NONE };
}

interface Node {
  readonly name: string;
  /** The bit of a name that decides the way from here. */
  readonly bit: number;
  /** The nodes for a clear and for a set bit. */
  readonly ways: [number, number];
}

function bitOf(name: string, bit: number): 0 | 1 {
  return ((name.charCodeAt(bit >> 3) >> (bit & 7)) & 1) as 0 | 1;
}

/** A Patricia tree. Its first node is the root, whose name is empty and which always leads left. */
function patriciaTree(names: readonly string[]): Node[] {
  const nodes: Node[] = [{ name: "", bit: 0xffffffff, ways: [0, 0] }];
  /** Follows a name down while the bits fall and stay above `floor`. Gives the last node passed, and the next. */
  const search = (name: string, floor: number): [Node, number] => {
    let parent = nodes[0]!;
    let next = nodes[0]!.ways[0];
    while (nodes[next]!.bit < parent.bit && nodes[next]!.bit > floor) {
      parent = nodes[next]!;
      next = parent.ways[bitOf(name, parent.bit)];
    }
    return [parent, next];
  };
  for (const name of names) {
    const nearest = nodes[search(name, -1)[1]]!.name;
    let bit = 8 * Math.max(name.length, nearest.length) - 1;
    while (bitOf(name, bit) === bitOf(nearest, bit)) bit--;
    const [parent, displaced] = search(name, bit);
    parent.ways[bitOf(name, parent.bit)] = nodes.length;
    nodes.push({ name, bit, ways: bitOf(name, bit) ? [displaced, nodes.length] : [nodes.length, displaced] });
  }
  return nodes;
}

/** A dictionary at `label`, from names to the labels of their objects. */
export function dictionary(label: string, entries: Record<string, string>): Value {
  const nodes = patriciaTree(Object.keys(entries));
  return labelled(label, {
    magic: characters("DICT"),
    size: 12 + 16 * nodes.length,
    count: nodes.length - 1,
    nodes: nodes.map(({ name, bit, ways }) => [bit, halves(...ways), name ? [name, link(entries[name]!)] : zeros(2)]),
  });
}
