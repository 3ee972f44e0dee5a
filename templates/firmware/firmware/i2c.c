#include "i2c.h"
#include "board.h"
#include "kernel.h"
#include "stm32f405.h"

#define BUS_HZ 100000
#define CLOCK_MHZ (CLOCK_HZ / 1000000)
#define AF_I2C1 4
#define PATIENCE_TICKS 2
#define ERRORS (I2C_SR1_BERR | I2C_SR1_ARLO | I2C_SR1_AF)

enum direction { WRITE, READ };

void i2c_start(void) {
  RCC_APB1ENR |= RCC_APB1_I2C1;
  pin_connect(PIN_SCL, OPEN_DRAIN, AF_I2C1);
  pin_connect(PIN_SDA, OPEN_DRAIN, AF_I2C1);
  RCC_APB1RSTR |= RCC_APB1_I2C1;
  RCC_APB1RSTR &= ~RCC_APB1_I2C1;
  I2C1_CR2 = CLOCK_MHZ;
  I2C1_CCR = CLOCK_HZ / (2 * BUS_HZ);
  I2C1_TRISE = CLOCK_MHZ + 1;
  I2C1_CR1 = I2C_CR1_PE;
}

// No wait for hardware may be endless.
static bool wait_for(uint32_t flag) {
  const uint32_t began = kernel_ticks;
  for (;;) {
    const bool is_late = kernel_ticks - began >= PATIENCE_TICKS;
    const uint32_t status = I2C1_SR1;
    if (status & ERRORS) return false;
    if (status & flag) return true;
    if (is_late) return false;
  }
}

// Afterwards the clock is held, until SR2 is read.
static bool call(uint8_t address, enum direction direction) {
  I2C1_CR1 = I2C_CR1_PE | I2C_CR1_ACK | I2C_CR1_START;
  if (!wait_for(I2C_SR1_SB)) return false;
  I2C1_DR = address << 1 | direction;
  return wait_for(I2C_SR1_ADDR);
}

// By RM0090's recipe for two bytes: with POS, the missing ACK refuses the second, and not the first.
static bool transfer(uint8_t address, uint8_t pointer) {
  if (!call(address, WRITE)) return false;
  (void)I2C1_SR2;
  I2C1_DR = pointer;
  if (!wait_for(I2C_SR1_BTF) || !call(address, READ)) return false;
  I2C1_CR1 = I2C_CR1_PE | I2C_CR1_POS;
  (void)I2C1_SR2;
  return wait_for(I2C_SR1_BTF);
}

bool i2c_read_word(uint8_t address, uint8_t pointer, uint16_t *word) {
  I2C1_SR1 = 0; // Forgets the errors of the last transfer.
  const bool is_done = transfer(address, pointer);
  I2C1_CR1 |= I2C_CR1_STOP;
  if (!is_done) return false;
  const uint8_t high = I2C1_DR;
  *word = high << 8 | (uint8_t)I2C1_DR;
  return true;
}

// A tick is far slower than the bus's clock, which I2C allows.
static void set_line(enum pin line, bool is_high) {
  pin_write(line, is_high);
  kernel_sleep(1);
}

// Nine pulses take a device through the rest of any byte. Each ends in a try at a stop condition,
// which succeeds as soon as the device lets go.
void i2c_clear_bus(void) {
  pin_write(PIN_SCL, true);
  pin_write(PIN_SDA, true);
  pin_make_output(PIN_SCL, OPEN_DRAIN);
  pin_make_output(PIN_SDA, OPEN_DRAIN);
  for (int pulse = 0; pulse < 9; pulse++) {
    set_line(PIN_SCL, false);
    set_line(PIN_SDA, false);
    set_line(PIN_SCL, true);
    set_line(PIN_SDA, true);
    if (pin_read(PIN_SDA)) break;
  }
  i2c_start();
}
