import { ms } from '../../core/time.js';
import type { Dictionary } from '../../protocol/dictionary.js';
import type { Check, MonitorDefinition } from '../../protocol/recovery-policy.js';
import type { HeldAction } from '../sheets/policy.js';
import { cComment, cNumber, cString, type Macros } from './c-text.js';

/** Guarded, so that the headers of two nodes can be included together. */
export const MONITOR_TYPES = `
#ifndef FLATSAT_MONITOR_TYPES
#define FLATSAT_MONITOR_TYPES
enum flatsat_check { FLATSAT_EXPECTED, FLATSAT_LIMIT, FLATSAT_DELTA };

/* A row of the monitor sheet. Event 0 is none. */
struct flatsat_monitor {
  uint32_t id, parameter_id, interval_ms, repetitions;
  /* It is checked while (that parameter & valid_mask) == valid_value, and always if the mask is 0. */
  uint32_t valid_parameter_id;
  uint64_t valid_mask;
  int64_t valid_value;
  enum flatsat_check check;
  /* EXPECTED: nominal while (parameter & mask) == value. It raises low_event_id. */
  uint64_t mask;
  int64_t value;
  /* LIMIT: nominal from low to high, in the parameter's unit, not in counts.
     DELTA: the same, for the mean of its last delta_count changes. */
  double low, high;
  uint32_t delta_count, low_event_id, high_event_id;
};

/* The command packet that an event releases. */
struct flatsat_action {
  uint32_t event_id, packet_bytes;
  const char *packet;
};
#endif`;

function checkFields(check: Check): (number | string)[] {
  const kind = `FLATSAT_${check.type.toUpperCase()}`;
  if (check.type === 'expected') return [kind, check.mask, check.value, 0, 0, 0, check.eventId, 0];
  const count = check.type === 'delta' ? check.count : 0;
  return [kind, 0, 0, check.low, check.high, count, check.lowEventId, check.highEventId];
}

function row(fields: readonly (number | string)[], about: string): string {
  const texts = fields.map((each) => (typeof each === 'number' ? cNumber(each) : each));
  return `  {${texts.join(', ')}}, ${cComment(about)} \\\n`;
}

/** C has no empty array, so a table without rows has only its count. */
const tableOf = (rows: readonly string[]): Record<string, number | string | undefined> => ({
  COUNT: rows.length,
  TABLE: rows.length === 0 ? undefined : `{ \\\n${rows.join('')}}`,
});

export function defineMonitors(
  macros: Macros,
  node: string,
  { parametersById }: Dictionary,
  sheet: {
    readonly monitors: readonly MonitorDefinition[];
    readonly actions: readonly HeldAction[];
  },
): void {
  const monitors = sheet.monitors.map((monitor) => {
    const { monitorId, parameterId, interval, repetitions, validity, check } = monitor;
    const fields = [
      ...[monitorId, parameterId, interval / ms(1), repetitions],
      ...[validity.parameterId, validity.mask, validity.expected, ...checkFields(check)],
    ];
    return row(fields, parametersById.get(parameterId)?.name ?? '');
  });
  const actions = sheet.actions.map(({ eventId, compiled: { packet, text } }) =>
    row([eventId, packet.length, cString(packet)], text),
  );
  macros.tell('The monitor sheet. Each TABLE initialises an array of its struct.');
  macros.define(node, 'monitor', tableOf(monitors));
  macros.define(node, 'action', tableOf(actions));
}
