export type MediaCode = "picture-fitted" | "wav-size";

declare global {
  interface CtrkitCodes {
    media: MediaCode;
  }
}
