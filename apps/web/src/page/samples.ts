import type { Picked } from "../protocol.ts";
import { HELLO } from "../sample.ts";
import { ask } from "./state.ts";

export async function sampleTitle(): Promise<Picked[]> {
  return [new File([await ask("sampleTitle", {})], "hello.cia")];
}

export function sampleProject(): Picked[] {
  const files = HELLO.romfs.map(({ path, text }) => ({ path, file: new File([text], path) }));
  return [
    new File([HELLO.elf], "hello.elf"),
    new File([HELLO.icon], "icon.icn"),
    { name: "romfs", files, folders: [] },
  ];
}
