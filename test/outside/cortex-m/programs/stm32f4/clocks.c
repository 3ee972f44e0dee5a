// Raises PB5 after 16.8 million cycles on the PLL, tells PB4's level and the flags of its reset, and copies by DMA.
#include "board.h"

static volatile int ticks;
void on_tick(void) { ticks++; }

void on_nmi(void) {
  SAY("on source %d", (int)RCC(8) >> 2 & 3);
  RCC(12) = 1 << 23;
}

int main(void) {
  SAY("reset %02x", (int)(RCC(0x74) >> 24));
  RCC(0x74) |= 1 << 24;
  use_pll();
  RCC(0) |= 1 << 19;
  GPIO('B', 0) = 0x400;
  SAY("unclocked %x", (int)GPIO('B', 0));
  set_pin('B', 4, INPUT, 0);
  set_pin('B', 5, OUTPUT, 0);
  AT(0xe000e014) = 168000 - 1;
  AT(0xe000e010) = 7;
  while (ticks < 100) {}
  write_pin('B', 5, 1);
  static char copy[8];
  start_dma(2, 0, 2 << 6 | 3 << 9, "flatsat", copy, 8);
  while (!(dma_flags(2, 0) & 0x28)) {}
  start_dma(2, 1, 2 << 6 | 3 << 9, "flatsat", (void *)0x10000000, 8);
  while (!(dma_flags(2, 1) & 0x28)) {}
  SAY("%s %x, to the CCM %x", copy, dma_flags(2, 0), dma_flags(2, 1));
  while (!read_pin('B', 4)) {}
  SAY("tripped");
  AT(0x40007400) = 1;
  AT(0xe000ed0c) = 0x05fa0004;
  for (;;) {}
}
