// The clock, the pins and the resets. index.ts tells the simulator the same wiring.
#pragma once
#include <stdbool.h>
#include <stdint.h>

#define CLOCK_HZ 8000000

#define PIN(port, number) (16 * ((port) - 'A') + (number))
enum pin {
  PIN_TX = PIN('A', 2),
  PIN_RX = PIN('A', 3),
  PIN_SENSOR_POWER = PIN('B', 5),
  PIN_SCL = PIN('B', 6),
  PIN_SDA = PIN('B', 7),
};
enum pin_drive { PUSH_PULL, OPEN_DRAIN };

void board_start_clock(void);
// One of OBC_EVENT_BOOTED_CAUSE_IS_*. Ask once: it clears the chip's flags.
uint8_t board_take_reset_cause(void);
// Resets the chip. For a state from which the program cannot go on.
__attribute__((noinline)) _Noreturn void board_panic(void);

void pin_make_output(enum pin pin, enum pin_drive drive);
// Gives the pin to a peripheral, by the number of its alternate function.
void pin_connect(enum pin pin, enum pin_drive drive, uint32_t function);
void pin_write(enum pin pin, bool is_high);
bool pin_read(enum pin pin);
