// Speaks to an MCP9808 on I2C1, in the sequences of RM0090. WAY is 0 to poll, 1 for interrupts, and 2 for DMA.
#include "board.h"

#define I2C(offset) AT(0x40005400 + (offset))
#define CR1 I2C(0)
#define CR2 I2C(4)
#define DR I2C(0x10)
#define SR1 I2C(0x14)
#define SR2 I2C(0x18)
enum { PE = 1, START = 0x100, STOP = 0x200, ACK = 0x400, POS = 0x800, SWRST = 0x8000 };
enum { INTERRUPTS = 0x700, DMAEN = 0x800, LAST = 0x1000 };
enum { SB = 1, ADDR = 2, BTF = 4, RXNE = 0x40, TXE = 0x80, ARLO = 0x200, AF = 0x400, BUSY = 2 };

static volatile int ticks, errors;
void on_tick(void) { ticks++; }
void on_irq(void) { CR2 &= ~INTERRUPTS; }

static void pause(int milliseconds) {
  for (int end = ticks + milliseconds; ticks < end;) {}
}

static int await(int flag) {
  for (int end = ticks + 5; ticks < end;) {
    if (WAY == 1) {
      CR2 |= INTERRUPTS;
      while (CR2 & INTERRUPTS && ticks < end) {}
      if (ticks >= end) break;
    }
    int status = SR1;
    if (status & (ARLO | AF)) return errors |= status & (ARLO | AF), 0;
    if (status & flag) return 1;
  }
  return errors |= flag, 0;
}

static void set_up(void) {
  set_pin('B', 6, ALTERNATE, 4);
  set_pin('B', 7, ALTERNATE, 4);
  CR1 = SWRST;
  CR1 = 0;
  CR2 = 16;
  I2C(0x1c) = 80;
  CR1 = PE;
}

static int call(int address) {
  CR1 = PE | ACK | START;
  if (!await(SB)) return 0;
  DR = address;
  return await(ADDR);
}

static int send(int address, const uint8_t *bytes, int count) {
  if (!call(address << 1)) return 0;
  (void)SR2;
  if (WAY == 2) {
    start_dma(1, 6, 1 << 25 | 1 << 10 | 1 << 6, &DR, bytes, count);
    CR2 |= DMAEN;
    while (!(dma_flags(1, 6) & 0x20)) {}
    CR2 &= ~DMAEN;
  } else while (count-- && await(TXE)) DR = *bytes++;
  return await(BTF);
}

static void receive(int address, volatile uint8_t *bytes, int count) {
  if (!call(address << 1 | 1)) return;
  if (count == 1) {
    CR1 &= ~ACK;
    (void)SR2;
    CR1 |= STOP;
    if (await(RXNE)) *bytes = DR;
  } else if (WAY == 2) {
    start_dma(1, 0, 1 << 25 | 1 << 10, &DR, bytes, count);
    CR2 |= DMAEN | LAST;
    (void)SR2;
    while (!(dma_flags(1, 0) & 0x20)) {}
    CR1 |= STOP;
    CR2 &= ~(DMAEN | LAST);
  } else {
    if (count == 2) CR1 = PE | POS;
    (void)SR2;
    for (; count > 3 && await(RXNE); count--) *bytes++ = DR;
    if (count == 3 && await(BTF)) CR1 &= ~ACK, *bytes++ = DR;
    await(BTF);
    CR1 |= STOP;
    bytes[0] = DR;
    bytes[1] = DR;
  }
}

static void finish(void) {
  if (SR2 & 1) CR1 |= STOP;
  SR1 = 0;
  pause(2);
}

static void show(int address, uint8_t pointer, int count) {
  static volatile uint8_t bytes[8];
  static uint8_t sent;
  sent = pointer;
  errors = 0;
  if (send(address, &sent, 1)) receive(address, bytes, count);
  finish();
  if (errors) printf("error %x", errors);
  else for (int at = 0; at < count; at++) printf("%02x", bytes[at]);
  SAY("%s", SR2 & BUSY ? " busy" : "");
}

static void clock_free(void) {
  int pulses = 0;
  GPIO('B', 0x14) = 0xc0;
  set_pin('B', 6, OUTPUT, 0);
  set_pin('B', 7, OUTPUT, 0);
  for (; pulses < 9 && !read_pin('B', 7); pulses++) write_pin('B', 6, 0), pause(1), write_pin('B', 6, 1), pause(1);
  SAY("%d pulses", pulses);
  set_up();
}

int main(void) {
  static const uint8_t limit[] = {2, 0x05, 0x50};
  AT(0xe000e014) = 15999;
  AT(0xe000e010) = 7;
  APB1ENR |= 1 << 21;
  AHB1ENR |= 2;
  GPIO('B', 4) = 0xc0;
  enable_interrupt(31);
  enable_interrupt(32);
  set_up();
  send(0x18, limit, 3);
  finish();
  show(0x18, 2, 1);
  show(0x18, 2, 2);
  show(0x18, 6, 3);
  show(0x18, 7, 5);
  show(0x19, 6, 2);
  for (;;) {
    pause(50 - ticks % 50);
    show(0x18, 6, 2);
    if (SR2 & BUSY) clock_free();
  }
}
