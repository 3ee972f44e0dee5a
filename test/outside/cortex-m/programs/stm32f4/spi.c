// Speaks to a NOR flash and an MPU-6000 on SPI1. WAY is 0 to poll, 1 for interrupts, and 2 for DMA.
#include <string.h>
#include "board.h"

#define SPI(offset) AT(0x40013000 + (offset))
#define CR1 SPI(0)
#define CR2 SPI(4)
#define SR SPI(8)
#define DR SPI(12)
enum { MSTR = 4, SPE = 0x40, LSBFIRST = 0x80, SSI = 0x100, SSM = 0x200, DFF = 0x800, MASTER = MSTR | SSI | SSM | SPE };
enum { RXNE = 1, TXE = 2, BSY = 0x80 };

static uint8_t bytes[16];
static volatile int done, total, ticks;

void on_tick(void) { ticks++; }

void on_irq(void) {
  bytes[done++] = DR;
  if (done < total) DR = bytes[done];
  else CR2 = 0;
}

static int swap(int value) {
  DR = value;
  while (!(SR & RXNE)) {}
  return DR;
}

static void transfer(const char *sent, int count) {
  memcpy(bytes, sent, count);
  __asm volatile("" ::: "memory");
  write_pin('B', 0, 0);
  if (WAY == 0) for (int at = 0; at < count; at++) bytes[at] = swap(bytes[at]);
  if (WAY == 1) {
    done = 0, total = count, CR2 = 0x40, DR = bytes[0];
    while (done < count) {}
  }
  if (WAY == 2) {
    start_dma(2, 0, 3 << 25 | 1 << 10, &DR, bytes, count);
    start_dma(2, 3, 3 << 25 | 1 << 10 | 1 << 6, &DR, sent, count);
    CR2 = 3;
    while (!(dma_flags(2, 0) & 0x20)) {}
    CR2 = 0;
  }
  __asm volatile("" ::: "memory");
  write_pin('B', 0, 1);
}

int main(void) {
  AT(0xe000e014) = 15999;
  AT(0xe000e010) = 7;
  APB2ENR |= 1 << 12;
  for (int pin = 4; pin <= 7; pin++) set_pin('A', pin, ALTERNATE, 5);
  AHB1ENR |= 2;
  write_pin('B', 0, 1);
  set_pin('B', 0, OUTPUT, 0);
  enable_interrupt(35);
  while (ticks < 110) {}

  CR1 = MASTER & ~SSI;
  int fault = SR;
  CR1 = MASTER | 2 << 3;
  SAY("mode fault %02x, then %02x", fault, (int)SR);

  transfer("\x9f...", 4);
  SAY("id %02x%02x%02x", bytes[1], bytes[2], bytes[3]);
  transfer("\x06", 1);
  transfer("\x02\0\1\0orbit", 9);
  int polls = 0;
  do transfer("\x05.", 2); while (bytes[1] & 1 && ++polls < 1000);
  transfer("\x03\0\1\0.....", 9);
  SAY("%.5s after %s", bytes + 4, polls ? "a wait" : "no wait");

  CR1 = MASTER | DFF | LSBFIRST;
  write_pin('B', 0, 0);
  int first = swap(0x00f9), second = swap(0);
  write_pin('B', 0, 1);
  SAY("turned %04x %04x", first, second);

  // NSS selects the other device for as long as SPE is set.
  CR1 = 0, CR2 = 4, CR1 = MSTR | SPE | DFF | 3 << 3;
  SAY("who %02x", swap(0xf500) & 0xff);
  DR = 0, DR = 0;
  while (SR & BSY) {}
  (void)DR;
  int overrun = SR;
  SAY("overrun %02x, then %02x", overrun, (int)SR);
}
