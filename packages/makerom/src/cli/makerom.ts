import { runProgram } from "@ctrkit/cli";
import { program } from "./program.ts";

void runProgram(program);
