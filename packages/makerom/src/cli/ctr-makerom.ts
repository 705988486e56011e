import { runProgram } from "@ctrkit/cli";
import { program } from "./sdk-program.ts";

await runProgram(program);
