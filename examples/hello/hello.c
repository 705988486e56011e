// A complete 3DS program that needs no library: it writes one line to the debug log and exits.

static void svcOutputDebugString(const char *text, unsigned length) {
  register const char *r0 __asm__("r0") = text;
  register unsigned r1 __asm__("r1") = length;
  // The kernel may overwrite every register that a called function may.
  __asm__ volatile("svc 0x3D" : "+r"(r0), "+r"(r1) : : "r2", "r3", "r12", "cc", "memory");
}

static _Noreturn void svcExitProcess(void) {
  __asm__ volatile("svc 0x03");
  __builtin_unreachable();
}

// One variable for each kind of memory, so that a wrong segment shows in the output.
const char greeting[] = "Hello from "; // rodata
char name[] = "ctrkit!";               // data
char line[64];                         // bss

static char *append(char *end, const char *text) {
  while (*text) *end++ = *text++;
  return end;
}

// The kernel sets up the stack and jumps to the first byte of the code, where hello.ld puts this function.
__attribute__((section(".text.start"))) _Noreturn void _start(void) {
  char *end = append(append(line, greeting), name);
  svcOutputDebugString(line, end - line);
  svcExitProcess();
}
