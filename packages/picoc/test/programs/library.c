#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define SIGN(x) (((x) > 0) - ((x) < 0))

static void formats(void) {
    double reals[] = { 0, -0.0, 0.5, 2.5, 0.125, 9.9999995, 1e-5, 123456789, 1e22, 5e-324, -1.0 / 0.0 };
    for (int i = 0; i < 11; i++) printf("%.0f|%.2f|%e|%g|%#.3g|%+012.3E|%-8.1f|\n", reals[i], reals[i], reals[i], reals[i], reals[i], reals[i], reals[i]);
    printf("%5d|%-5d|%05d|%+d|% d|%.3d|%.0d|%8.3d|%*d|%-*d|\n", 42, 42, -42, 1, 2, 7, 0, -7, 4, 1, 4, 1);
    printf("%x|%#X|%#o|%#x|%u|%hhd|%hu|%llu|%c|%%|%.2s|%6s|%.*s\n", 255, 255, 8, 0, -1, 200, -1, -1LL, 'A', "abc", "é", 1, "xy");
    char small[4];
    int wanted = snprintf(small, sizeof small, "%d", 123456);
    printf("%d %s %d\n", wanted, small, snprintf(NULL, 0, "%s", "four"));
}

static void scanning(void) {
    int a, b, c, used;
    short h;
    float f;
    double d;
    char word[16], rest[16], letter;
    int count = sscanf(" 12,0x1f 017 ab-c;x 1.5e1 -2 99", "%d,%x %i %[a-c-];%c %f %lf %*1d%hd%n", &a, &b, &c, word, &letter, &f, &d, &h, &used);
    printf("%d: %d %d %d %s %c %g %g %d %d\n", count, a, b, c, word, letter, f, d, h, used);
    printf("%d %d ", sscanf("", "%d", &a), sscanf("x", "%d", &a));
    printf("%d ", sscanf("longword k=v", "%4s%*s %[^=]", word, rest));
    printf("%s %s\n", word, rest);
    char* end;
    a = strtol("  -0x1Ag", &end, 0);
    printf("%d %s %d %d %g ", a, end, atoi("12ab"), (int)strtol("z", NULL, 36), atof("1e3x"));
    d = strtod("none", &end);
    printf("%g %s %lld\n", d, end, strtoll("99999999999999999999", NULL, 10));
}

static void strings(void) {
    char text[32] = "one, two;;three", padded[6] = "xxxxx";
    for (char* token = strtok(text, ", ;"); token; token = strtok(NULL, ", ;")) printf("[%s]", token);
    strncpy(padded, "ab", 4);
    strncat(strcat(strcpy(text, "ab"), "cd"), "efgh", 2);
    memmove(text + 1, text, 4);
    printf(" %d%c %s %s %s %s %s\n", padded[3], padded[4], text, strchr(text, 'b'), strrchr(text, 'a'), strstr(text, "cd"), strpbrk(text, "xd"));
    printf("%d %d %d %d %d ", SIGN(strcmp("a", "ab")), SIGN(strcmp("\xff", "a")), strncmp("abx", "aby", 2), strcasecmp("ABC", "abc"), SIGN(memcmp("b", "a", 1)));
    printf("%d %d %d %d\n", (int)strspn("aabc", "a"), (int)strcspn("aabc", "c"), strchr(text, 'z') == NULL, (int)(strchr(text, 0) - text));
    int counts[6] = { 0 };
    for (int c = -1; c < 256; c++) {
        int classes[] = { isalnum(c), iscntrl(c), ispunct(c), isspace(c), isxdigit(c), toupper(c) != tolower(c) };
        for (int i = 0; i < 6; i++) counts[i] += classes[i] != 0;
    }
    for (int i = 0; i < 6; i++) printf("%d ", counts[i]);
    puts(strerror(ENOENT));
}

static void files(void) {
    char line[8];
    FILE* file = tmpfile();
    fprintf(file, "first line\n%d\n", 42);
    fseek(file, 2, SEEK_END);
    fputc('!', file);
    rewind(file);
    printf("%s|", fgets(line, sizeof line, file));
    printf("%s|", fgets(line, sizeof line, file));
    ungetc('7', file);
    int number, position = ftell(file);
    fscanf(file, "%d", &number);
    int count = fread(line, 3, 2, file);
    printf("%d %d %d %d %d ", position, number, count, line[1], feof(file) != 0);
    printf("%d\n", fseek(file, -1, SEEK_SET));
    fclose(file);
}

int main(void) {
    formats(), scanning(), strings(), files();
    int exponent;
    double whole, fraction = modf(-2.75, &whole), mantissa = frexp(48, &exponent);
    printf("%g %g %g %d %g %g %g %.6f\n", fraction, whole, mantissa, exponent, round(-2.5), fmod(-7, 3), ldexp(3, 4), pow(2, 0.5) * sin(M_PI_4));
    time_t moment = 951827696;
    char stamp[64];
    struct tm parts = *gmtime(&moment);
    strftime(stamp, sizeof stamp, "%F %T %j %a %B %I%p", &parts);
    printf("%s %s", stamp, asctime(&parts));
    return 0;
}
