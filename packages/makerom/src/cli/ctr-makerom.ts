import { runProgram } from "@ctrkit/cli";
import { program } from "./sdk-program.ts";

void runProgram(program);
