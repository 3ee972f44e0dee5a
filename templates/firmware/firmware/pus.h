// Telemetry in PUS-C (ECSS-E-ST-70-41C), with the field widths that Flatsat's ground expects.
#pragma once
#include <stdint.h>

#define PUS_VERSION 2
#define PUS_CRC_BYTES 2
#define PUS_MOST_DATA_BYTES 64
// The destination of a report that answers no command.
#define PUS_UNASKED 0

enum { ST_VERIFICATION = 1, ST_HOUSEKEEPING = 3, ST_EVENTS = 5, ST_TEST = 17 };

// Numbers travel with their highest byte first.
void pus_put(uint8_t *to, uint32_t bytes, uint32_t value);
uint32_t pus_get(const uint8_t *from, uint32_t bytes);
// Over a whole packet that is undamaged, it gives 0.
uint16_t pus_crc(const uint8_t *bytes, uint32_t length);

// Sends TM[service,subtype]. Any task may call it.
void pus_send(uint8_t service, uint8_t subtype, uint16_t to, const uint8_t *data, uint32_t length);
// Sends an event that has no data, as in PUS_RAISE(OBC_EVENT_BUS_CLEARED).
#define PUS_RAISE(event) \
  pus_send(ST_EVENTS, event##_SEVERITY, PUS_UNASKED, &(const uint8_t){event##_ID}, 1)
