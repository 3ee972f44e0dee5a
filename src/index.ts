export { Station } from './astro/station.js';
export { fromHex, toHex } from './core/bytes.js';
export { crc16 } from './core/crc.js';
export { InputError } from './core/errors.js';
export {
  bool,
  bounded,
  bytes,
  calibrated,
  decode,
  duration,
  encode,
  enumeration,
  f32,
  f64,
  float,
  i8,
  i16,
  i32,
  integer,
  type Layout,
  list,
  noted,
  record,
  type RecordLayout,
  type Scalar,
  type Siblings,
  text,
  u8,
  u16,
  u32,
  u48,
  type ValueOf,
  variant,
} from './core/layout/index.js';
export type { Outcome, Refusal } from './core/refusal.js';
export { type Sequence, Signal, sleep } from './core/sequence.js';
export {
  days,
  type Duration,
  hours,
  type Microseconds,
  minutes,
  ms,
  seconds,
} from './core/time.js';
export { Topic } from './core/topic.js';
export { formatUtc, parseUtc, type UnixTime } from './core/utc.js';
export type { Operator } from './ground/procedure/operator.js';
export { defineProcedure, type Procedure } from './ground/procedure/procedure.js';
export { delfiN3xt, estcube1, fdirBench, reference, ttSat, upsat } from './missions/index.js';
export { simulate } from './missions/simulate.js';
export { defineDictionary, type Dictionary } from './protocol/dictionary.js';
export { definePart } from './spacecraft/declaration/define-part.js';
export { type DeclaredMission, defineSpacecraft } from './spacecraft/declaration/define.js';
export type { Mission } from './spacecraft/mission.js';
export { type ProcedureReport, runProcedure } from './verify/procedures.js';
export type { Simulation, SimulationOptions } from './spacecraft/simulation.js';
