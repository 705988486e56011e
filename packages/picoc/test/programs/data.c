#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct { int x, y; } Point;
struct Mixed { char a; double b; short c[3]; long long d; char e; };
struct Flags { unsigned low : 3; int mid : 5; unsigned : 2; unsigned high : 22; unsigned char next : 4; _Bool on : 1; };
struct Shape { int kind; union { Point at; struct { float w, h; }; }; char name[6]; };
struct Packet { int length; char data[]; };
union Word { uint32_t whole; uint8_t bytes[4]; float real; };
enum Colour { RED = -1, GREEN, BLUE = GREEN + 5, LAST };

static Point add(Point a, Point b) { a.x += b.x; a.y += b.y; return a; }
static int twice(int n) { return n * 2; }
static int negate(int n) { return -n; }
static int (*choose(int which))(int) { static int (*table[])(int) = { twice, &negate }; return table[which]; }
static int by_x(const void* a, const void* b) { return ((const Point*)a)->x - ((const Point*)b)->x; }

static double sum(const char* kinds, ...) {
    va_list list;
    double total = 0;
    va_start(list, kinds);
    for (; *kinds; kinds++) total += *kinds == 'i' ? va_arg(list, int) : *kinds == 'd' ? va_arg(list, double) : va_arg(list, long long);
    va_end(list);
    return total;
}

static void report(const char* format, ...) {
    va_list list;
    va_start(list, format);
    vprintf(format, list);
    va_end(list);
}

int grid[2][3] = { 1, 2, 3, { 4 } };
int sparse[] = { [4] = 1, 2, [1] = 3 };
struct Shape shapes[] = { { 1, { { 2, 3 } }, "dot" }, 2, 4, 5, "flat", [3].w = 1.5f, [3].name = "wide" };
struct { signed char small; float real; long long wide; } table[] = { -1, 0.1, -2, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 300, 1e10, 1LL << 40 };
int* corner = &grid[1][0];

int main(void) {
    Point p = { 1, 2 }, q = add(add(p, p), (Point){ .y = 10 });
    printf("%d %d %d %d %d\n", p.x, p.y, q.x, q.y, add(p, q).y);
    printf("%d %d %d\n", (int)sizeof(struct Mixed), (int)offsetof(struct Mixed, d), (int)sizeof(struct Packet));

    struct Flags flags = { 9, -3, 70000, 15, 1 };
    flags.low += 7, flags.mid--, flags.next++;
    printf("%d %d %d %d %d %d %d\n", flags.low, flags.mid, flags.high, flags.next, flags.on, flags.low - 1 < 0, (int)sizeof flags);

    union Word word = { 0x3FC00000 };
    printf("%g %d %d %d\n", word.real, word.bytes[3], RED, LAST);
    printf("%d %d %d %d %d\n", *corner, grid[1][2], (int)(sizeof sparse / sizeof *sparse), sparse[1], sparse[5]);
    printf("%d %s %d %s %g %s\n", shapes[0].at.y, shapes[0].name, shapes[1].at.x, shapes[1].name, shapes[3].w, shapes[3].name);
    for (int i = 0; i < 6; i += 5) printf("%d %.9g %lld\n", table[i].small, table[i].real, table[i].wide);
    printf("%d %d\n", choose(0)(4), (*choose(1))(4));
    report("%g %s %u\n", sum("idl", 1, 2.5, 1LL << 33), "listed", 4000000000u);

    Point points[] = { { 3, 0 }, { 1, 1 }, { 2, 2 } }, key = { 3 };
    qsort(points, 3, sizeof(Point), by_x);
    printf("%d%d%d %d\n", points[0].y, points[1].y, points[2].y, (int)((Point*)bsearch(&key, points, 3, sizeof(Point), by_x) - points));

    struct Packet* packet = malloc(sizeof *packet + 8);
    strcpy(packet->data, "payload");
    packet = realloc(packet, 5000);
    printf("%s %c\n", packet->data, 2 [packet->data]);
    free(packet);

    for (int n = 1; n < 4; n++) {
        short lengths[n * 2];
        int (*row)[3] = grid + n % 2;
        lengths[n] = (*row)[0];
        printf("%d:%d ", (int)sizeof lengths, lengths[n]);
    }
    char c = 200;
    signed char s = c;
    _Bool truth = 0.25;
    printf("%d %d %d ", c, s, truth);
    printf("%d\n", (c += 100, c));
    return 0;
}
