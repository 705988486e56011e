import type { RsaKey } from "./rsa.ts";

/** An RSA-2048 key that was generated for ctrkit and signs what it builds. It is no secret, and no console trusts it. */
export const TEST_SIGNING_KEY: RsaKey = {
  p: BigInt(
    "0x" +
      "d4269ca2e19a9971540279de62539a1e0fd7b1273622dc30a3b3cfb2b71e86e1" +
      "c9b6410183fe4643ed1a38416692d5670073b922f57e3441c1a751512b0874cf" +
      "be3729526e228848c635698355b5ad52e97fc32f344292d58fbcc0f04d06b154" +
      "eb4788757d0b3877163164ed6fb9622b4c7047088400289c7e767d7bffe99df3",
  ),
  q: BigInt(
    "0x" +
      "c1450c4149e1420b10fd7edce60f14e9df3996da2eb08569884b1a3de5a3f5f0" +
      "4fa21e1bcc5b8d65ee9143c4d9cd17f6a2dbbaddc5516e0c23f8017944b74065" +
      "8853c88a29b818043d29e8122c9840b670d2810f7e06526ec38637d15f1b0c42" +
      "f69b995218430b40a60776536abf0888b5d9e83b4bdb6ca99586c54a3fd0aa15",
  ),
};
