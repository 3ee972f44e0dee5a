// I2C1 as the only master of its bus, at 100 kHz. One task may use it.
#pragma once
#include <stdbool.h>
#include <stdint.h>

// Also brings the peripheral back from any state.
void i2c_start(void);
// Reads a device's register of 16 bits. It gives up within some ticks, whatever the bus does.
bool i2c_read_word(uint8_t address, uint8_t pointer, uint16_t *word);
// Frees the bus from a device that has lost count of the clock, and holds the data line low.
void i2c_clear_bus(void);
