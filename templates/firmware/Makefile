# Builds build/obc.elf. It needs arm-none-eabi-gcc, and no C library.
CC = arm-none-eabi-gcc
CFLAGS = -mcpu=cortex-m4 -mthumb -mfloat-abi=soft -ffreestanding -std=c11 -Og -g -Wall -Wextra
FLATSAT ?= $(firstword $(wildcard node_modules/.bin/flatsat ../node_modules/.bin/flatsat) flatsat)

SOURCES = $(sort $(wildcard firmware/*.c))
HEADERS = $(wildcard firmware/*.h) firmware/dictionary.h

build/obc.elf: $(SOURCES) $(HEADERS) firmware/link.ld Makefile
	mkdir -p build
	$(CC) $(CFLAGS) -nostdlib -T firmware/link.ld $(SOURCES) -lgcc -o $@

# The C and the ground take their ids and layouts from one place.
firmware/dictionary.h: dictionary.ts
	$(FLATSAT) export c . --out $@

clean:
	rm -rf build

.PHONY: clean
