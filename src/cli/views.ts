import { type Microseconds, seconds } from '../core/time.js';
import type { Reading } from '../ground/ground.js';
import type { Happening } from '../ground/happenings.js';
import type { Operations } from '../ground/operations.js';
import { type Cell, formatTable, paint, type Style } from './output.js';

const STYLES: Readonly<Record<Happening['kind'] | 'log', Style>> = {
  fault: 'red',
  'fault-over': 'dim',
  detection: 'yellow',
  event: 'dim',
  action: 'cyan',
  reset: 'magenta',
  violation: ['red', 'bold'],
  recovery: 'green',
  log: 'dim',
};

/** Time into the run, as `01:02:03.456`. */
export function formatElapsed(time: Microseconds): string {
  const hours = Math.floor(time / seconds(3600));
  return `${String(hours).padStart(2, '0')}${new Date(time / 1000).toISOString().slice(13, 23)}`;
}

export function formatHappening({
  at,
  kind,
  text,
}: Omit<Happening, 'kind'> & { kind: keyof typeof STYLES }): string {
  return `${paint(formatElapsed(at), 'dim')}  ${paint(kind.padEnd(10), STYLES[kind])}  ${paint(text)}`;
}

export function formatReading({ value, parameter }: Reading): string {
  if (value === undefined) return '–';
  if (typeof value !== 'number' || Number.isNaN(value)) return String(value);
  return `${parameter.type.kind === 'float' ? value.toFixed(2) : value} ${parameter.unit ?? ''}`.trim();
}

export function keyParameterTable({ mission, ground }: Operations): string[] {
  const rows = mission.keyParameters.map((name): Cell[] => {
    const reading = ground.reading(name);
    return [
      name,
      { text: formatReading(reading), style: 'bold' },
      { text: reading.parameter.about, style: 'dim' },
    ];
  });
  return formatTable(rows, { hasHeading: false });
}
