// Never run: table.test.ts has the compiler check it.
import { commandTable, createSender, formatCall, parseLog, simulate, type CommandTable } from "../src/index.ts";

const table = commandTable("v2.2.3");
table.call("NVRAM_READ", [0, 16]);
table.call("I2C_OP", { device: 3, register: 0x20, size: 1, write: 0 });
table.call("NVRAM_ID");
// @ts-expect-error -- that is a command of v1.8.0
table.call("SCREENINIT");
// @ts-expect-error -- one word too few
table.call("NVRAM_READ", [0]);
// @ts-expect-error -- no arguments
table.call("NVRAM_READ");
// @ts-expect-error -- no such parameter
table.call("NVRAM_READ", { offset: 0, size: 16 });
// @ts-expect-error -- it takes none
table.call("NVRAM_ID", [1]);

const extended = table
  .add({ name: "ADD", id: 9, argumentCount: 2, synchronous: true, handler: ([a, b]) => a + b })
  .handle("SET_BRIGHTNESS", (_, { level }) => level + 1);
// @ts-expect-error -- one word too many
extended.call("ADD", [1, 2, 3]);
// @ts-expect-error -- it has no named parameters
extended.call("ADD", { a: 1 });

const decoded = extended.decode({ words: [0x10007, 0x40] });
if (decoded.name === "SET_BRIGHTNESS") decoded.fields.level satisfies number;
// @ts-expect-error -- a parameter of another command
if (decoded.name === "NVRAM_READ") void decoded.fields.level;
parseLog(table, "").calls.map(({ call }) => call.name === "I2C_OP" && (call.fields.size satisfies number));

// A typed table is welcome wherever any table is.
const general: CommandTable = extended;
general.call("any name", [1, 2, 3]);
general.call("any name");
simulate(extended, [extended.call("ADD", [1, 2])]);
createSender(commandTable("v1.8.0"));
formatCall(table, decoded);
