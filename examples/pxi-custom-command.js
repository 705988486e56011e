// A simulator adds a PXI command of its own to GodMode9's, in today's protocol and in the one before v1.9.0.
import { commandTable, formatCall, formatTimeline, simulate } from "ctrkit/pxi";

// Today's protocol: the handler's result is the reply.
const batteries = [87, 100];
const table = commandTable("v2.2.3").add({
  name: "GET_BATTERY",
  id: 0x20,
  argumentCount: 1,
  synchronous: true,
  parameters: [{ name: "cell", word: 0 }],
  handler: ([cell]) => batteries[cell] ?? -1,
});

const run = simulate(table, [table.call("GET_BATTERY", { cell: 0 }), table.call("LEGACY_BOOT")]);
console.log(formatTimeline(table, run));
for (const { call, reply } of run.completed) console.log(`${formatCall(table, call)} replied ${reply}`);

// The legacy protocol has no replies, but a command may be asynchronous: the ARM9 goes on while the ARM11 works.
const legacy = commandTable("v1.8.0").add({
  name: "BEEP",
  id: 5,
  argumentCount: 2,
  synchronous: false,
  handler: ([hertz, milliseconds]) => console.log(`  The ARM11 beeps at ${hertz} Hz for ${milliseconds} ms.`),
});

// Is there any order of the two CPUs' steps in which the new command hangs the ARM9?
for (const protocol of /** @type {const} */ (["legacy", "legacy-fixed"])) {
  console.log(`\nBEEP in the ${protocol} protocol:`);
  const { outcome, states } = simulate(legacy, [legacy.call("BEEP", [440, 250])], { protocol, schedule: "exhaustive" });
  console.log(`  ${outcome === "hang" ? "Some" : "No"} schedule hangs the ARM9 (${states} states searched).`);
}
