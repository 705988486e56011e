import { runProgram } from "@ctrkit/cli";
import { program } from "./3dstool.ts";

void runProgram(program);
