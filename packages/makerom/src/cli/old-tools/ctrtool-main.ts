import { runProgram } from "@ctrkit/cli";
import { program } from "./ctrtool.ts";

void runProgram(program);
