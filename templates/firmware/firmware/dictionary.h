/* The dictionary of my-satellite, from "flatsat export c". Do not edit it. */
/*
 * AT is a field's first byte, from the start of what holds it: the protocol's headers and the id of
 * the report or event come before that. Numbers travel big-endian, unless their comment says not.
 * A value is count / COUNTS_PER_UNIT + OFFSET. FIRST_BIT counts from a byte's highest.
 */
#ifndef FLATSAT_OBC_INCLUDED
#define FLATSAT_OBC_INCLUDED

#include <float.h>
#include <stdint.h>

#ifndef FLATSAT_MONITOR_TYPES
#define FLATSAT_MONITOR_TYPES
enum flatsat_check { FLATSAT_EXPECTED, FLATSAT_LIMIT, FLATSAT_DELTA };

/* A row of the monitor sheet. Event 0 is none. */
struct flatsat_monitor {
  uint32_t id, parameter_id, interval_ms, repetitions;
  /* It is checked while (that parameter & valid_mask) == valid_value, and always if the mask is 0. */
  uint32_t valid_parameter_id;
  uint64_t valid_mask;
  int64_t valid_value;
  enum flatsat_check check;
  /* EXPECTED: nominal while (parameter & mask) == value. It raises low_event_id. */
  uint64_t mask;
  int64_t value;
  /* LIMIT: nominal from low to high, in the parameter's unit, not in counts.
     DELTA: the same, for the mean of its last delta_count changes. */
  double low, high;
  uint32_t delta_count, low_event_id, high_event_id;
};

/* The command packet that an event releases. */
struct flatsat_action {
  uint32_t event_id, packet_bytes;
  const char *packet;
};
#endif

/* The node obc */
#define OBC_APID 1

/* Parameter boardCelsius (i16; °C): The temperature of the board */
#define OBC_PARAMETER_BOARD_CELSIUS_ID 0
#define OBC_PARAMETER_BOARD_CELSIUS_BYTES 2
#define OBC_PARAMETER_BOARD_CELSIUS_COUNTS_PER_UNIT 16
#define OBC_PARAMETER_BOARD_CELSIUS_OFFSET 0
#define OBC_PARAMETER_BOARD_CELSIUS_NO_READING (-32768)

/* Parameter isSensorOk (boolean in u8): Whether its sensor works */
#define OBC_PARAMETER_IS_SENSOR_OK_ID 1
#define OBC_PARAMETER_IS_SENSOR_OK_BYTES 1

/* Parameter resetCause (enumeration in u8): Why the node last started */
#define OBC_PARAMETER_RESET_CAUSE_ID 224
#define OBC_PARAMETER_RESET_CAUSE_BYTES 1
#define OBC_PARAMETER_RESET_CAUSE_IS_POWER_ON 0
#define OBC_PARAMETER_RESET_CAUSE_IS_COMMANDED 1
#define OBC_PARAMETER_RESET_CAUSE_IS_WATCHDOG 2
#define OBC_PARAMETER_RESET_CAUSE_IS_EXTERNAL 3
#define OBC_PARAMETER_RESET_CAUSE_IS_HARD_FAULT 4
#define OBC_PARAMETER_RESET_CAUSE_IS_STACK_OVERFLOW 5
#define OBC_PARAMETER_RESET_CAUSE_IS_OUT_OF_MEMORY 6

/* Parameter uptime (u32; s): Time since the node started */
#define OBC_PARAMETER_UPTIME_ID 225
#define OBC_PARAMETER_UPTIME_BYTES 4

/* Parameter taskErrors (u32): Errors that tasks threw and the kernel contained */
#define OBC_PARAMETER_TASK_ERRORS_ID 226
#define OBC_PARAMETER_TASK_ERRORS_BYTES 4

/* Parameter commandsAccepted (u32): Commands that passed acceptance */
#define OBC_PARAMETER_COMMANDS_ACCEPTED_ID 227
#define OBC_PARAMETER_COMMANDS_ACCEPTED_BYTES 4

/* Parameter commandsRefused (u32): Commands that failed acceptance or routing */
#define OBC_PARAMETER_COMMANDS_REFUSED_ID 228
#define OBC_PARAMETER_COMMANDS_REFUSED_BYTES 4

/* Parameter framesDamaged (u32): Received frames that were damaged or too long */
#define OBC_PARAMETER_FRAMES_DAMAGED_ID 229
#define OBC_PARAMETER_FRAMES_DAMAGED_BYTES 4

/* Parameter packetsDropped (u32): Packets lost to a full transmit buffer */
#define OBC_PARAMETER_PACKETS_DROPPED_ID 230
#define OBC_PARAMETER_PACKETS_DROPPED_BYTES 4

/* Report status: All that the node measures */
#define OBC_REPORT_STATUS_ID 1
#define OBC_REPORT_STATUS_PERIOD_MS 1000
#define OBC_REPORT_STATUS_BYTES 7
#define OBC_REPORT_STATUS_BOARD_CELSIUS_AT 0
#define OBC_REPORT_STATUS_IS_SENSOR_OK_AT 2
#define OBC_REPORT_STATUS_UPTIME_AT 3

/* Event busCleared (low): The I²C bus was clocked by hand */
#define OBC_EVENT_BUS_CLEARED_ID 1
#define OBC_EVENT_BUS_CLEARED_SEVERITY 2
#define OBC_EVENT_BUS_CLEARED_BYTES 0

/* Event sensorRestarted (medium): The sensor was power-cycled */
#define OBC_EVENT_SENSOR_RESTARTED_ID 2
#define OBC_EVENT_SENSOR_RESTARTED_SEVERITY 3
#define OBC_EVENT_SENSOR_RESTARTED_BYTES 0

/* Event booted (info): The node has started */
#define OBC_EVENT_BOOTED_ID 224
#define OBC_EVENT_BOOTED_SEVERITY 1
#define OBC_EVENT_BOOTED_BYTES 1
/* cause: enumeration in u8 */
#define OBC_EVENT_BOOTED_CAUSE_AT 0
#define OBC_EVENT_BOOTED_CAUSE_BYTES 1
#define OBC_EVENT_BOOTED_CAUSE_IS_POWER_ON 0
#define OBC_EVENT_BOOTED_CAUSE_IS_COMMANDED 1
#define OBC_EVENT_BOOTED_CAUSE_IS_WATCHDOG 2
#define OBC_EVENT_BOOTED_CAUSE_IS_EXTERNAL 3
#define OBC_EVENT_BOOTED_CAUSE_IS_HARD_FAULT 4
#define OBC_EVENT_BOOTED_CAUSE_IS_STACK_OVERFLOW 5
#define OBC_EVENT_BOOTED_CAUSE_IS_OUT_OF_MEMORY 6

/* Event taskFailed (medium): A task threw an error, which was contained */
#define OBC_EVENT_TASK_FAILED_ID 225
#define OBC_EVENT_TASK_FAILED_SEVERITY 3
/* task: text: a count (u8), then so many */
#define OBC_EVENT_TASK_FAILED_TASK_AT 0

/* Event taskStalled (high): A task missed its deadline, so the watchdog goes unfed */
#define OBC_EVENT_TASK_STALLED_ID 226
#define OBC_EVENT_TASK_STALLED_SEVERITY 4
/* task: text: a count (u8), then so many */
#define OBC_EVENT_TASK_STALLED_TASK_AT 0

/* The monitor sheet. Each TABLE initialises an array of its struct. */
#define OBC_MONITOR_COUNT 0
#define OBC_ACTION_COUNT 0

#endif
