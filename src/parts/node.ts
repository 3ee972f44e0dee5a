import { within } from '../core/errors.js';
import { type Microseconds, seconds } from '../core/time.js';
import type { Entries } from '../flight/runtime/running-node.js';
import type { Contribution } from '../spacecraft/declaration/contribution.js';
import { definePart, OWN_CODE } from '../spacecraft/declaration/define-part.js';
import type { NodeDeclaration, NodePart } from '../spacecraft/declaration/declaration.js';
import type { Devices } from '../spacecraft/declaration/device.js';
import { CHIP_OPTIONS, chipOf, type ChipOptions } from './chip-options.js';
import { fram } from './memories/fram.js';
import { coldSpare } from './supervision/cold-spare.js';
import { selfTest } from './supervision/self-test.js';
import { steadyClock } from './time/clocks.js';
import { CONTRIBUTION, NODE, PART } from '../spacecraft/declaration/field-rules.js';
import { checkOptions, oneOf } from '../spacecraft/declaration/rules.js';

export interface NodeOptions
  extends
    ChipOptions,
    Pick<NodeDeclaration, 'apid' | 'tailoring' | 'ids'>,
    Pick<NodePart, 'channels' | 'shares' | 'serves'> {
  readonly about?: string;
  /** What its computer draws, without its devices: 0.15 unless given. */
  readonly watts?: number;
  /** `cold` gives the hub a second computer, which the EPS powers when the first falls silent. */
  readonly spare?: 'cold';
  /** 4 s unless given. With a task's deadline of 1 s, any hang then ends within 8 s. */
  readonly watchdogTimeout?: Microseconds;
  /** Of the report `status`: 5 s unless given. */
  readonly reportPeriod?: Microseconds;
  readonly parts?: readonly NodePart[];
  /** The parts that it has without listing them: `steadyClock()`, `fram()` and `selfTest()` unless given, or it has `firmware`. */
  readonly base?: readonly NodePart[];
}

/**
 * One computer of a spacecraft: its parts, and then its own devices, dictionary and flight code.
 *
 * @example
 * node({
 *   devices: { lamp: powerSwitch() },
 *   dictionary: { functions: { light: { about: 'Switch the lamp', args: { on: bool } } } },
 *   boot: (board, node) => node.provide({ light: ({ on }) => board.lamp.set(on) }),
 * });
 */
export function node<
  const Own extends Devices,
  const OwnEntries extends Entries,
  State extends object,
>(options: NodeOptions & Contribution<Own, OwnEntries, State> = {}): NodeDeclaration {
  const { channels, shares, serves } = PART;
  checkOptions('node', options, {
    ...NODE,
    ...CHIP_OPTIONS,
    ...CONTRIBUTION,
    channels,
    shares,
    serves,
    spare: oneOf('cold'),
    base: NODE.parts,
  });
  const { chip, pins, crystals, hasCoinCell, detections, firmware, ...rest } = options;
  const {
    about = 'A computer',
    watts = 0.15,
    spare,
    parts = [],
    apid,
    tailoring,
    ids,
    watchdogTimeout = seconds(4),
    reportPeriod = seconds(5),
    base = firmware ? [] : [steadyClock(), fram(), selfTest()],
    ...own
  } = rest;
  return {
    ...{ about, watts, apid, tailoring, ids, watchdogTimeout, reportPeriod },
    ...within('node()', () => chipOf({ chip, pins, crystals, hasCoinCell, detections, firmware })),
    hasSpare: spare === 'cold',
    parts: [
      ...(spare === 'cold' ? [coldSpare()] : []),
      ...base.filter(({ name }) => !parts.some((part) => part.name === name)),
      ...parts,
      definePart({ ...own, name: OWN_CODE, isPerNode: true }),
    ],
  };
}
