#include "cobs.h"

// The frame begins with the distance to the packet's first zero. Each zero gives way to the distance
// to the next, or to the end.
uint32_t cobs_encode(const uint8_t *packet, uint32_t length, uint8_t *frame) {
  uint32_t last = 0;
  for (uint32_t at = 1; at <= length + 1; at++) {
    frame[at] = at <= length ? packet[at - 1] : COBS_END;
    if (frame[at] != 0) continue;
    frame[last] = at - last;
    last = at;
  }
  return length + COBS_OVERHEAD;
}

uint32_t cobs_decode(uint8_t *frame, uint32_t length) {
  if (length == 0) return 0;
  uint32_t next_zero = frame[0];
  for (uint32_t at = 1; at < length; at++) {
    const uint8_t byte = frame[at];
    frame[at - 1] = at == next_zero ? 0 : byte;
    if (at == next_zero) next_zero += byte;
  }
  return next_zero == length ? length - 1 : 0;
}
