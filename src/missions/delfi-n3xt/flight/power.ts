import { type Sequence, u8 } from '../../../core/index.js';
import {
  DEVICES,
  DSSB_STATUS,
  guarded,
  isObc,
  OPCODES,
  POWER_BIT,
  type SubsystemName,
  SUBSYSTEMS,
} from '../devices.js';
import type { SettingValues } from '../settings.js';
import type { Obc } from './obc.js';

const RECORD_BYTES = 3;
const SWITCH = { on: guarded(OPCODES.switch, 1), off: guarded(OPCODES.switch, 0) };

/** The power bits that the parameters ask for. */
function chosenIn(values: SettingValues): number {
  return SUBSYSTEMS.reduce((bits, name) => {
    return isObc(name) || values[name] ? bits | POWER_BIT[name] : bits;
  }, 0);
}

/** For something that is kept off, when its redundant unit has failed too. */
export function* pardon({ settings }: Obc, name: SubsystemName): Sequence {
  const { keptOff } = settings.values;
  if (keptOff & POWER_BIT[name]) yield* settings.save({ keptOff: keptOff & ~POWER_BIT[name] });
}

/** Reads every DSSB into the frame, and sets each that is not as wanted. */
export class Power {
  /** The power bits. */
  wanted = 0;
  private readonly dssbs;
  private chosen: { readonly from: SettingValues; readonly bits: number } | undefined;

  constructor(
    private readonly obc: Obc,
    records: Uint8Array,
  ) {
    this.dssbs = SUBSYSTEMS.map((name, index) => ({
      name,
      bit: POWER_BIT[name],
      device: DEVICES[`dssb-${name}`],
      record: records.subarray(index * RECORD_BYTES, (index + 1) * RECORD_BYTES),
    }));
  }

  /** `needed` and `barred` are power bits that overrule the parameters for this loop. */
  *correct(needed: number, barred: number): Sequence {
    const { board, node, bus, settings } = this.obc;
    const { values } = settings;
    const before = this.wanted;
    if (this.chosen?.from !== values) this.chosen = { from: values, bits: chosenIn(values) };
    this.wanted = ((this.chosen.bits | needed) & ~barred & ~values.keptOff) | POWER_BIT[board.name];
    for (const { name, bit, device, record } of this.dssbs) {
      if (!(yield* bus.read(device, record)) || name === board.name) continue;
      const status = record[0] ?? 0;
      const isWanted = (this.wanted & bit) !== 0;
      if (status & DSSB_STATUS.isTripped) {
        // That re-arms it, and the next loop switches it on again.
        if (yield* bus.ask(device, SWITCH.off)) yield* this.countShortCircuit(name);
      } else if (isWanted !== ((status & DSSB_STATUS.isCommandedOn) !== 0)) {
        if (before !== 0 && !((before ^ this.wanted) & bit))
          node.parameters.powerCorrections.increment();
        yield* bus.ask(device, isWanted ? SWITCH.on : SWITCH.off);
      }
    }
  }

  private *countShortCircuit(subsystem: SubsystemName): Sequence {
    const { node, settings } = this.obc;
    const shortCircuitCount = Math.min(u8.max, settings.values.shortCircuitCount + 1);
    node.raise('shortCircuit', { subsystem });
    yield* settings.save({ shortCircuitCount, lastCulprit: subsystem });
  }
}
