import { concatBytes } from "@ctrkit/core";
import { holdsLeftover, noteLeftover } from "../runtime/leftovers.ts";
import { bytesOf, byteString } from "../runtime/memory.ts";
import type { Process, Value } from "../runtime/process.ts";
import { describeError, failWith } from "./errno.ts";
import { filesOf, openFile, removePath } from "./files.ts";
import { defines, NULL_MACRO, unsupported, type Header, type LibraryFunction } from "./header.ts";
import { endsInConversion, formatText, listedArguments } from "./printf.ts";
import { scan } from "./scanf.ts";
import { EOF, Stream, streamsOf } from "./stream.ts";

const STDIN = 0;
const STDOUT = 1;
const STDERR = 2;
const NEWLINE = Uint8Array.of(0x0a);

function streamAt(process: Process, address: number): Stream {
  return streamsOf(process).at(address);
}

function standard(process: Process, descriptor: number): Stream {
  return streamAt(process, streamsOf(process).standard[descriptor] ?? 0);
}

function put(stream: Stream, bytes: Uint8Array): number {
  return stream.write(bytes) ? bytes.length : EOF;
}

function putCharacter(stream: Stream, character: number): number {
  return stream.write(Uint8Array.of(character)) ? character & 0xff : EOF;
}

function printInto(process: Process, target: number, size: number, format: number, args: readonly Value[]): number {
  const bytes = formatText(process, format, args);
  const { memory, space, options, execution } = process;
  const watched =
    options.watchConsole && size === Infinity && !endsInConversion(byteString(memory.stringBytes(format)));
  const block = watched ? space.blockOf(target) : undefined;
  const end = target - (block?.base ?? 0) + bytes.length;
  const unterminated = block && end >= 0 && end < block.size && holdsLeftover(block, end);
  if (size > 0) memory.writeStringBytes(target, bytes.subarray(0, size - 1));
  if (unterminated) noteLeftover(block, end, execution.site);
  return bytes.length;
}

function tell(stream: Stream): number {
  return stream.seekable ? stream.position - stream.pushedBack.length : -1;
}

function seek(process: Process, stream: Stream, offset: number, whence: number): number {
  if (!stream.seekable) return failWith(process, "ESPIPE", -1);
  const position = ([0, tell(stream), stream.length][whence] ?? NaN) + offset;
  if (!(position >= 0 && position < 2 ** 31)) return failWith(process, "EINVAL", -1);
  Object.assign(stream, { position, ended: false, pushedBack: [] });
  return 0;
}

/** A function that takes `...`, and its twin that takes a `va_list`. */
function formatted(
  name: string,
  parameters: string,
  body: (process: Process, args: Value[], ...fixed: number[]) => number,
): Record<string, LibraryFunction> {
  const count = parameters.split(",").length;
  return {
    [`int ${name}(${parameters}, ...)`]: (process, ...all) => body(process, all.slice(count), ...all.slice(0, count)),
    [`int v${name}(${parameters}, va_list list)`]: (process, ...all) =>
      body(process, listedArguments(process, all[count]!), ...all.slice(0, count)),
  };
}

const FORMATTED: Record<string, LibraryFunction> = {
  ...formatted("printf", "char* format", (process, args, format) =>
    put(standard(process, STDOUT), formatText(process, format, args)),
  ),
  ...formatted("fprintf", "FILE* file, char* format", (process, args, file, format) =>
    put(streamAt(process, file), formatText(process, format, args)),
  ),
  ...formatted("sprintf", "char* target, char* format", (process, args, target, format) =>
    printInto(process, target, Infinity, format, args),
  ),
  ...formatted("snprintf", "char* target, int size, char* format", (process, args, target, size, format) =>
    printInto(process, target, size >>> 0, format, args),
  ),
  ...formatted("scanf", "char* format", (process, args, format) =>
    scan(process, standard(process, STDIN), format, args),
  ),
  ...formatted("fscanf", "FILE* file, char* format", (process, args, file, format) =>
    scan(process, streamAt(process, file), format, args),
  ),
  ...formatted("sscanf", "char* text, char* format", (process, args, text, format) =>
    scan(process, new Stream(process, { readable: true }, process.memory.stringBytes(text)), format, args),
  ),
};

const READING: Record<string, LibraryFunction> = {
  "int fgetc(FILE* file)": (process, file) => streamAt(process, file).readByte(),
  "int getc(FILE* file)": (process, file) => streamAt(process, file).readByte(),
  "int getchar(void)": (process) => standard(process, STDIN).readByte(),
  "int ungetc(int character, FILE* file)": (process, character, file) => {
    const stream = streamAt(process, file);
    if (character === EOF) return EOF;
    stream.pushedBack.push(character & 0xff);
    stream.ended = false;
    return character & 0xff;
  },
  "char* fgets(char* target, int size, FILE* file)": (process, target, size, file) => {
    const line = streamAt(process, file).read(size - 1, true);
    if (line.length === 0 && size !== 1) return 0;
    process.memory.writeStringBytes(target, line);
    return target;
  },
  "char* gets(char* target)": (process, target) => {
    const line = standard(process, STDIN).read(process.memory.available(target) + 1, true);
    if (line.length === 0) return 0;
    process.memory.writeStringBytes(target, line.at(-1) === 0x0a ? line.subarray(0, -1) : line);
    return target;
  },
  "int fread(void* target, int size, int count, FILE* file)": (process, target, size, count, file) => {
    const bytes = streamAt(process, file).read((size >>> 0) * (count >>> 0));
    process.memory.bytes(target, bytes.length).set(bytes);
    return Math.floor(bytes.length / (size >>> 0 || 1));
  },
};

const WRITING: Record<string, LibraryFunction> = {
  "int fputc(int character, FILE* file)": (process, character, file) =>
    putCharacter(streamAt(process, file), character),
  "int putc(int character, FILE* file)": (process, character, file) => putCharacter(streamAt(process, file), character),
  "int putchar(int character)": (process, character) => putCharacter(standard(process, STDOUT), character),
  "int fputchar(int character)": (process, character) => putCharacter(standard(process, STDOUT), character),
  "int fputs(char* text, FILE* file)": (process, text, file) =>
    put(streamAt(process, file), process.memory.stringBytes(text)),
  "int puts(char* text)": (process, text) =>
    put(standard(process, STDOUT), concatBytes([process.memory.stringBytes(text), NEWLINE])),
  "int fwrite(void* source, int size, int count, FILE* file)": (process, source, size, count, file) =>
    streamAt(process, file).write(process.memory.bytes(source, size * count)) && size !== 0 ? count : 0,
  "void perror(char* text)": (process, text) => {
    const prefix = text === 0 ? new Uint8Array(0) : process.memory.stringBytes(text);
    put(
      standard(process, STDERR),
      concatBytes([prefix, bytesOf(`${prefix.length > 0 ? ": " : ""}${describeError(process)}\n`)]),
    );
  },
};

const FILES: Record<string, LibraryFunction> = {
  "FILE* __standard_stream(int descriptor)": (process, descriptor) => streamsOf(process).standard[descriptor],
  "FILE* fopen(char* path, char* mode)": (process, path, mode) => {
    const stream = openFile(process, path, mode);
    return stream ? streamsOf(process).add(stream) : 0;
  },
  "FILE* freopen(char* path, char* mode, FILE* file)": (process, path, mode, file) => {
    streamsOf(process).close(file);
    const stream = openFile(process, path, mode);
    return stream ? streamsOf(process).add(stream, file) : 0;
  },
  "FILE* tmpfile(void)": (process) =>
    streamsOf(process).full
      ? failWith(process, "EMFILE", 0)
      : streamsOf(process).add(new Stream(process, { readable: true, writable: true })),
  "int fclose(FILE* file)": (process, file) => (streamsOf(process).close(file) ? 0 : EOF),
  "int fflush(FILE* file)": (process, file) =>
    (file === 0 ? streamsOf(process).flushAll() : streamAt(process, file).flush()) ? 0 : EOF,
  "int feof(FILE* file)": (process, file) => streamAt(process, file).ended,
  "int ferror(FILE* file)": (process, file) => streamAt(process, file).failed,
  "void clearerr(FILE* file)": (process, file) =>
    void Object.assign(streamAt(process, file), { ended: false, failed: false }),
  "int ftell(FILE* file)": (process, file) => tell(streamAt(process, file)),
  "int fseek(FILE* file, int offset, int whence)": (process, file, offset, whence) =>
    seek(process, streamAt(process, file), offset, whence),
  "void rewind(FILE* file)": (process, file) =>
    seek(process, Object.assign(streamAt(process, file), { failed: false }), 0, 0),
  "int fgetpos(FILE* file, int* position)": (process, file, position) =>
    process.memory.writeInt(position, tell(streamAt(process, file))),
  "int fsetpos(FILE* file, int* position)": (process, file, position) =>
    seek(process, streamAt(process, file), process.memory.readInt(position), 0),
  // Buffering changes when bytes arrive, never which.
  "void setbuf(FILE* file, char* buffer)": (process, file) => void streamAt(process, file),
  "void setvbuf(FILE* file, char* buffer, int mode, int size)": (process, file) => void streamAt(process, file),
  "int remove(char* path)": (process, path) => removePath(process, path),
  "int rename(char* from, char* to)": (process, fromAddress, to) => {
    const files = filesOf(process);
    const from = process.memory.readString(fromAddress);
    return files.rename(from, process.memory.readString(to))
      ? 0
      : failWith(process, files.kind(from) ? "EACCES" : "ENOENT", -1);
  },
  ...unsupported("int fileno(FILE* file)"),
};

export const stdio: Header = {
  name: "stdio.h",
  declarations: `
    ${NULL_MACRO}
    typedef struct __FILE FILE;
    typedef int va_list;
    #define stdin __standard_stream(${STDIN})
    #define stdout __standard_stream(${STDOUT})
    #define stderr __standard_stream(${STDERR})
    ${defines({ EOF, SEEK_SET: 0, SEEK_CUR: 1, SEEK_END: 2, BUFSIZ: 1024, FILENAME_MAX: 1024, L_tmpnam: 1024, _IOFBF: 0, _IOLBF: 1, _IONBF: 2 })}`,
  functions: { ...FORMATTED, ...READING, ...WRITING, ...FILES },
};
