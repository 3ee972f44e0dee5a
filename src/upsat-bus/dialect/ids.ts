import type { Refusal } from '../../core/refusal.js';

/** Who sends and receives packets. */
export const APP = {
  /** Not UPSat's: the source of a monitor's action, and where the OBC's own events go. */
  onBoard: 0,
  obc: 1,
  eps: 2,
  adcs: 3,
  comms: 4,
  camera: 5,
  ground: 6,
  umbilical: 7,
} as const;

export const LAST_APP_ID = 7;

/** Why a command failed, as TM[1,2] tells it. */
export const STATUS = {
  'app-id': 0,
  length: 1,
  checksum: 2,
  type: 3,
  subtype: 4,
  data: 5,
  ok: 6,
  error: 7,
  end: 8,
  crc: 9,
  ack: 10,
  busy: 11,
  'too-many-files': 12,
  'not-set': 13,
  'store-id': 14,
  'data-length': 15,
  'schedule-full': 16,
  'sub-schedule': 17,
  'command-count': 18,
  interlock: 19,
  'assessed-interlock': 20,
  'assessment-type': 21,
  'time-type': 22,
  destination: 23,
  interval: 24,
  'clock-invalid': 25,
  'time-spec': 26,
  logic: 27,
  disabled: 28,
  'not-implemented': 29,
  disk: 31,
  'not-ready': 33,
  'no-file': 34,
  denied: 37,
  exists: 38,
  locked: 46,
  directory: 50,
  'card-off': 51,
  'queue-full': 52,
  'downlink-offset': 53,
  verification: 54,
  firewalled: 55,
} as const;

export type UpsatStatus = keyof typeof STATUS;

const OF_REFUSAL: Readonly<Record<Exclude<Refusal, UpsatStatus>, UpsatStatus>> = {
  'bad-data': 'data',
  'unknown-id': 'data',
  duplicate: 'logic',
  full: 'queue-full',
  'wrong-state': 'disabled',
  protected: 'denied',
  'read-only': 'denied',
  'in-use': 'busy',
  timeout: 'error',
  'device-failed': 'error',
  internal: 'error',
  corrupt: 'crc',
  aborted: 'error',
};

const isStatus = (name: string): name is UpsatStatus => Object.hasOwn(STATUS, name);

/** A handler may name a status itself, or pass on what a mechanism has said. */
export function statusCodeOf(failure: UpsatStatus | Refusal): number {
  return STATUS[isStatus(failure) ? failure : OF_REFUSAL[failure]];
}
