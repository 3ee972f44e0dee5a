#include "pus.h"
#include "board.h"
#include "cobs.h"
#include "dictionary.h"
#include "kernel.h"
#include "uart.h"

#define HEADER_BYTES 21
#define MOST_BYTES (HEADER_BYTES + PUS_MOST_DATA_BYTES + PUS_CRC_BYTES)
#define IS_TELEMETRY 0x0800
#define UNSEGMENTED 0xc000
// Announces a CCSDS time code with 4 bytes of seconds, and 3 of their fraction.
#define TIME_FORMAT 0x2f

static uint16_t sequence_count;

void pus_put(uint8_t *to, uint32_t bytes, uint32_t value) {
  for (; bytes > 0; value >>= 8) to[--bytes] = value;
}

uint32_t pus_get(const uint8_t *from, uint32_t bytes) {
  uint32_t value = 0;
  while (bytes-- > 0) value = value << 8 | *from++;
  return value;
}

// CRC-16/CCITT.
uint16_t pus_crc(const uint8_t *bytes, uint32_t length) {
  uint16_t crc = 0xffff;
  while (length-- > 0) {
    crc ^= *bytes++ << 8;
    for (int bit = 0; bit < 8; bit++) crc = crc & 0x8000 ? crc << 1 ^ 0x1021 : crc << 1;
  }
  return crc;
}

void pus_send(uint8_t service, uint8_t subtype, uint16_t to, const uint8_t *data, uint32_t length) {
  if (length > PUS_MOST_DATA_BYTES) board_panic();
  uint8_t packet[MOST_BYTES], frame[MOST_BYTES + COBS_OVERHEAD];
  const uint32_t crc_at = HEADER_BYTES + length, total = crc_at + PUS_CRC_BYTES;

  kernel_lock(); // So that packets go out whole, and in the order of their counts.
  const uint32_t now = kernel_ticks; // The board has no calendar, so its time counts from the boot.
  pus_put(&packet[0], 2, IS_TELEMETRY | OBC_APID);
  pus_put(&packet[2], 2, UNSEGMENTED | sequence_count++);
  pus_put(&packet[4], 2, total - 7); // The bytes that follow this field, less one.
  packet[6] = PUS_VERSION << 4;
  packet[7] = service;
  packet[8] = subtype;
  pus_put(&packet[9], 2, 0); // Messages are not counted by type.
  pus_put(&packet[11], 2, to);
  packet[13] = TIME_FORMAT;
  pus_put(&packet[14], 4, now / TICK_HZ);
  pus_put(&packet[18], 3, (now % TICK_HZ << 24) / TICK_HZ);
  for (uint32_t index = 0; index < length; index++) packet[HEADER_BYTES + index] = data[index];
  pus_put(&packet[crc_at], PUS_CRC_BYTES, pus_crc(packet, crc_at));
  uart_write(frame, cobs_encode(packet, total, frame));
  kernel_unlock();
}
