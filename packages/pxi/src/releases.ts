import { CtrkitError, listChoices } from "@ctrkit/core";
import { parseBuild } from "./builds.ts";
import type { Command, Parameter } from "./command.ts";
import { createTable, type CommandTable, type TypedCommand } from "./table.ts";

type Field<Name extends string> = Parameter & { readonly name: Name };

/** A synchronous command with one name for each argument word. */
function command<const Name extends string, const Fields extends readonly string[]>(
  id: number,
  name: Name,
  fields: Fields,
  summary: string,
  rest: Partial<Pick<Command, "synchronous" | "effect">> = {},
): TypedCommand<Name, Fields["length"], Fields[number]> {
  const parameters = fields.map((field, word) => ({ name: field, word }));
  return { id, name, argumentCount: fields.length, synchronous: true, parameters, summary, ...rest };
}

/** A synchronous command whose parameters share one word. */
function packed<const Name extends string, const Fields extends string>(
  id: number,
  name: Name,
  parameters: readonly Field<Fields>[],
  summary: string,
): TypedCommand<Name, 1, Fields> {
  return { id, name, argumentCount: 1, synchronous: true, parameters, summary };
}

function bits<const Name extends string>(name: Name, shift: number, width: number): Field<Name> {
  return { name, word: 0, shift, bits: width };
}

const BACKLIGHTS = "Sets both backlights.";
const EXIT = "Ends the ARM11's command loop. Replies 0.";
const SHARED = "Replies with the address of the shared block.";
const VIDEO = "Chooses 24-bit framebuffers, or RGB565 if mode is 0. Replies 0.";
const ONLINE = "Replies 1 if the NVRAM is idle, else 0.";
const READ = "Reads NVRAM into the shared buffer.";
const LED = "Sets the notification LED: period in ms, colour as 0xRRGGBB. Replies 0.";
const BRIGHTNESS = "Sets the backlights: 1 to 255, else they follow the volume slider. Replies with the old level.";
const NONE = "Means that nothing arrived. Gets no reply, so sending it hangs.";
const I2C_REPLY = "Replies 1, or 0 on failure.";
const I2C_TARGET = [bits("device", 0, 8), bits("register", 8, 8)] as const;

const V1_9_COMMON = [
  command(0, "LEGACY_MODE", [], EXIT, { effect: "exit" }),
  command(1, "GET_SHMEM", [], SHARED),
  command(2, "SET_VMODE", ["mode"], VIDEO),
  command(5, "NVRAM_ONLINE", [], ONLINE),
  command(7, "NOTIFY_LED", ["period", "colour"], LED),
  command(8, "BRIGHTNESS", ["level"], BRIGHTNESS),
] as const;

const V2_COMMON = [
  command(0, "LEGACY_BOOT", [], EXIT, { effect: "exit" }),
  command(1, "GET_SHMEM_ADDRESS", [], SHARED),
  packed(
    2,
    "I2C_OP",
    [...I2C_TARGET, bits("size", 16, 11), bits("write", 31, 1)],
    `Reads or writes I2C registers through the shared buffer. ${I2C_REPLY}`,
  ),
] as const;

const LEGACY = { protocol: "legacy", maxArguments: 16, excess: "cut", barriers: {} } as const;
const CHECKED_FIFO = { protocol: "fifo", maxArguments: 63, excess: "refused" } as const;
const UNCHECKED_FIFO = { protocol: "fifo", maxArguments: 64, excess: "overrun" } as const;
const BARRIERS = { boot: 21, launch: 154 };

/** Runs of releases that share a table, oldest first. From common/pxi.h and the ARM11's main.c at each tag. */
const GENERATIONS = [
  {
    releases: ["v1.3.5", "v1.3.6", "v1.3.7", "v1.3.8", "v1.4.0", "v1.4.1", "v1.4.2"],
    ...LEGACY,
    commands: [command(3, "BRIGHTNESS", ["level"], BACKLIGHTS, { synchronous: false })],
  },
  {
    releases: ["v1.4.3", "v1.5.0", "v1.5.1", "v1.6.0", "v1.6.1", "v1.6.2", "v1.6.3", "v1.7.0", "v1.7.1", "v1.8.0"],
    ...LEGACY,
    commands: [
      command(3, "SCREENINIT", [], "Starts the GPU, clears VRAM and sets 24-bit framebuffers."),
      command(4, "BRIGHTNESS", ["level"], BACKLIGHTS, { synchronous: false }),
    ],
  },
  {
    releases: ["v1.9.0", "v1.9.1"],
    ...CHECKED_FIFO,
    barriers: { boot: 19 },
    commands: [
      ...V1_9_COMMON,
      command(3, "I2C_READ", ["device", "register", "buffer", "size"], `Reads I2C registers. ${I2C_REPLY}`),
      command(4, "I2C_WRITE", ["device", "register", "buffer", "size"], `Writes I2C registers. ${I2C_REPLY}`),
      command(6, "NVRAM_READ", ["offset", "buffer", "length"], "Reads NVRAM into a buffer. Replies 0."),
      command(9, "XALLOC", ["size"], "Allocates a buffer that both CPUs can reach. Replies with its address."),
    ],
  },
  {
    releases: ["v1.9.2pre1"],
    ...CHECKED_FIFO,
    barriers: BARRIERS,
    commands: [
      ...V1_9_COMMON,
      packed(3, "I2C_READ", [...I2C_TARGET, bits("size", 16, 10)], `Reads I2C registers. ${I2C_REPLY}`),
      packed(4, "I2C_WRITE", [...I2C_TARGET, bits("size", 16, 10)], `Writes I2C registers. ${I2C_REPLY}`),
      command(6, "NVRAM_READ", ["offset", "length"], `${READ} Replies 0.`),
    ],
  },
  {
    releases: ["v1.9.3pre1", "v2.0.0", "v2.1.0", "v2.1.1", "v2.2.0", "v2.2.1"],
    ...UNCHECKED_FIFO,
    barriers: BARRIERS,
    commands: [
      ...V2_COMMON,
      command(3, "NVRAM_ONLINE", [], ONLINE),
      command(4, "NVRAM_READ", ["offset", "length"], `${READ} Replies 0.`),
      command(5, "SET_NOTIFY_LED", ["period", "colour"], LED),
      command(6, "SET_BRIGHTNESS", ["level"], BRIGHTNESS),
      command(7, "NONE", [], NONE, { effect: "no-reply" }),
    ],
  },
  {
    releases: ["v2.2.2", "v2.2.3"],
    ...UNCHECKED_FIFO,
    barriers: BARRIERS,
    commands: [
      ...V2_COMMON,
      command(3, "NVRAM_ID", [], "Replies with the NVRAM's 24-bit chip id."),
      command(4, "NVRAM_READ", ["offset", "length"], `${READ} Replies 0, or -1 if out of range.`),
      command(
        5,
        "NVRAM_WRITE",
        ["offset", "length"],
        "Writes the shared buffer to NVRAM. Replies 0, -1 if out of range, or -2 or -3 after a timeout.",
      ),
      command(6, "SET_NOTIFY_LED", ["period", "colour"], LED),
      command(7, "SET_BRIGHTNESS", ["level"], BRIGHTNESS),
      command(8, "NONE", [], NONE, { effect: "no-reply" }),
    ],
  },
] as const;

type Generation = (typeof GENERATIONS)[number];

export type Release = Generation["releases"][number];

type CommandsOf<R extends Release, G extends Generation = Generation> = G extends Generation
  ? R extends G["releases"][number]
    ? G["commands"][number]
    : never
  : never;

/** Every GodMode9 release that has a table, oldest first. */
export const RELEASES: readonly Release[] = GENERATIONS.flatMap(({ releases }) => releases);

/** The commands of a GodMode9 release, with their names and arguments as types. */
export function commandTable<R extends Release>(release: R): CommandTable<CommandsOf<R>>;
/**
 * The commands of a release that a user named, or of a build such as `v2.2.1-5-g7eb559cf`, which may have those of the
 * next release. The `v` may be left out, and `latest` is the newest release known.
 */
export function commandTable(release: string): CommandTable;
export function commandTable(name: string): CommandTable {
  const wanted = String(name).trim().toLowerCase();
  const build = parseBuild(wanted === "latest" ? RELEASES.at(-1)! : wanted);
  const particulars = { fields: { release: name } };
  if (build && build.like === undefined) {
    const message = `There is no table for "${name}": the ids changed several times in those builds. v1.9.0 is the nearest.`;
    throw new CtrkitError("not-found", message, particulars);
  }
  for (const { releases, commands, ...facts } of GENERATIONS) {
    if (!build || !releases.some((known) => known === build.like)) continue;
    const barriers = build.barriers ?? facts.barriers;
    return createTable({
      release: build.name,
      ...facts,
      barriers,
      commands: [...commands].sort((a, b) => a.id - b.id),
    });
  }
  const choices = listChoices([...RELEASES, "latest"]);
  throw new CtrkitError("not-found", `There is no table for "${name}". Use ${choices}.`, particulars);
}
