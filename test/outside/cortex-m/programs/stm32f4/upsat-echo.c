// For UPSat's OBC board: sends back what comes by the umbilical, and switches the card on at the first byte.
#include "board.h"

#define USART(offset) AT(0x40004800 + (offset))

int main(void) {
  // At the crystal's own rate, so that another crystal would garble every byte.
  RCC(0) |= 1 << 16;
  while (!(RCC(0) & 1 << 17)) {}
  RCC(8) = 1;
  set_pin('B', 10, ALTERNATE, 7);
  set_pin('B', 11, ALTERNATE, 7);
  APB1ENR |= 1 << 18;
  USART(8) = 12000000 / 9600;
  USART(0xc) = 0x200c;
  for (;;) {
    while (!(USART(0) & 0x20)) {}
    const uint8_t byte = USART(4);
    set_pin('A', 12, OUTPUT, 0);
    while (!(USART(0) & 0x80)) {}
    USART(4) = byte;
  }
}
