import { isScalar, sizeOf, type Member, type Type } from "../tree/types.ts";
import type { Frame } from "./unit.ts";
import { accessorName } from "./values.ts";

/** Where an object is: in a JavaScript variable, or in memory. */
export type Location = { readonly name: string } | MemoryLocation;

/** The pointer and the offset stay apart, so that an access is checked against the object that the pointer is in. */
export interface MemoryLocation {
  readonly pointer: string;
  readonly offset: string;
  readonly type: Type;
  readonly bits?: Member["bits"];
  readonly site: number;
}

export function addressCode({ pointer, offset }: MemoryLocation): string {
  return offset === "0" ? pointer : `space.move(${pointer},${offset})`;
}

/** A `DataView` call on the checked bytes. `find` runs first and leaves the position for the call to read. */
function accessCode({ pointer, offset, type, site }: MemoryLocation, value?: string, find = "find"): string {
  const view = `space.${find}(${pointer},${offset},${sizeOf(type)},${site}).view`;
  return `${view}.${value ? "set" : "get"}${accessorName(type)}(space.position,${value ? `${value},` : ""}true)`;
}

function bitFieldCode(unit: string, type: Type, { shift, width }: NonNullable<Member["bits"]>): string {
  return `(${unit}<<${32 - shift - width}${type.kind === "integer" && type.signed ? ">>" : ">>>"}${32 - width}|0)`;
}

/** The value of an object. For an array or a struct, that is its address. */
export function loadCode(location: Location): string {
  if ("name" in location) return location.name;
  if (!isScalar(location.type)) return addressCode(location);
  return location.bits ? bitFieldCode(accessCode(location), location.type, location.bits) : accessCode(location);
}

/** The same location in a form that can be used many times, and the code that must run first. */
export function pin(frame: Frame, location: Location): [Location, string] {
  if ("name" in location) return [location, ""];
  const pointer = frame.temporary();
  const offset = frame.temporary();
  return [{ ...location, pointer, offset }, `${pointer}=${location.pointer},${offset}=${location.offset},`];
}

/** Stores `value` and yields what was stored. The location must be pinned. */
export function storeCode(frame: Frame, location: Location, value: string): string {
  if ("name" in location) return `(${location.name}=${value})`;
  const { type, bits, site } = location;
  if (!isScalar(type)) return `copy(${addressCode(location)},${value},${sizeOf(type)},${site})`;
  const held = frame.temporary();
  const find = frame.unit.watchesConsole ? "findToWrite" : "find";
  if (!bits) return `(${held}=${value},${accessCode(location, held, find)},${held})`;
  const mask = (2 ** bits.width - 1) << bits.shift;
  const unit = frame.temporary();
  const merged = `${accessCode(location)}&${~mask}|${held}<<${bits.shift}&${mask}`;
  return `(${held}=${value},${unit}=${merged},${accessCode(location, unit, find)},${bitFieldCode(unit, type, bits)})`;
}
