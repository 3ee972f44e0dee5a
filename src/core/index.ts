export { concatBytes, equalBytes, fromHex, NO_BYTES, toHex, uint16At } from './bytes.js';
export { crc16, crc32 } from './crc.js';
export { InputError, lookUp, messageOf, within } from './errors.js';
export { type BitField, bitsAt, countOnes, maskOf, packed } from './layout/bit-fields.js';
export {
  bool,
  bounded,
  bytes,
  calibrated,
  clipText,
  coerce,
  decode,
  deduced,
  duration,
  encode,
  enumeration,
  type EnumerationLayout,
  f32,
  f64,
  type Fields,
  fromRaw,
  i8,
  i16,
  integer,
  type IntegerLayout,
  type JsonObject,
  type Layout,
  LayoutError,
  list,
  named,
  noted,
  prefixed,
  present,
  Reader,
  record,
  type RecordLayout,
  type Scalar,
  type ScalarLayout,
  type Siblings,
  text,
  type TimeLayout,
  toRaw,
  u8,
  u16,
  u32,
  u48,
  type ValueOf,
  type ValuesOf,
  Writer,
} from './layout/index.js';
export { Pool } from './pool.js';
export { BoundedQueue } from './queue.js';
export { Random } from './random.js';
export { RecentMap } from './recent-map.js';
export { keysOf, recordOf } from './records.js';
export type { Outcome, Refusal } from './refusal.js';
export { isSequence, type Sequence, Signal, sleep } from './sequence.js';
export { median, sum, sumOf } from './statistics.js';
export {
  days,
  hours,
  type Microseconds,
  minutes,
  ms,
  nextMultiple,
  seconds,
  toSeconds,
} from './time.js';
export { Timeline, Timer } from './timeline.js';
export { Topic } from './topic.js';
export { formatUtc, parseUtc, type UnixTime } from './utc.js';
