import { bytes, noted, record, u8, type ValueOf } from '../../core/layout/index.js';
import { APP } from './ids.js';
import { qb50Time, u32le, withNames } from './numbers.js';
import { defineService, report } from './service.js';

export const EVENT_DATA_BYTES = 6;

const fields = {
  source: withNames(u8, APP),
  event: u8,
  tick: noted(u32le, { unit: 'ms', about: 'Since the node’s boot' }),
  time: qb50Time,
  data: noted(bytes(EVENT_DATA_BYTES), 'The event’s own fields, then zeros'),
};

/** 16 bytes, as they travel and as the OBC logs them. */
export const eventRecord = record(fields);
export type EventRecord = ValueOf<typeof eventRecord>;

export const eventService = defineService(5, {
  event: report(1, 'Something has happened', fields),
  errorEvent: report(4, 'Something has gone wrong', fields),
});
