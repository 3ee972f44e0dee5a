// Does one thing with a unit for each letter that comes in on UART1, and answers there with a line.
#include <stdio.h>
#include "flatsat_chip.h"

#define SAY(...) flatsat_uart_write(FLATSAT_UART(1), line, (size_t)sniprintf(line, sizeof line, __VA_ARGS__))
enum { SWITCH = 0, TRIPPED = 31, SELECT = 2 };

static char line[64];
static volatile int letter, ticks, has_tripped;

void SysTick_Handler(void) { ticks++; }
void UART1_Handler(void) { letter = flatsat_uart_read(FLATSAT_UART(1)); }

void PORT_Handler(void) {
  FLATSAT_PORT->status = 1u << TRIPPED;
  has_tripped = flatsat_pin_read(TRIPPED);
}

static void set_lines(uint32_t levels) {
  FLATSAT_I2C(0)->lines = levels;
  for (int end = ticks + 1; ticks < end;) {}
}

static void obey(int command) {
  uint8_t bytes[3] = {6};
  if (command == 'i' || command == 'n') {
    int error = flatsat_i2c_transfer(FLATSAT_I2C(0), command == 'i' ? 0x18 : 0x19, bytes, 1, bytes + 1, 2);
    SAY("i2c %d %02x%02x\n", error, bytes[1], bytes[2]);
  }
  if (command == 'f') {
    for (int pulse = 0; pulse < 9 && !(FLATSAT_I2C(0)->lines & FLATSAT_I2C_SDA); pulse++) set_lines(2), set_lines(3);
    SAY("lines %d\n", (int)FLATSAT_I2C(0)->lines);
  }
  if (command == 's') {
    flatsat_pin_write(SELECT, false);
    flatsat_spi_exchange(FLATSAT_SPI(1), 0x9f);
    for (int at = 0; at < 3; at++) bytes[at] = flatsat_spi_exchange(FLATSAT_SPI(1), 0);
    flatsat_pin_write(SELECT, true);
    SAY("spi %02x%02x%02x\n", bytes[0], bytes[1], bytes[2]);
  }
  if (command == 'c') flatsat_can_send(FLATSAT_CAN(0), &(flatsat_can_frame){FLATSAT_CAN_EXTENDED | 0x1234567, 5, {"hello"}});
  if (command == 'b') {
    flatsat_i2c_step(FLATSAT_I2C(0), FLATSAT_I2C_START, 0);
    SAY("lines %d\n", (int)FLATSAT_I2C(0)->lines);
  }
  if (command == 'u') flatsat_reset_unit(FLATSAT_I2C(0));
  if (command == 'r') flatsat_reset();
}

int main(void) {
  uint8_t boots;
  flatsat_memory_read(1000, &boots, 1);
  boots++;
  flatsat_memory_write(1000, &boots, 1);
  flatsat_start_tick(1000);
  flatsat_pin_write(SWITCH, true);
  flatsat_pin_write(SELECT, true);
  FLATSAT_CAN(0)->bits_per_second = 1000000;
  FLATSAT_UART(1)->interrupts = FLATSAT_UART_RECEIVED;
  FLATSAT_PORT->interrupts = 1u << TRIPPED;
  flatsat_enable_interrupt(FLATSAT_UART(1));
  flatsat_enable_interrupt(FLATSAT_PORT);
  SAY("boot %d by %d\n", boots, (int)flatsat_reset_cause());
  for (flatsat_can_frame frame;;) {
    flatsat_feed_watchdog(100);
    __asm volatile("wfi");
    int command = letter;
    letter = 0;
    obey(command);
    if (has_tripped) has_tripped = 0, SAY("tripped\n");
    while (flatsat_can_receive(FLATSAT_CAN(0), &frame)) SAY("can %x %.*s\n", (unsigned)frame.id, (int)frame.length, frame.data.bytes);
  }
}
