#include <stdio.h>

static void duff(char* to, const char* from, int count) {
    int rounds = (count + 3) / 4;
    switch (count % 4) {
    case 0: do { *to++ = *from++;
    case 3:      *to++ = *from++;
    case 2:      *to++ = *from++;
    case 1:      *to++ = *from++;
            } while (--rounds > 0);
    }
    *to = 0;
}

static int jumps(int n) {
    int trace = 0, i = 0;
    if (n == 1) goto inside;
    if (n == 2) goto other;
    if (n == 3) goto in_case;
again:
    for (i = 0; i < 3; i++) {
        trace = trace * 3 + 1;
        if (i == 1) continue;
        if (trace % 2) {
        inside:
            trace += 7;
        } else if (trace > 50) break;
        else
        other:
            trace += 2;
        switch (i) {
        default: trace ^= 5; break;
        case 2:
            trace++;
        in_case:
            if (trace & 4) continue;
            trace += 100;
        }
    }
    if (trace < 400) goto again;
    return trace;
}

static const char* describe(int n) {
    switch (n) {
        int unreached;
    default: return "many";
    case 0: return "none";
    case 1: case 2: unreached = n; return unreached == 1 ? "one" : "two";
    case -1: break;
    }
    return "minus";
}

static int ticket(void) { static int next = 40; return next++; }
static int ackermann(int m, int n) { return m == 0 ? n + 1 : n == 0 ? ackermann(m - 1, 1) : ackermann(m - 1, ackermann(m, n - 1)); }
static int say(int n) { printf("<%d>", n); return n; }
int total = 1;
static int bump(void) { total += 10; return 100; }

int main(void) {
    char copy[16];
    for (int n = 1; n < 10; n += 2) duff(copy, "abcdefghijk", n), puts(copy);
    for (int n = 0; n < 4; n++) printf("%d\n", jumps(n));
    for (int n = -1; n < 4; n++) puts(describe(n));
    ticket();
    printf("%d %d\n", ticket(), ackermann(2, 3));
    printf("%d\n", (say(0) && say(1)) || (say(2) ? say(3) : say(4)));
    int i = 0, x = 1;
    do { if (++i == 2) continue; int x = i * 10; printf("%d ", x); } while (i < 4);
    { int x = 5; { int x = 6; i += x; } i += x; }
    total += bump();
    printf("%d %d %d\n", i, x, total);
    switch (1LL << 40) { case 0: puts("cut"); break; case 1LL << 40: puts("wide"); }
    switch (0xFFFFFFFFu) { case -1: puts("converted"); }
    return 0;
}
