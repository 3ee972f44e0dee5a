// Starts an SD card in the order of ST's HAL, reads its first sector, and writes two and reads them back.
// WAY is 0 for polling, 1 for interrupts and 2 for DMA. PA12 low gives the card power.
#include <string.h>
#include "board.h"

#define SDIO(offset) AT(0x40012c00 + (offset))
#define CLKCR SDIO(4)
#define RESP(number) SDIO(0x10 + 4 * (number))
#define DCTRL SDIO(0x2c)
#define STA SDIO(0x34)
#define ICR SDIO(0x38)
#define MASK SDIO(0x3c)
#define FIFO SDIO(0x80)

enum { CCRCFAIL = 1, DCRCFAIL = 2, CTIMEOUT = 4, DTIMEOUT = 8, TXUNDERR = 0x10, RXOVERR = 0x20, CMDREND = 0x40, CMDSENT = 0x80 };
enum { DATAEND = 0x100, TXFIFOHE = 1 << 14, RXFIFOHF = 1 << 15, RXDAVL = 1 << 21 };
enum { DATA_ERRORS = DCRCFAIL | DTIMEOUT | TXUNDERR | RXOVERR, NONE = 0, SHORT = 1, LONG = 3, SECTOR = 5000 };

#ifndef CARD_WIDTH
#define CARD_WIDTH 2
#endif
#ifndef FLOW_CONTROL
#define FLOW_CONTROL 0
#endif
#ifndef DAWDLE
#define DAWDLE 0
#endif

static uint32_t address, written[256], got[256];
static uint32_t *volatile next, *volatile end;

static int command(int index, uint32_t argument, int response) {
  const int ends = CCRCFAIL | CTIMEOUT | CMDREND | CMDSENT;
  ICR = ends;
  SDIO(8) = argument;
  SDIO(12) = index | response << 6 | 1 << 10;
  while (!(STA & ends)) {}
  return STA & ends;
}

static int app_command(int index, uint32_t argument) {
  command(55, address, SHORT);
  return command(index, argument, SHORT);
}

static void serve_fifo(void) {
  if (STA & RXFIFOHF) for (int word = 0; word < 8; word++) *next++ = FIFO;
  else if (STA & TXFIFOHE && next < end) for (int word = 0; word < 8; word++) FIFO = *next++;
  if (next == end) MASK = 0;
}

void on_irq(void) { serve_fifo(); }

static void start_data(int is_reading, int sectors) {
  SDIO(0x24) = 2400000;
  SDIO(0x28) = 512 * sectors;
  DCTRL = 1 | is_reading << 1 | (WAY == 2) << 3 | 9 << 4;
  if (WAY == 1) MASK = is_reading ? RXFIFOHF : TXFIFOHE;
}

/** Gives the flags of what went wrong. */
static int transfer(int is_reading, uint32_t *words, int sector, int sectors) {
  DCTRL = 0;
  ICR = 0x7ff;
  next = words;
  end = words + 128 * sectors;
  // SDIO controls the flow, so the count does not matter.
  if (WAY == 2) start_dma(2, 3, 4 << 25 | 2 << 13 | 2 << 11 | 1 << 10 | !is_reading << 6 | 1 << 5, &FIFO, words, 1);
  if (is_reading) start_data(1, sectors);
  command((is_reading ? 17 : 24) + (sectors > 1), sector, SHORT);
  if (!is_reading) start_data(0, sectors);
  while (!(STA & (DATAEND | DATA_ERRORS))) {
    if (WAY == 0) serve_fifo();
    for (volatile int turn = 0; turn < DAWDLE; turn++) {}
  }
  const int errors = STA & DATA_ERRORS;
  if (WAY == 2 && !errors) while (!(dma_flags(2, 3) & 0x20)) {}
  while (WAY == 0 && STA & RXDAVL) *next++ = FIFO;
  if (sectors > 1) command(12, 0, SHORT);
  while (command(13, address, SHORT) == CMDREND && (RESP(1) >> 9 & 15) == 7) {}
  return errors;
}

int main(void) {
  use_pll();
  APB2ENR |= 1 << 11;
  set_pin('A', 12, OUTPUT, 0);
  for (int pin = 8; pin <= 12; pin++) set_pin('C', pin, ALTERNATE, 12);
  set_pin('D', 2, ALTERNATE, 12);
  enable_interrupt(49);
  SDIO(0) = 3;
  CLKCR = 118 | 1 << 8;
  command(0, 0, NONE);
  if (command(8, 0x1aa, SHORT) == CTIMEOUT || RESP(1) != 0x1aa) return SAY("no card"), 0;
  while (app_command(41, 0xc0100000) == CCRCFAIL && !(RESP(1) >> 31)) {}
  command(2, 0, LONG);
  command(3, 0, SHORT);
  address = RESP(1) & 0xffff0000;
  command(9, address, LONG);
  SAY("%d MiB", (int)(((RESP(2) & 0x3f) << 16 | RESP(3) >> 16) + 1) / 2);
  command(7, address, SHORT);
  app_command(6, CARD_WIDTH);
  CLKCR = 1 << 8 | 1 << 11 | FLOW_CONTROL << 14;

  int errors = transfer(1, got, 0, 1);
  SAY("read %x, ends in %04x", errors, (unsigned)(got[127] >> 16));
  if (errors) return 0;
  for (int word = 0; word < 256; word++) written[word] = 0x01010101u * word;
  SAY("wrote %x", transfer(0, written, SECTOR, 2));
  errors = transfer(1, got, SECTOR, 2);
  SAY("read %x, %s", errors, memcmp(written, got, sizeof got) ? "other" : "same");
  command(32, SECTOR + 1, SHORT);
  command(33, SECTOR + 1, SHORT);
  command(38, 0, SHORT);
  while (command(13, address, SHORT) == CMDREND && (RESP(1) >> 9 & 15) == 7) {}
  errors = transfer(1, got, 1 << 20, 1);
  SAY("beyond its end %x", errors);
  return 0;
}
