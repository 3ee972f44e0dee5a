// Echoes five bytes on USART2, in upper case: by polling, by interrupt and by DMA, as WAY says.
#include "board.h"

#define USART(offset) AT(0x40004400 + (offset))
#ifndef FUNCTION
#define FUNCTION 7
#endif

static volatile char text[5];
static volatile int count;

void on_irq(void) {
  if (interrupt_number() == 38) text[count++] = USART(4);
  else DMA(1, 12) = 0x3d << 6, count = 5;
}

int main(void) {
  use_pll();
  set_pin('A', 2, ALTERNATE, FUNCTION);
  set_pin('A', 3, ALTERNATE, 7);
  APB1ENR |= 1 << 17;
  USART(8) = 42000000 / BAUD;
  USART(0x14) = WAY == 2 ? 0xc0 : 0;
  USART(0xc) = 0x200c | (WAY == 1) << 5;
  enable_interrupt(38);
  enable_interrupt(16);
  if (WAY == 2) start_dma(1, 5, 4 << 25 | 1 << 10 | 1 << 4, &USART(4), text, 5);
  int errors = 0;
  while (count < 5) {
    if (WAY == 0 && USART(0) & 0x20) errors |= USART(0) & 15, text[count++] = USART(4);
  }
  for (int at = 0; at < 5; at++) text[at] &= ~32;
  USART(0) = ~0x40;
  if (WAY == 2) start_dma(1, 6, 4 << 25 | 1 << 10 | 1 << 6, &USART(4), text, 5);
  for (int at = 0; WAY != 2 && at < 5; at++) {
    while (!(USART(0) & 0x80)) {}
    USART(4) = text[at];
  }
  while (!(USART(0) & 0x40)) {}
  SAY("errors %d", errors);
  for (;;) {}
}
