#include "commands.h"
#include "cobs.h"
#include "dictionary.h"
#include "kernel.h"
#include "pus.h"
#include "uart.h"
#include "watchdog.h"

#define HEADER_BYTES 11
#define MOST_FRAME_BYTES 128
#define IS_COMMAND 0x1800
#define APID_BITS 0x07ff

// Subtypes of ST[01] and ST[17].
enum { ACCEPTED = 1, NOT_ACCEPTED = 2, STARTED = 3, COMPLETED = 7 };
enum { PING = 1, PONG = 2 };
// The successes that a command asks to hear of.
enum { ACK_ACCEPTANCE = 1, ACK_START = 2, ACK_COMPLETION = 8 };
// The failure codes that the ground knows.
enum verdict { GOOD = -1, BAD_APID, BAD_LENGTH, BAD_CRC, BAD_SERVICE, BAD_SUBTYPE, BAD_HEADER = 6 };

static uint16_t source_of(const uint8_t *command) { return pus_get(&command[9], 2); }

static enum verdict check(const uint8_t *command, uint32_t length) {
  const uint32_t id = pus_get(command, 2);
  if (pus_get(&command[4], 2) + 7 != length) return BAD_LENGTH;
  if (pus_crc(command, length) != 0) return BAD_CRC;
  if ((id & ~APID_BITS) != IS_COMMAND || command[6] >> 4 != PUS_VERSION) return BAD_HEADER;
  if ((id & APID_BITS) != OBC_APID) return BAD_APID;
  if (command[7] != ST_TEST) return BAD_SERVICE;
  if (command[8] != PING) return BAD_SUBTYPE;
  return length == HEADER_BYTES + PUS_CRC_BYTES ? GOOD : BAD_LENGTH;
}

// Reports of ST[01] name a command by its first four bytes.
static void acknowledge(const uint8_t *command, uint8_t flag, uint8_t subtype) {
  if (command[6] & flag) pus_send(ST_VERIFICATION, subtype, source_of(command), command, 4);
}

static void refuse(const uint8_t *command, enum verdict verdict) {
  uint8_t data[8];
  pus_put(&data[0], 4, pus_get(command, 4));
  pus_put(&data[4], 4, verdict);
  pus_send(ST_VERIFICATION, NOT_ACCEPTED, source_of(command), data, sizeof data);
}

static void handle_command(const uint8_t *command, uint32_t length) {
  if (length < HEADER_BYTES + PUS_CRC_BYTES) return; // Noise, with no sender to answer.
  const enum verdict verdict = check(command, length);
  if (verdict != GOOD) {
    refuse(command, verdict);
    return;
  }
  acknowledge(command, ACK_ACCEPTANCE, ACCEPTED);
  acknowledge(command, ACK_START, STARTED);
  pus_send(ST_TEST, PONG, source_of(command), 0, 0); // TC[17,1] is the only command so far.
  acknowledge(command, ACK_COMPLETION, COMPLETED);
}

void commands_task(void) {
  uint8_t frame[MOST_FRAME_BYTES];
  uint32_t length = 0;
  for (;;) {
    watchdog_check_in(WORKER_COMMANDS);
    uint8_t byte;
    if (!uart_read(&byte)) {
      kernel_sleep(TICKS(1000));
    } else if (byte != COBS_END) {
      // A frame that is too long loses its tail, and then fails its checks.
      if (length < sizeof frame) frame[length++] = byte;
    } else {
      handle_command(frame, cobs_decode(frame, length));
      length = 0;
    }
  }
}
