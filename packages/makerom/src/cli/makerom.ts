import { runProgram } from "@ctrkit/cli";
import { program } from "./program.ts";

await runProgram(program);
