/* A bitwise CRC-16 over 400 KiB, five times: the kind of loop that save scripts spend their time in. */
#include <stdio.h>
#include <stdlib.h>

#define SIZE 409600

int crc16(unsigned char *data, int size) {
    int crc = 0xFFFF;
    for (int i = 0; i < size; i++) {
        crc ^= data[i] << 8;
        for (int bit = 0; bit < 8; bit++) {
            if (crc & 0x8000) crc = ((crc << 1) ^ 0x1021) & 0xFFFF;
            else crc = (crc << 1) & 0xFFFF;
        }
    }
    return crc;
}

int main() {
    unsigned char *data = malloc(SIZE);
    for (int i = 0; i < SIZE; i++) data[i] = i % 251;
    int total = 0;
    for (int pass = 0; pass < 5; pass++) total += crc16(data, SIZE - pass);
    printf("%d\n", total);
    free(data);
    return 0;
}
