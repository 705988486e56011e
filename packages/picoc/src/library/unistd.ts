import { failWith } from "./errno.ts";
import { filesOf, removePath } from "./files.ts";
import { NULL_MACRO, unsupported, type Header } from "./header.ts";

const TYPES = ["uid_t", "gid_t", "pid_t", "off_t", "size_t", "ssize_t", "useconds_t", "intptr_t", "mode_t"];

export const unistd: Header = {
  name: "unistd.h",
  declarations: `${NULL_MACRO}\ntypedef int ${TYPES.join()};`,
  functions: {
    "int access(char* path, int mode)": (process, path) =>
      filesOf(process).kind(process.memory.readString(path)) ? 0 : failWith(process, "ENOENT", -1),
    "int mkdir(char* path, mode_t mode)": (process, address) => {
      const files = filesOf(process);
      const path = process.memory.readString(address);
      if (files.kind(path)) return failWith(process, "EEXIST", -1);
      return files.makeDirectory(path) ? 0 : failWith(process, "ENOENT", -1);
    },
    "int rmdir(char* path)": (process, path) => removePath(process, path, "directory"),
    "int unlink(char* path)": (process, path) => removePath(process, path, "file"),
    // Running is synchronous and the clock is the host's, so there is nothing to wait for.
    "unsigned int sleep(unsigned int seconds)": () => 0,
    "int usleep(useconds_t microseconds)": () => 0,
    ...unsupported(
      "int chdir(char* path)",
      "int close(int descriptor)",
      "int dup(int descriptor)",
      "int dup2(int descriptor, int copy)",
      "pid_t fork(void)",
      "int fsync(int descriptor)",
      "int ftruncate(int descriptor, off_t size)",
      "char* getcwd(char* target, size_t size)",
      "long gethostid(void)",
      "pid_t getpid(void)",
      "char* getwd(char* target)",
      "int isatty(int descriptor)",
      "int link(char* from, char* to)",
      "off_t lseek(int descriptor, off_t offset, int whence)",
      "ssize_t read(int descriptor, void* target, size_t size)",
      "void* sbrk(intptr_t increment)",
      "int truncate(char* path, off_t size)",
      "ssize_t write(int descriptor, void* source, size_t size)",
    ),
  },
};
