import { runProgram } from "@ctrkit/cli";
import { program } from "./cxitool.ts";

void runProgram(program);
