// Prints each frame that passes the filters, and each change of its error flags. With SENDS it sends first.
#include "board.h"

#ifndef UNIT
#define UNIT 1
#endif
#ifndef MODE
#define MODE 0
#endif
#ifndef TIMING
#define TIMING 0
#endif
#define CAN(offset) AT(0x40006000 + 0x400 * UNIT + (offset))
#define FILTER(offset) AT(0x40006600 + (offset))
#define STANDARD(id) ((uint32_t)(id) << 21)
#define EXTENDED(id) ((uint32_t)(id) << 3 | 4)
enum { REMOTE = 2, FIRST = UNIT == 1 ? 0 : 14 };

static volatile struct { uint32_t fifo, words[3]; } heard[32];
static volatile int count;

void on_irq(void) {
  int fifo = interrupt_number() - (UNIT == 1 ? 20 : 64);
  heard[count].fifo = fifo;
  for (int at = 0; at < 3; at++) heard[count].words[at] = CAN(0x1b0 + 16 * fifo + 4 * at);
  count++;
  CAN(12 + 4 * fifo) = 0x20;
}

static void send(uint32_t identifier, int length, uint32_t data) {
  while (!(CAN(8) & 7 << 26)) {}
  int box = 0x180 + 16 * (CAN(8) >> 24 & 3);
  CAN(box + 4) = length;
  CAN(box + 8) = data;
  CAN(box) = identifier | 1;
}

int main(void) {
  static const uint32_t banks[] = {
      0xfe00u << 16 | 0x120 << 5, 0xffffu << 16 | 0x300 << 5 | 0x10,  // Masks of 16 bits, to FIFO 0
      STANDARD(0x123), EXTENDED(0x1abcdef0),                           // A list of 32 bits, to FIFO 1
      0x401 << 21 | 0x400 << 5, 0x403 << 21 | 0x402 << 5,              // A list of 16 bits, to FIFO 0
      EXTENDED(0x500), EXTENDED(0x1fffff00),                           // A mask of 32 bits, to FIFO 1
  };
  APB1ENR |= 3 << 25;
  set_pin('B', UNIT == 1 ? 8 : 12, ALTERNATE, 9);
  set_pin('B', UNIT == 1 ? 9 : 13, ALTERNATE, 9);
  CAN(0) = 1 | MODE;
  while ((CAN(4) & 3) != 1) {}
  CAN(0x1c) = 12 << 16 | 1 << 20 | TIMING;
  FILTER(4) = 6 << FIRST;
  FILTER(12) = FILTER(0x14) = 10 << FIRST;
  for (int at = 0; at < 8; at++) FILTER(0x40 + 8 * FIRST + 4 * at) = banks[at];
  FILTER(0x1c) = 15 << FIRST;
  FILTER(0) &= ~1;
#ifndef DEAF
  CAN(0x14) = 0x12;
#endif
  enable_interrupt(UNIT == 1 ? 20 : 64);
  enable_interrupt(UNIT == 1 ? 21 : 65);
  CAN(0) = MODE;
  while (CAN(4) & 1) {}
#ifdef SENDS
  AT(0xe000e014) = 31999;
  AT(0xe000e010) = 5;
  while (!(AT(0xe000e010) & 1 << 16)) {}
  send(STANDARD(0x402), 1, 0xaa);
  send(EXTENDED(0x1abcdef0), 4, 0x04030201);
  send(STANDARD(0x123), 2, 0xbbcc);
  if (SENDS > 3) {
    while ((CAN(8) >> 26 & 7) != 7) {}
    send(STANDARD(0x300) | REMOTE, 5, 0);
    send(STANDARD(0x300), 1, 0);
    send(EXTENDED(0x5aa), 0, 0);
  }
#endif
  for (uint32_t shown = 0, flags = 0, fifo = 0;;) {
    uint32_t errors = CAN(0x18);
    if ((errors & 6) != flags) SAY("flags %x, code %d", (int)(flags = errors & 6), (int)(errors >> 4 & 7));
#ifdef DEAF
    if (CAN(12) & 0x10 && !fifo++) {
      SAY("fifo %02x", (int)CAN(12));
      CAN(0x14) = 0x12;
    }
#endif
    for (; shown < count; shown++) {
      uint32_t id = heard[shown].words[0], more = heard[shown].words[1];
      SAY("%x%s in %d by %d: %d %x", (int)(id >> (id & 4 ? 3 : 21)), id & REMOTE ? "?" : "", (int)heard[shown].fifo,
          (int)(more >> 8 & 0xff), (int)(more & 15), (int)heard[shown].words[2]);
    }
  }
}
