import { record, recordOf, toSeconds } from '../../../../core/index.js';
import type { Critical, Memory, Uart } from '../../../../flight/index.js';
import {
  COUNTS_PER_VOLT,
  type EpsState,
  i16le,
  keepState,
  type UpsatNode,
} from '../../../../upsat-bus/flight/index.js';
import { BOUNDED, BOUNDS_AT_LAUNCH, CHECKED, checkFunctions } from '../dictionary.js';
import type { EpsNode } from './board.js';

/** A second's worth, so that a frame on the air, or noise at a limit, writes no line. */
const REPETITIONS = 5;
/** The heater starts at the cold limit. Only well below it has heating failed. */
const HEATER_MARGIN_CELSIUS = 3;
const BOUNDS = record(recordOf(BOUNDED, () => record({ low: i16le, high: i16le })));

type Checked = (typeof CHECKED)[number];

interface Check {
  readonly name: Checked;
  /** NaN while there is no reading, which is no breach. */
  value: number;
  isBreached: boolean;
  /** Checks on end that have said otherwise. */
  doubts: number;
  isReported: boolean;
}

/** Holds the readings against the limits in memory, and writes each change to the debug UART. */
export class Checks {
  readonly of: Readonly<Record<Checked, Check>>;
  private readonly all: readonly Check[];
  private readonly bounds: Critical<typeof BOUNDS_AT_LAUNCH>;

  constructor(
    private readonly node: EpsNode,
    subsystem: UpsatNode,
    private readonly ports: { readonly memory: Memory; readonly debug: Uart },
    private readonly limits: Critical<EpsState>,
  ) {
    this.of = recordOf(CHECKED, (name): Check => ({
      name,
      value: NaN,
      isBreached: false,
      doubts: 0,
      isReported: true,
    }));
    this.all = Object.values(this.of);
    this.bounds = keepState(subsystem, ports.memory, BOUNDS, BOUNDS_AT_LAUNCH, 'spare');
    subsystem.serve(checkFunctions, {
      setBounds: ({ reading, low, high }) =>
        low > high ? 'data' : this.bounds.set({ [reading]: { low, high } }),
    });
  }

  check(): void {
    let breaches = 0;
    for (const [bit, check] of this.all.entries()) {
      const { low, high } = this.rangeOf(check.name);
      const isOutside = check.value < low || check.value > high;
      check.doubts = isOutside === check.isBreached ? 0 : check.doubts + 1;
      if (check.doubts === REPETITIONS) {
        Object.assign(check, { isBreached: isOutside, doubts: 0, isReported: false });
        if (isOutside) this.node.raise('limitBreached', { reading: check.name });
      }
      if (check.isBreached) breaches |= 1 << bit;
    }
    this.node.parameters.breaches.raw = breaches;
  }

  /** One line a run, which bounds its time. */
  report(): void {
    const check = this.all.find(({ isReported }) => !isReported);
    if (!check) return;
    const { low, high } = this.rangeOf(check.name);
    const [value, from, to] = [check.value, low, high].map((each) => Number(each.toFixed(2)));
    const verdict = check.isBreached ? 'BREACH' : 'CLEAR';
    check.isReported = this.print(`${verdict} ${check.name} ${value} limits ${from}..${to}`);
  }

  /** Behind the seconds since boot. False if the UART has no room. */
  print(text: string): boolean {
    const line = `${toSeconds(this.node.now()).toFixed(2)} ${text}\r\n`;
    return this.ports.debug.write(new TextEncoder().encode(line));
  }

  private rangeOf(name: Checked): { readonly low: number; readonly high: number } {
    const { criticalLimit, highLimit, coldLimit, hotLimit } = this.limits.value;
    if (name === 'battery-volts')
      return { low: criticalLimit / COUNTS_PER_VOLT, high: highLimit / COUNTS_PER_VOLT };
    if (name === 'battery-celsius')
      return { low: coldLimit - HEATER_MARGIN_CELSIUS, high: hotLimit };
    return this.bounds.value[name];
  }
}
