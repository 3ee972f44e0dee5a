// What the tests of the STM32F4's peripherals share. Registers are reached by address, as in RM0090.
#include <stdint.h>
#include <stdio.h>

#define AT(address) (*(volatile uint32_t *)(address))
#define RCC(offset) AT(0x40023800 + (offset))
#define AHB1ENR RCC(0x30)
#define AHB2ENR RCC(0x34)
#define APB1ENR RCC(0x40)
#define APB2ENR RCC(0x44)
#define GPIO(port, offset) AT(0x40020000 + 0x400 * ((port) - 'A') + (offset))
#define DMA(number, offset) AT(0x40025c00 + 0x400 * (number) + (offset))
#define STREAM(number, stream, offset) DMA(number, 0x10 + 0x18 * (stream) + (offset))

enum { INPUT, OUTPUT, ALTERNATE, ANALOG };

static inline void set_pin(char port, int pin, int mode, int function) {
  AHB1ENR |= 1 << (port - 'A');
  GPIO(port, 0x20 + pin / 8 * 4) = (GPIO(port, 0x20 + pin / 8 * 4) & ~(15u << pin % 8 * 4)) | (uint32_t)function << pin % 8 * 4;
  GPIO(port, 0) = (GPIO(port, 0) & ~(3u << 2 * pin)) | (uint32_t)mode << 2 * pin;
}

static inline void write_pin(char port, int pin, int is_high) { GPIO(port, 0x18) = 1u << (is_high ? pin : pin + 16); }
static inline int read_pin(char port, int pin) { return GPIO(port, 0x10) >> pin & 1; }
static inline void enable_interrupt(int number) { AT(0xe000e100 + number / 32 * 4) = 1u << number % 32; }

/** The number of the interrupt whose handler is running. */
static inline int interrupt_number(void) { return (AT(0xe000ed04) & 0x1ff) - 16; }

/** 168 MHz from a crystal of 8 MHz, with APB1 at 42 MHz and APB2 at 84 MHz. */
static inline void use_pll(void) {
  RCC(0) |= 1 << 16;
  while (!(RCC(0) & 1 << 17)) {}
  RCC(4) = 8 | 336 << 6 | 1 << 22 | 7 << 24;
  RCC(0) |= 1 << 24;
  while (!(RCC(0) & 1 << 25)) {}
  RCC(8) = 5 << 10 | 4 << 13 | 2;
  while ((RCC(8) & 12) != 8) {}
}

/** `control` is the stream's CR, without EN. */
static inline void start_dma(int number, int stream, uint32_t control, volatile void *peripheral, volatile const void *memory, int count) {
  AHB1ENR |= 1 << (20 + number);
  DMA(number, stream < 4 ? 8 : 12) = 0x3du << (int[]){0, 6, 16, 22}[stream % 4];
  STREAM(number, stream, 4) = count;
  STREAM(number, stream, 8) = (uint32_t)peripheral;
  STREAM(number, stream, 12) = (uint32_t)memory;
  STREAM(number, stream, 0) = control;
  STREAM(number, stream, 0) = control | 1;
}

static inline int dma_flags(int number, int stream) { return DMA(number, stream < 4 ? 0 : 4) >> (int[]){0, 6, 16, 22}[stream % 4] & 0x3d; }

/** At once, so that a test can tell when. */
#define SAY(...) (printf(__VA_ARGS__), putchar('\n'), fflush(stdout))
