import type { Bytes } from "@ctrkit/core";
import elf from "../../../examples/hello/hello.elf?url&inline";
import rsf from "../../../examples/hello/hello.rsf?raw";
import icon from "../../../examples/hello/icon.icn?url&inline";
import greeting from "../../../examples/hello/romfs/hello.txt?raw";
import level from "../../../examples/hello/romfs/levels/1.txt?raw";

function bytesOf(dataUrl: string): Bytes {
  return Uint8Array.from(atob(dataUrl.slice(dataUrl.indexOf(",") + 1)), (character) => character.charCodeAt(0));
}

/** What examples/hello is made of. */
export const HELLO = {
  elf: bytesOf(elf),
  icon: bytesOf(icon),
  rsf,
  romfs: [
    { path: "/hello.txt", text: greeting },
    { path: "/levels/1.txt", text: level },
  ],
};
