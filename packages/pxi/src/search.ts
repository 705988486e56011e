import { CtrkitError } from "@ctrkit/core";
import { CPUS, type Cpu } from "./registers.ts";
import type { System } from "./system.ts";

interface Node {
  readonly saved: string;
  readonly senderDone: boolean;
  /** The last step of a shortest way here. */
  readonly via?: { readonly from: Node; readonly cpu: Cpu };
  readonly successors: Node[];
  readonly predecessors: Node[];
}

/**
 * Visits every state that any schedule reaches. Gives the shortest schedule that ends with the sender stuck, or, if
 * there is none, the shortest that ends well. Leaves the system as it found it.
 */
export function search(system: System, maxStates: number): { schedule: Cpu[]; states: number } {
  const start = system.save();
  let nodes: Node[];
  try {
    nodes = reachableStates(system, maxStates);
  } finally {
    system.restore(start);
  }
  const final = finalStates(nodes);
  const endings = nodes.filter((node) => final.has(node));
  const schedule: Cpu[] = [];
  const ending = endings.find((node) => !node.senderDone) ?? endings[0]!;
  for (let via = ending.via; via; via = via.from.via) schedule.push(via.cpu);
  return { schedule: schedule.reverse(), states: nodes.length };
}

/** Breadth first, so nearer states come earlier. */
function reachableStates(system: System, maxStates: number): Node[] {
  const nodes = new Map<string, Node>();
  function currentNode(via?: Node["via"]): Node {
    const saved = system.save();
    let node = nodes.get(saved);
    if (node) return node;
    if (nodes.size === maxStates) {
      throw new CtrkitError(
        "limit",
        `The search found more than ${maxStates} states. Use fewer calls, or raise the limit.`,
      );
    }
    node = { saved, senderDone: system.senderDone, via, successors: [], predecessors: [] };
    nodes.set(saved, node);
    return node;
  }

  currentNode();
  // A Map's iterator also yields what is added meanwhile, which makes it the queue.
  for (const from of nodes.values()) {
    for (const cpu of CPUS) {
      system.restore(from.saved);
      system.step(cpu);
      const to = currentNode({ from, cpu });
      from.successors.push(to);
      to.predecessors.push(from);
    }
  }
  return [...nodes.values()];
}

/**
 * The states from which every way leads back again: both CPUs rest, poll, or go round a retry loop. Looking only for
 * states that no step changes would miss the loops.
 */
function finalStates(nodes: readonly Node[]): Set<Node> {
  // A root of the first pass cannot reach an earlier root. The second pass drops those that reach a later one, which
  // leaves one state of each final group.
  const candidates = flood(nodes, "predecessors").roots;
  const { roots } = flood(candidates.reverse(), "predecessors");
  return flood(roots, "successors").reached;
}

/** Follows edges from each start in turn. The roots are the starts that no earlier one had reached. */
function flood(starts: readonly Node[], edges: "successors" | "predecessors"): { roots: Node[]; reached: Set<Node> } {
  const roots: Node[] = [];
  const reached = new Set<Node>();
  for (const start of starts) {
    if (reached.has(start)) continue;
    roots.push(start);
    const stack = [start];
    for (let node = stack.pop(); node; node = stack.pop()) {
      if (reached.has(node)) continue;
      reached.add(node);
      stack.push(...node[edges]);
    }
  }
  return { roots, reached };
}
