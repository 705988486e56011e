#include <limits.h>
#include <stdio.h>

#define TEXT(x) #x
#define EXPANDED(x) TEXT(x)
#define JOIN(a, b) a##b
#define THREE(a, b, c) a ## b ## c
#define SUM 1 + 2
#define CALL(f, ...) f(__VA_ARGS__)
#define LOG(format, ...) printf(format "\n", ##__VA_ARGS__)
#define self (self + 1)
#define PING(x) x PONG
#define PONG(x) x PING
#define LONG_ONE(a) \
    do { /* a comment
    over two lines */ \
        puts(a); \
    } while (0)
#define EMPTY

#if defined(SUM) && !defined MISSING && (SUM) * 2 == 6 && -1 < 0 && 1 << 40 > INT_MAX
#  if 0
#    error it's never read
#  elif UNKNOWN + 'a' == 97
#    define CHOSEN "elif"
#  else
#    define CHOSEN "else"
#  endif
#endif

int main(void) {
    int JOIN(va, lue) = SUM * 3, PING = 4;
    puts(TEXT(  a   "b\n"  +'\'' ));
    puts(EXPANDED(SUM) " " TEXT(SUM) " " EXPANDED(self) " " EXPANDED(PING(1)(2)(3)));
    CALL(printf, "%d %d %d %d\n", value, THREE(1, , 3), THREE(, , 4), PING EMPTY);
    LOG("plain");
    LOG("%s %d %s", CHOSEN, __LINE__, __func__);
    LONG_ONE("spl\
iced");
#undef SUM
#ifndef SUM
    printf("%d %d %d %d %d %s\n", 0x1F, 017, 0b101, '\377', (int)sizeof "é\x41\101\u00e9", "tab\t\"q\"?\\");
#endif
    printf("%g %g %g %lld %u\n", .5, 1e+2, 0x1.8p1, LLONG_MIN, UINT_MAX);
    return 0;
}
