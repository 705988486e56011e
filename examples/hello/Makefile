# hello.elf and icon.icn are committed, so `make` needs only makerom. `make elf` and `make icon` make them again.

MAKEROM ?= makerom
ARM_CC ?= arm-none-eabi-gcc
ARM_CFLAGS = -march=armv6k -mtune=mpcore -marm -Os -Wall -Wextra -ffreestanding
# --nmagic keeps page padding out of the file; --strip-all keeps the builder's file names out.
ARM_LDFLAGS = -nostdlib -T hello.ld -Wl,--nmagic,--strip-all,--build-id=none

.PHONY: cia elf icon clean

cia:
	$(MAKEROM) -f cia -o hello.cia -rsf hello.rsf -elf hello.elf -icon icon.icn

elf:
	$(ARM_CC) $(ARM_CFLAGS) $(ARM_LDFLAGS) -o hello.elf hello.c
	chmod -x hello.elf

icon:
	node make-icon.js

clean:
	rm -f hello.cia
