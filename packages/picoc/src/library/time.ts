import { CtrkitError } from "@ctrkit/core";
import { bytesOf, byteString } from "../runtime/memory.ts";
import type { Process } from "../runtime/process.ts";
import { excerpt } from "../text/lexer.ts";
import { unsupported, type Header } from "./header.ts";

const FIELDS = ["sec", "min", "hour", "mday", "mon", "year", "wday", "yday", "isdst"] as const;
type Time = Record<(typeof FIELDS)[number], number>;

const DAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");
const MONTHS = "January February March April May June July August September October November December".split(" ");
// prettier-ignore
const SHORTHANDS: Partial<Record<string, string>> = {
  c: "%a %b %e %T %Y", D: "%m/%d/%y", x: "%D", F: "%Y-%m-%d", T: "%H:%M:%S", X: "%T", R: "%H:%M", h: "%b",
};
const CLOCKS_PER_SECOND = 100;

function now({ options }: Process): number {
  return options.now?.() ?? 0;
}

function breakDown(seconds: number): Time {
  const date = new Date(seconds * 1000);
  return {
    sec: date.getUTCSeconds(),
    min: date.getUTCMinutes(),
    hour: date.getUTCHours(),
    mday: date.getUTCDate(),
    mon: date.getUTCMonth(),
    year: date.getUTCFullYear() - 1900,
    wday: date.getUTCDay(),
    yday: Math.floor((date.getTime() - Date.UTC(date.getUTCFullYear())) / 86_400_000),
    isdst: 0,
  };
}

function readTime({ memory }: Process, address: number): Time {
  return Object.fromEntries(FIELDS.map((field, index) => [field, memory.readInt(address + index * 4)])) as Time;
}

function writeTime({ memory, execution }: Process, address: number, seconds: number): number {
  execution.spend(300);
  const time = breakDown(seconds);
  FIELDS.forEach((field, index) => memory.writeInt(address + index * 4, time[field]));
  return address;
}

function formatTime({ execution }: Process, format: string, time: Time): string {
  execution.spend(2000 + format.length * 200);
  const padded = (value: number, digits = 2, fill = "0"): string => String(value).padStart(digits, fill);
  const day = DAYS[time.wday] ?? "?";
  const month = MONTHS[time.mon] ?? "?";
  const parts = new Map(
    Object.entries({
      a: day.slice(0, 3),
      A: day,
      b: month.slice(0, 3),
      B: month,
      d: padded(time.mday),
      e: padded(time.mday, 2, " "),
      H: padded(time.hour),
      I: padded(time.hour % 12 || 12),
      j: padded(time.yday + 1, 3),
      m: padded(time.mon + 1),
      M: padded(time.min),
      p: time.hour < 12 ? "AM" : "PM",
      S: padded(time.sec),
      u: String(time.wday || 7),
      w: String(time.wday),
      y: padded(time.year % 100),
      Y: String(time.year + 1900),
      z: "+0000",
      Z: "GMT",
      n: "\n",
      t: "\t",
      "%": "%",
    }),
  );
  const expand = (text: string): string =>
    text.replace(/%([^]?)/g, (whole, letter: string) => {
      const part = SHORTHANDS[letter] ? expand(SHORTHANDS[letter]) : parts.get(letter);
      if (part === undefined)
        throw new CtrkitError("unsupported", `the conversion ${excerpt(whole)} of strftime is unsupported.`);
      return part;
    });
  return expand(format);
}

function sharedTime({ memory }: Process): number {
  return memory.expose(new Uint8Array(FIELDS.length * 4), "the result of gmtime or localtime");
}

function sharedText({ memory }: Process): number {
  return memory.expose(new Uint8Array(26), "the result of asctime or ctime");
}

function describe(process: Process, time: Time): number {
  process.memory.writeString(process.state(sharedText), formatTime(process, "%c\n", time));
  return process.state(sharedText);
}

function toShared(process: Process, seconds: number): number {
  return writeTime(process, process.state(sharedTime), process.memory.readInt(seconds));
}

export const time: Header = {
  name: "time.h",
  declarations: `
    typedef int time_t;
    typedef int clock_t;
    struct tm { ${FIELDS.map((field) => `int tm_${field};`).join(" ")} };
    #define CLOCKS_PER_SEC ${CLOCKS_PER_SECOND}`,
  functions: {
    "time_t time(time_t* copy)": (process, copy) => {
      const seconds = Math.floor(now(process) / 1000);
      if (copy !== 0) process.memory.writeInt(copy, seconds);
      return seconds;
    },
    // It counts from its first call, since only differences have a meaning.
    "clock_t clock(void)": (process) => {
      const start = process.state(now);
      return ((now(process) - start) * CLOCKS_PER_SECOND) / 1000;
    },
    "double difftime(time_t end, time_t start)": (_, end, start) => end - start,
    "struct tm* gmtime(time_t* seconds)": toShared,
    "struct tm* localtime(time_t* seconds)": toShared,
    "struct tm* gmtime_r(time_t* seconds, struct tm* target)": (process, seconds, target) =>
      writeTime(process, target, process.memory.readInt(seconds)),
    "time_t mktime(struct tm* time)": (process, address) => {
      const { year, mon, mday, hour, min, sec } = readTime(process, address);
      const seconds = Date.UTC(year + 1900, mon, mday, hour, min, sec) / 1000;
      if (seconds !== (seconds | 0)) return -1;
      writeTime(process, address, seconds);
      return seconds;
    },
    "char* asctime(struct tm* time)": (process, address) => describe(process, readTime(process, address)),
    "char* ctime(time_t* seconds)": (process, seconds) => describe(process, breakDown(process.memory.readInt(seconds))),
    "int strftime(char* target, int size, char* format, struct tm* time)": (process, target, size, format, address) => {
      const text = formatTime(process, byteString(process.memory.stringBytes(format)), readTime(process, address));

      if (text.length >= size) return 0;
      process.memory.writeStringBytes(target, bytesOf(text));
      return text.length;
    },
    ...unsupported("char* strptime(char* text, char* format, struct tm* target)"),
  },
};
