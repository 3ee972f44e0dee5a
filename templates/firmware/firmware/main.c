// Starts the hardware and the tasks, and sends the reports.
#include "board.h"
#include "commands.h"
#include "dictionary.h"
#include "kernel.h"
#include "pus.h"
#include "sensor.h"
#include "uart.h"
#include "watchdog.h"

#define HOUSEKEEPING_REPORT 25
#define STRUCTURE_ID_BYTES 4

// Puts a parameter where the dictionary says that the report `status` has it.
#define PUT(values, name, value) \
  pus_put(&(values)[OBC_REPORT_STATUS_##name##_AT], OBC_PARAMETER_##name##_BYTES, value)

_Static_assert(OBC_PARAMETER_BOARD_CELSIUS_COUNTS_PER_UNIT == 16, "The sensor gives sixteenths");

static void report_boot(void) {
  const uint8_t data[] = {OBC_EVENT_BOOTED_ID, board_take_reset_cause()};
  pus_send(ST_EVENTS, OBC_EVENT_BOOTED_SEVERITY, PUS_UNASKED, data, sizeof data);
}

// TM[3,25].
static void report_status(void) {
  uint8_t data[STRUCTURE_ID_BYTES + OBC_REPORT_STATUS_BYTES];
  uint8_t *values = &data[STRUCTURE_ID_BYTES];
  pus_put(data, STRUCTURE_ID_BYTES, OBC_REPORT_STATUS_ID);
  kernel_lock(); // So that the value and its flag are of one reading.
  const bool is_ok = is_sensor_ok;
  PUT(values, BOARD_CELSIUS, is_ok ? board_temperature : OBC_PARAMETER_BOARD_CELSIUS_NO_READING);
  kernel_unlock();
  PUT(values, IS_SENSOR_OK, is_ok);
  PUT(values, UPTIME, kernel_ticks / TICK_HZ);
  pus_send(ST_HOUSEKEEPING, HOUSEKEEPING_REPORT, PUS_UNASKED, data, sizeof data);
}

static void reports_task(void) {
  report_boot();
  for (;;) {
    watchdog_check_in(WORKER_REPORTS);
    kernel_sleep(TICKS(OBC_REPORT_STATUS_PERIOD_MS));
    report_status();
  }
}

int main(void) {
  __asm volatile("cpsid i"); // No interrupts until the kernel runs.
  watchdog_start();          // First, since all that follows could hang.
  board_start_clock();
  uart_start();
  kernel_add(TASK_COMMANDS, commands_task);
  kernel_add(TASK_SENSOR, sensor_task);
  kernel_add(TASK_REPORTS, reports_task);
  kernel_add(TASK_WATCHDOG, watchdog_task);
  kernel_run();
}
