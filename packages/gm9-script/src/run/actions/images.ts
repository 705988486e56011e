import type { Actions } from "../machine.ts";
export const IMAGE_ACTIONS = {
  imgmount: (m) => m.needsConsole("imgmount"),
  imgumount: (m) => m.files.mount(),
  verify: (m) => m.needsConsole("verify"),
  decrypt: (m) => m.needsConsole("decrypt"),
  encrypt: (m) => m.needsConsole("encrypt"),
  buildcia: (m) => m.needsConsole("buildcia"),
  extrcode: (m) => m.needsConsole("extrcode"),
  cmprcode: (m) => m.needsConsole("cmprcode"),
} satisfies Actions;
