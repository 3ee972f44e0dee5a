#include "sensor.h"
#include "board.h"
#include "dictionary.h"
#include "i2c.h"
#include "kernel.h"
#include "pus.h"
#include "watchdog.h"

#define ADDRESS 0x18
#define T_AMBIENT 5
// Longer than the 250 ms of a conversion, so each reading is a new one, the first after power-up too.
#define PERIOD TICKS(500)
// Noise moves the last bit of a sensor that works. This many equal readings mean that it has frozen.
#define MOST_REPEATS 40
// The cures begin again after so many failures, so that a dead sensor is not restarted without pause.
#define FAILURES_IN_ROUND 20

volatile bool is_sensor_ok;
volatile int16_t board_temperature;

static uint32_t repeats;

static bool measure(void) {
  uint16_t word;
  if (!i2c_read_word(ADDRESS, T_AMBIENT, &word)) return false;
  // Below three flags lie a sign and 12 bits.
  const int16_t sixteenths = (word & 0x0fff) - (word & 0x1000);
  repeats = sixteenths == board_temperature ? repeats + 1 : 0;
  board_temperature = sixteenths;
  return repeats < MOST_REPEATS;
}

static void power_sensor(bool is_on) {
  pin_make_output(PIN_SENSOR_POWER, PUSH_PULL);
  pin_write(PIN_SENSOR_POWER, is_on);
}

void sensor_clear_bus(void) {
  PUS_RAISE(OBC_EVENT_BUS_CLEARED);
  i2c_clear_bus();
}

// Opening the switch also ends a latch-up, and resets the switch if that has tripped it.
void sensor_restart(void) {
  PUS_RAISE(OBC_EVENT_SENSOR_RESTARTED);
  power_sensor(false);
  kernel_sleep(TICKS(100));
  power_sensor(true);
  i2c_start();
}

// The mildest cure comes first. One failure may be a glitch, and gets only another try.
static void recover(uint32_t failures) {
  if (failures % FAILURES_IN_ROUND == 2) sensor_clear_bus();
  if (failures % FAILURES_IN_ROUND == 3) sensor_restart();
}

void sensor_task(void) {
  power_sensor(true);
  i2c_start();
  for (uint32_t failures = 0;;) {
    watchdog_check_in(WORKER_SENSOR);
    kernel_sleep(PERIOD);
    is_sensor_ok = measure();
    if (is_sensor_ok) failures = 0;
    else recover(++failures);
  }
}
