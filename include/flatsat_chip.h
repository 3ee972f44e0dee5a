// The chip `generic`: a Cortex-M4F at 100 MHz with plain peripherals. See docs/generic-chip.md.
// Define FLATSAT_STARTUP before including this in one C file, for a vector table and start-up code.
#ifndef FLATSAT_CHIP_H
#define FLATSAT_CHIP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define FLATSAT_CLOCK_HZ 100000000u
#define FLATSAT_PRIORITY_BITS 4

// Each unit begins with `status` and `interrupts`, and interrupts while they have a bit in common.
// A bit that is marked "event" stays until a 1 is written to it. A unit's number is that of its interrupt.
#define FLATSAT_UNIT(type, number) ((volatile type *)(0x40000000u + 0x400u * (number)))
#define FLATSAT_UART(index) FLATSAT_UNIT(flatsat_uart, 0 + (index)) // 0 to 5
#define FLATSAT_I2C(index) FLATSAT_UNIT(flatsat_i2c, 6 + (index))   // 0 or 1
#define FLATSAT_SPI(index) FLATSAT_UNIT(flatsat_spi, 8 + (index))   // 0 or 1
#define FLATSAT_CAN(index) FLATSAT_UNIT(flatsat_can, 10 + (index))  // 0 or 1
#define FLATSAT_PORT FLATSAT_UNIT(flatsat_port, 12)
#define FLATSAT_WORD(address) (*(volatile uint32_t *)(address))

static inline uint32_t flatsat_number_of(volatile void *unit) { return ((uintptr_t)unit >> 10) & 15; }
static inline void flatsat_enable_interrupt(volatile void *unit) { FLATSAT_WORD(0xe000e100) = 1u << flatsat_number_of(unit); }

/** Puts its registers back, and ends a hang. */
static inline void flatsat_reset_unit(volatile void *unit) { FLATSAT_WORD(0x40010004) = flatsat_number_of(unit); }

// Resets and time

enum { FLATSAT_POWER_ON, FLATSAT_BROWN_OUT, FLATSAT_RESET_PIN, FLATSAT_COMMANDED, FLATSAT_WATCHDOG };

static inline uint32_t flatsat_reset_cause(void) { return FLATSAT_WORD(0x40010000); }

static inline void flatsat_reset(void) {
  FLATSAT_WORD(0xe000ed0c) = 0x05fa0004;
  for (;;) {}
}

/** The chip resets unless this is called again in time. The first call starts the watchdog. */
static inline void flatsat_feed_watchdog(uint32_t timeout_ms) { FLATSAT_WORD(0x40010400) = timeout_ms; }

/** Has SysTick_Handler called so often in a second: 6 times or more. */
static inline void flatsat_start_tick(uint32_t hz) {
  FLATSAT_WORD(0xe000e014) = FLATSAT_CLOCK_HZ / hz - 1;
  FLATSAT_WORD(0xe000e018) = 0;
  FLATSAT_WORD(0xe000e010) = 7;
}

// Non-volatile memory. It begins as 0xFF, takes each byte at once, and its addresses wrap round.

#define FLATSAT_MEMORY_BYTES 0x40000u

static inline void flatsat_memory_read(uint32_t address, void *bytes, size_t count) {
  FLATSAT_WORD(0x40010800) = address;
  for (size_t at = 0; at < count; at++) ((uint8_t *)bytes)[at] = (uint8_t)FLATSAT_WORD(0x40010804);
}

static inline void flatsat_memory_write(uint32_t address, const void *bytes, size_t count) {
  FLATSAT_WORD(0x40010800) = address;
  for (size_t at = 0; at < count; at++) FLATSAT_WORD(0x40010804) = ((const uint8_t *)bytes)[at];
}

// The pins P0 to P31, a bit for each. `status` has an event for each pin whose level has changed.

typedef struct {
  uint32_t status, interrupts, input, output;
  uint32_t driven;     // Other pins float
  uint32_t set, clear; // Bits of `output`
} flatsat_port;

static inline bool flatsat_pin_read(unsigned pin) { return (FLATSAT_PORT->input >> pin) & 1; }

/** The first call makes the pin an output. */
static inline void flatsat_pin_write(unsigned pin, bool is_high) {
  if (is_high) FLATSAT_PORT->set = 1u << pin;
  else FLATSAT_PORT->clear = 1u << pin;
  if (!((FLATSAT_PORT->driven >> pin) & 1)) FLATSAT_PORT->driven |= 1u << pin;
}

// UARTs: 8N1, with a queue of 16 bytes each way. One listens from when any of its registers is first used.

typedef struct {
  uint32_t status, interrupts;
  uint32_t baud; // 115200 at reset
  uint32_t data;
} flatsat_uart;

enum {
  FLATSAT_UART_RECEIVED = 1,
  FLATSAT_UART_HAS_ROOM = 2,
  FLATSAT_UART_ALL_SENT = 4,
  FLATSAT_UART_OVERRUN = 8,  // Event
  FLATSAT_UART_GARBLED = 16, // Event: the line has another rate
};

static inline void flatsat_uart_write(volatile flatsat_uart *uart, const void *bytes, size_t count) {
  for (size_t at = 0; at < count; at++) {
    while (!(uart->status & FLATSAT_UART_HAS_ROOM)) {}
    uart->data = ((const uint8_t *)bytes)[at];
  }
}

/** The next byte, or -1. */
static inline int flatsat_uart_read(volatile flatsat_uart *uart) {
  return uart->status & FLATSAT_UART_RECEIVED ? (int)uart->data : -1;
}

// I2C masters

typedef struct {
  uint32_t status, interrupts;
  uint32_t clock_hz; // 100000 at reset
  uint32_t data, command;
  uint32_t lines; // Reads their levels. A 0 that is written pulls that line low
} flatsat_i2c;

enum {
  FLATSAT_I2C_READY = 1,
  FLATSAT_I2C_REFUSED = 2, // Of the last command: no acknowledgement
  FLATSAT_I2C_HELD = 4,    // Of the last command: SDA was low against its will, or SCL for 25 ms. It has let go
};
enum { FLATSAT_I2C_START = 1, FLATSAT_I2C_SEND, FLATSAT_I2C_RECEIVE, FLATSAT_I2C_RECEIVE_LAST, FLATSAT_I2C_STOP };
enum { FLATSAT_I2C_SCL = 1, FLATSAT_I2C_SDA = 2 };

/** 0, FLATSAT_I2C_REFUSED or FLATSAT_I2C_HELD. */
static inline int flatsat_i2c_step(volatile flatsat_i2c *i2c, uint32_t command, uint8_t byte) {
  i2c->data = byte;
  i2c->command = command;
  while (!(i2c->status & FLATSAT_I2C_READY)) {}
  return (int)(i2c->status & (FLATSAT_I2C_REFUSED | FLATSAT_I2C_HELD));
}

/** Writes, and then reads after a repeated start. Either count may be 0. It returns what a step does. */
static inline int flatsat_i2c_transfer(volatile flatsat_i2c *i2c, uint8_t address, const void *write,
                                       size_t write_count, void *read, size_t read_count) {
  int error = 0;
  if (write_count > 0 || read_count == 0) {
    error = flatsat_i2c_step(i2c, FLATSAT_I2C_START, 0);
    if (!error) error = flatsat_i2c_step(i2c, FLATSAT_I2C_SEND, (uint8_t)(address << 1));
    for (size_t at = 0; at < write_count && !error; at++)
      error = flatsat_i2c_step(i2c, FLATSAT_I2C_SEND, ((const uint8_t *)write)[at]);
  }
  if (read_count > 0 && !error) {
    error = flatsat_i2c_step(i2c, FLATSAT_I2C_START, 0);
    if (!error) error = flatsat_i2c_step(i2c, FLATSAT_I2C_SEND, (uint8_t)(address << 1 | 1));
    for (size_t at = 0; at < read_count && !error; at++) {
      error = flatsat_i2c_step(i2c, at + 1 < read_count ? FLATSAT_I2C_RECEIVE : FLATSAT_I2C_RECEIVE_LAST, 0);
      ((uint8_t *)read)[at] = (uint8_t)i2c->data;
    }
  }
  if (error == FLATSAT_I2C_HELD) return error;
  return flatsat_i2c_step(i2c, FLATSAT_I2C_STOP, 0) ? FLATSAT_I2C_HELD : error;
}

// SPI masters. Select a device with a plain pin.

typedef struct {
  uint32_t status, interrupts;
  uint32_t clock_hz; // 1000000 at reset
  uint32_t data;     // A write sends a byte, and a read gives the last that came back
} flatsat_spi;

enum { FLATSAT_SPI_READY = 1 };

static inline uint8_t flatsat_spi_exchange(volatile flatsat_spi *spi, uint8_t byte) {
  spi->data = byte;
  while (!(spi->status & FLATSAT_SPI_READY)) {}
  return (uint8_t)spi->data;
}

// CAN controllers. One takes every frame into a queue of 16, and sends a frame until that is acknowledged.

#define FLATSAT_CAN_EXTENDED 0x80000000u // In `id`: it has 29 bits
#define FLATSAT_CAN_REMOTE 0x40000000u   // In `id`

typedef struct {
  uint32_t id, length;
  union {
    uint8_t bytes[8];
    uint32_t words[2];
  } data;
} flatsat_can_frame;

typedef struct {
  uint32_t status, interrupts;
  uint32_t bits_per_second; // It is off the bus while this is 0, as it is at reset
  uint32_t errors;          // The count for sending, and from bit 16 that for receiving
  uint32_t command;
  flatsat_can_frame outgoing, oldest;
} flatsat_can;

enum {
  FLATSAT_CAN_RECEIVED = 1,
  FLATSAT_CAN_READY = 2,
  FLATSAT_CAN_BUS_OFF = 4, // It recovers by itself
  FLATSAT_CAN_OVERRUN = 8, // Event
};
enum { FLATSAT_CAN_SEND = 1, FLATSAT_CAN_RELEASE, FLATSAT_CAN_ABORT };

static inline void flatsat_can_copy(volatile flatsat_can_frame *to, const volatile flatsat_can_frame *from) {
  to->id = from->id;
  to->length = from->length;
  to->data.words[0] = from->data.words[0];
  to->data.words[1] = from->data.words[1];
}

/** False while the frame before is still to be sent. */
static inline bool flatsat_can_send(volatile flatsat_can *can, const flatsat_can_frame *frame) {
  if (!(can->status & FLATSAT_CAN_READY)) return false;
  flatsat_can_copy(&can->outgoing, frame);
  can->command = FLATSAT_CAN_SEND;
  return true;
}

/** False if there is none. */
static inline bool flatsat_can_receive(volatile flatsat_can *can, flatsat_can_frame *frame) {
  if (!(can->status & FLATSAT_CAN_RECEIVED)) return false;
  flatsat_can_copy(frame, &can->oldest);
  can->command = FLATSAT_CAN_RELEASE;
  return true;
}

#endif

#if defined(FLATSAT_STARTUP) && !defined(FLATSAT_HAS_STARTUP)
#define FLATSAT_HAS_STARTUP

extern uint32_t _sidata[], _sdata[], _edata[], _sbss[], _ebss[], _estack[];
extern void (*__init_array_start[])(void), (*__init_array_end[])(void);
int main(void);

void Reset_Handler(void) {
  FLATSAT_WORD(0xe000ed88) = 0xfu << 20; // The FPU
  __asm volatile("dsb; isb" ::: "memory");
  for (uint32_t *to = _sdata, *from = _sidata; to < _edata;) *to++ = *from++;
  for (uint32_t *to = _sbss; to < _ebss;) *to++ = 0;
  for (void (**construct)(void) = __init_array_start; construct < __init_array_end;) (*construct++)();
  main();
  for (;;) {}
}

void Default_Handler(void) {
  for (;;) {}
}

#define FLATSAT_CORE_HANDLERS(each) \
  each(NMI_Handler) each(HardFault_Handler) each(MemManage_Handler) each(BusFault_Handler) each(UsageFault_Handler)
#define FLATSAT_LATER_HANDLERS(each) \
  each(PendSV_Handler) each(SysTick_Handler) each(UART0_Handler) each(UART1_Handler) each(UART2_Handler) \
  each(UART3_Handler) each(UART4_Handler) each(UART5_Handler) each(I2C0_Handler) each(I2C1_Handler) \
  each(SPI0_Handler) each(SPI1_Handler) each(CAN0_Handler) each(CAN1_Handler) each(PORT_Handler)
#define FLATSAT_WEAK(name) void name(void) __attribute__((weak, alias("Default_Handler")));
#define FLATSAT_ENTRY(name) name,

FLATSAT_CORE_HANDLERS(FLATSAT_WEAK)
FLATSAT_WEAK(SVC_Handler)
FLATSAT_LATER_HANDLERS(FLATSAT_WEAK)

__attribute__((section(".isr_vector"), used)) const struct {
  uint32_t *stack;
  void (*handlers[28])(void);
} flatsat_vectors = {
    _estack,
    {Reset_Handler, FLATSAT_CORE_HANDLERS(FLATSAT_ENTRY) 0, 0, 0, 0, SVC_Handler, 0, 0, FLATSAT_LATER_HANDLERS(FLATSAT_ENTRY)},
};

#endif
