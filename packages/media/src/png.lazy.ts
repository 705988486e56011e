/*!
 * The png crate (MIT), as compiled by @jsquash/png (Copyright 2020 Google Inc. and Jamie Sinclair, Apache-2.0).
 */
import url from "@jsquash/png/codec/pkg/squoosh_png_bg.wasm?url&inline";
import { bytesOfDataUrl } from "./data-url.ts";

export const wasm = bytesOfDataUrl(url);
