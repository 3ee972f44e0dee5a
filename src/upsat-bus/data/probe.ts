/** What a script or the ground can tell the m-NLP probe: an id, a length, and that many bytes. */
export const PROBE_COMMANDS = {
  reset: 0x02,
  'load-parameters': 0x05,
  'health-check': 0x06,
  calibrate: 0x07,
  science: 0x08,
  housekeeping: 0x09,
  temperatures: 0x0a,
  dump: 0x0b,
  'bias-on': 0x53,
  'bias-off': 0xc9,
  'emitter-on': 0x35,
  'emitter-off': 0x9c,
} as const;

export const PROBE_BAUD = 9600;
/** A response is an id, a counter and 172 bytes of data, with no framing and no checksum. */
export const RESPONSE_BYTES = 174;
/** The id of the response by which the probe says that it has failed. */
export const PROBE_ERROR = 0xbb;

/** These are answered, under their own id. */
export const isAnswered = (id: number): boolean =>
  id >= PROBE_COMMANDS['load-parameters'] && id <= PROBE_COMMANDS.dump;
