import { counted, CtrkitError } from "@ctrkit/core";
import type { HostFunction, HostHeader } from "@ctrkit/picoc";
import { CONFIGURATION } from "./config.ts";
import { enumsOf, STRUCTS } from "./enums.ts";
import { GAME_DATA } from "./game.ts";
import { PROMPTS } from "./gui.ts";
import { JSON_VALUES } from "./json.ts";
import { NETWORK } from "./network.ts";
import { RECORDS } from "./pokemon.ts";
import { RAW_ACCESS } from "./raw.ts";
import { DIRECTORIES } from "./sd.ts";
import { scriptError } from "../session/errors.ts";
import type { ApiVersion } from "../session/options.ts";
import type { Session } from "../session/session.ts";
import { STORAGE } from "./storage.ts";
import type { ApiFunction, ApiGroup } from "./table.ts";
import { TEXT } from "./text.ts";

export const API: readonly ApiGroup[] = [
  PROMPTS,
  RAW_ACCESS,
  GAME_DATA,
  STORAGE,
  RECORDS,
  DIRECTORIES,
  CONFIGURATION,
  TEXT,
  NETWORK,
  JSON_VALUES,
];

function nameOf({ prototype }: ApiFunction): string {
  return /(\w+)\(/.exec(prototype)![1]!;
}

function miscount(
  { prototype, fields }: ApiFunction,
  api: ApiVersion,
  args: readonly (number | undefined)[],
): string | undefined {
  if (!fields) return undefined;
  const fixed = prototype.split(",").length - 1;
  const field = fields.names(api)[args[fixed - 1] ?? NaN];
  if (field === undefined || fields.extras(field) === args.length - fixed) return undefined;
  return `${field} takes ${counted(fields.extras(field), "more argument")} here, not ${args.length - fixed}.`;
}

const WITH_FIELDS = API.flatMap(({ functions }) => functions.filter(({ fields }) => fields));

/** What PKSM stops at in a call with these arguments, of which only some may be known. */
export function faultOfCall(api: ApiVersion, name: string, args: readonly (number | undefined)[]): string | undefined {
  const row = WITH_FIELDS.find((each) => nameOf(each) === name);
  return row && miscount(row, api, args);
}

function bind(row: ApiFunction & { steps: number }, session: Session): HostFunction {
  const name = nameOf(row);
  return (machine, ...args) => {
    try {
      const fault = miscount(row, session.options.api ?? "current", args);
      if (fault) throw scriptError(fault);
      return row.run(session.enter(machine, name, row.steps), ...args);
    } catch (error) {
      if (!(error instanceof CtrkitError)) throw error;
      throw new CtrkitError(error.code, `${name}: ${error.message}`, {
        cause: error,
        remedy: error.remedy,
        fields: { function: name, ...error.fields },
      });
    }
  };
}

/** pksm.h, with its functions acting on `session`. */
export function pksmHeader(api: ApiVersion, session: Session): HostHeader {
  const enums = Object.entries(enumsOf(api)).map(([name, members]) => `enum ${name} { ${members.join(", ")} };`);
  const rows = API.flatMap(({ functions, steps }) =>
    functions.filter(({ only = api }) => only === api).map((row) => ({ steps, ...row })),
  );
  return {
    name: "pksm.h",
    declarations: [...STRUCTS, ...enums].join("\n"),
    functions: Object.fromEntries(rows.map((row) => [row.prototype, bind(row, session)])),
  };
}
