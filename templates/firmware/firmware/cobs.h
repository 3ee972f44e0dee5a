// Consistent overhead byte stuffing. A frame holds no zero, so a zero can mark its end.
#pragma once
#include <stdint.h>

#define COBS_END 0
// What a frame has more than its packet. That holds for packets of under 254 bytes, as ours are.
#define COBS_OVERHEAD 2

// Returns the length of the frame, with its end.
uint32_t cobs_encode(const uint8_t *packet, uint32_t length, uint8_t *frame);
// Turns a frame without its end into the packet, in place. Returns its length, or 0 if it is damaged.
uint32_t cobs_decode(uint8_t *frame, uint32_t length);
