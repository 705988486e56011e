import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { commandTable, createDevice, formatMermaid, formatTimeline, RELEASES, simulate } from "../src/index.ts";

const latest = commandTable("v2.2.3");
const legacy = commandTable("v1.8.0");
const [screenInit, brightness] = [legacy.call("SCREENINIT"), legacy.call("BRIGHTNESS", [0x40])];
const count = (length) => Array.from({ length }, (_, i) => i + 1);
const explore = (table, calls, options) => simulate(table, calls, { ...options, schedule: "exhaustive" });
const repliesOf = (run) => run.completed.map(({ reply }) => reply);

describe("the missed BUSY", () => {
  test("never shows when the CPUs take turns", () => {
    expect(simulate(legacy, [screenInit, brightness, brightness, screenInit]).outcome).toBe("finished");
  });

  test("is found by the search, with no step to spare", () => {
    const { outcome, trace } = explore(legacy, [screenInit, brightness]);
    const progress = trace.filter(({ note, waiting }) => note !== "reset" && !waiting);
    expect(outcome).toBe("hang");
    expect(progress.map(({ cpu, note }) => `${cpu} ${note}`)).toEqual([
      "arm11 accept interrupts",
      "arm11 post READY",
      "arm9 see READY",
      "arm9 post SCREENINIT",
      "arm9 read the interrupt bits",
      "arm9 pulse the interrupt",
      "arm11 read SCREENINIT",
      "arm11 post BUSY",
      "arm11 post READY",
    ]);
    expect(trace.findIndex(({ waiting }) => waiting)).toBe(2 * 20 + progress.length);
    expect(simulate(legacy, [screenInit], { schedule: trace.map(({ cpu }) => cpu) }).outcome).toBe("hang");
  });

  test("hangs the sender although the handler ran, once", () => {
    const levels = [];
    const run = explore(
      legacy.handle("BRIGHTNESS", ([level]) => void levels.push(level)),
      [brightness],
    );
    expect([run.outcome, run.completed, levels]).toEqual(["hang", [], [0x40]]);
  });

  test("shows for some seeds, and each seed repeats", () => {
    const runs = count(40).map((seed) => simulate(legacy, [screenInit], { schedule: "random", seed }));
    expect(new Set(runs.map(({ outcome }) => outcome))).toEqual(new Set(["hang", "finished"]));
    expect(simulate(legacy, [screenInit], { schedule: "random", seed: 1 })).toEqual(runs[0]);
    for (const { outcome, trace } of runs)
      expect(outcome === "finished").toBe(trace.some(({ note }) => note === "see BUSY"));
  });

  test("is gone with the repair, for any three calls", () => {
    const choices = [screenInit, brightness, { id: 1, args: [] }, { id: 200, args: [] }];
    for (const calls of choices.flatMap((a) => choices.flatMap((b) => choices.map((c) => [a, b, c])))) {
      const run = explore(legacy, calls, { protocol: "legacy-fixed" });
      expect([run.outcome, run.completed.length]).toEqual(["finished", 3]);
    }
  });
});

describe.each(["alternating", "random", "exhaustive"])("with the %s schedule", (schedule) => {
  const run = (table, calls, options) => simulate(table, calls, { ...options, schedule });

  test.each([0, 1, 2, 99])("legacy id %i is never acknowledged", (id) => {
    expect(run(legacy, [{ id, args: [] }]).outcome).toBe("hang");
  });

  test("too few legacy arguments hang both sides", () => {
    const { outcome, trace } = run(legacy, [{ id: 4, args: [] }]);
    expect([outcome, trace.findLast(({ cpu }) => cpu === "arm11").note]).toEqual(["hang", "wait for an argument"]);
  });

  test("surplus legacy arguments go to the next command", () => {
    const { trace } = run(legacy, [{ id: 4, args: [1, 2] }, brightness], { protocol: "legacy-fixed" });
    expect(trace.flatMap(({ executed }) => executed?.args ?? [])).toEqual([1, 2]);
  });

  test.each(["arm9", "arm11"])("an error flag left on the %s traps legacy in its retry loop, but not fifo", (cpu) => {
    const earlier = createDevice();
    earlier[cpu].write(4, 2, 0x8000);
    earlier[cpu].read(12, 4);
    const { outcome, trace } = run(legacy, [brightness], { protocol: "legacy-fixed", device: earlier.state });
    expect(outcome).toBe("hang");
    expect(trace).toContainEqual(expect.objectContaining({ cpu, note: "see the error flag, try again" }));
    expect(run(latest, [latest.call("NVRAM_ID")], { device: earlier.state }).outcome).toBe("finished");
  });

  test("a message longer than the FIFO arrives whole", () => {
    const received = [];
    const table = latest.add({
      name: "LONG",
      id: 9,
      argumentCount: 64,
      synchronous: true,
      handler: (args) => received.push(args),
    });
    expect(repliesOf(run(table, [table.call("LONG", count(64))]))).toEqual([1]);
    expect(received).toEqual([count(64)]);
  });

  test("fifo answers an unknown id, but not NONE, nor anything after the exit", () => {
    expect(repliesOf(run(latest, [{ id: 99, args: [1, 2] }, latest.call("NVRAM_ID")]))).toEqual([0xffffffff, 0]);
    expect(run(latest, [latest.call("NONE")]).outcome).toBe("hang");
    expect(run(latest, [latest.call("LEGACY_BOOT"), latest.call("NVRAM_ID")]).outcome).toBe("hang");
  });

  test("too many arguments overrun the latest release, and are refused unread by v1.9.1", () => {
    const overrun = run(latest, [{ id: 3, args: count(65) }]);
    expect([overrun.outcome, overrun.trace.some(({ note }) => note.endsWith("overrun"))]).toEqual(["hang", true]);
    const refused = run(commandTable("v1.9.1"), [{ id: 0, args: count(64) }]);
    // The refusal waits for an ARM9 that is still pushing. Some schedules also take a stray argument for a header.
    const { arm9, arm11 } = refused.device;
    expect([refused.outcome, arm11.outgoing[0], arm9.outgoing.length]).toEqual(["hang", 0xffffffff, 16]);
  });
});

test.each(RELEASES.filter((release) => commandTable(release).protocol === "fifo"))(
  "no schedule hangs %s",
  (release) => {
    const table = commandTable(release);
    const answered = table.commands.filter(({ effect }) => effect !== "no-reply").reverse();
    const run = explore(
      table,
      answered.map(({ name, argumentCount }) => table.call(name, count(argumentCount))),
    );
    expect([run.outcome, run.completed.length]).toEqual(["finished", answered.length]);
  },
);

test("any schedule delivers any calls once, in order", () => {
  const messages = fc.array(fc.array(fc.nat(2 ** 32 - 1), { maxLength: 16 }), { maxLength: 5 });
  fc.assert(
    fc.property(messages, fc.boolean(), fc.boolean(), fc.nat(), (lists, fifo, synchronous, seed) => {
      const received = [];
      const handler = (args) => -received.push(args);
      const table = lists.reduce(
        (base, { length }, i) =>
          base.add({ name: `C${i}`, id: 20 + i, argumentCount: length, synchronous: fifo || synchronous, handler }),
        fifo ? latest : legacy,
      );
      const calls = lists.map((args, i) => table.call(`C${i}`, args));
      const run = simulate(table, calls, { protocol: fifo ? "fifo" : "legacy-fixed", schedule: "random", seed });
      expect([run.outcome, received]).toEqual(["finished", lists]);
      expect(repliesOf(run)).toEqual(lists.map((_, i) => (fifo ? 0xffffffff - i : undefined)));
    }),
  );
});

describe("machines of one's own", () => {
  /** Goes from state to state by a table, and rests where the table has no entry. */
  const graphMachine = (edges, isDone, note = "move") => ({
    state: 0,
    get done() {
      return isDone(this.state);
    },
    interrupt() {},
    step(bus) {
      const edge = edges[this.state];
      if (!edge) return undefined;
      if (edge.post === undefined) this.state = edge.next[bus.read(0, 1)];
      else this.state = (bus.write(1, 1, edge.post), edge.next[0]);
      return { note };
    },
  });

  test("the search agrees with a plain reachability check on random programs", () => {
    const edge = fc.record({ post: fc.constantFrom(undefined, undefined, 0, 1), next: fc.tuple(fc.nat(4), fc.nat(4)) });
    const program = fc.array(edge, { minLength: 4, maxLength: 4 });
    const property = fc.property(program, program, (...programs) => {
      const successors = (state) =>
        [0, 1].map((cpu) => {
          const [next, edge] = [[...state], programs[cpu][state[cpu]]];
          if (edge) next[cpu] = edge.next[edge.post === undefined ? state[3 - cpu] : 0];
          if (edge?.post !== undefined) next[2 + cpu] = edge.post;
          return next.join("");
        });
      const reachable = (start) => {
        const found = new Set([start]);
        for (const state of found) for (const next of successors(state)) found.add(next);
        return [...found];
      };
      const canHang = reachable("0000").some((state) => reachable(state).every((later) => later[0] !== "4"));
      const [sender, receiver] = programs.map((edges) => graphMachine(edges, (state) => state === 4));
      const { outcome, states } = explore(latest, [], { sender, receiver });
      expect(states).toBe(reachable("0000").length);
      expect(outcome).toBe(canHang ? "hang" : "finished");
    });
    fc.assert(property, { numRuns: 300 });
  });

  test("one that never repeats a state meets the limits", () => {
    const counter = () => ({
      state: 0,
      done: false,
      interrupt() {},
      step(bus) {
        this.state += 1 + bus.read(0, 1);
        return { note: "count" };
      },
    });
    expect(simulate(latest, [], { sender: counter(), maxSteps: 500 }).outcome).toBe("step-limit");
    expect(() => explore(latest, [], { sender: counter(), maxStates: 500 })).toThrow(/more than 500 states/);
  });

  test("a step must make one access", () => {
    const receiver = { state: 0, done: false, interrupt() {}, step: () => ({ note: "nothing" }) };
    expect(() => simulate(latest, [], { receiver })).toThrow(/made 0 accesses/);
  });

  test("its notes stay text", () => {
    const run = simulate(latest, [], { sender: graphMachine([{ next: [1] }], (state) => state === 1, "a;\n<b>\x1b") });
    expect(formatMermaid(latest, run)).toContain("Note over ARM9: a#59; #60;b#62; \n");
    expect(formatTimeline(latest, run)).toContain("a; <b> ");
  });
});

test("bad options and bad replies are named", () => {
  expect(() => simulate(latest, [], { schedule: "fair" })).toThrow(/schedule must be/);
  expect(() => simulate(latest, [], { seed: 0.5 })).toThrow(/seed cannot be/);
  const table = latest.handle("NVRAM_ID", async () => 1);
  expect(() => simulate(table, [table.call("NVRAM_ID")])).toThrow(/NVRAM_ID's handler cannot be \[object Promise\]/);
});
