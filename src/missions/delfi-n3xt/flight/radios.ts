import { Reader, type Sequence } from '../../../core/index.js';
import {
  BASE_BITS_PER_SECOND,
  type Device,
  DEVICES,
  guarded,
  MOST_UPLINK_BYTES,
  OPCODES,
  POWER_BIT,
  type RadioName,
} from '../devices.js';
import { RADIO } from '../frames.js';
import type { Obc } from './obc.js';
import { pardon } from './power.js';

const RATE = 2400 / BASE_BITS_PER_SECOND;
/** Longer than a controller that hangs takes to reset itself. */
const MOST_BAD_LOOPS = 4;
const WRITES = {
  setRate: guarded(OPCODES.setRate, RATE),
  count: Uint8Array.of(OPCODES.countCommands),
  get: Uint8Array.of(OPCODES.getCommand),
  remove: Uint8Array.of(OPCODES.removeCommand),
};

/** The primary first. */
export const RADIOS = (['ptrx', 'itrx'] as const).map((name) => ({
  name,
  bit: POWER_BIT[name],
  receiver: DEVICES[`${name}-rx`],
  transmitter: DEVICES[`${name}-tx`],
}));

const otherThan = (name: RadioName): RadioName => (name === 'ptrx' ? 'itrx' : 'ptrx');

/** Takes the oldest frame that a receiver, or the test interface, holds. */
export function* fetchFrom({ bus }: Obc, device: Device): Sequence<Uint8Array | undefined> {
  const reply = new Uint8Array(1 + MOST_UPLINK_BYTES);
  const isRead = yield* bus.ask(device, WRITES.get, reply);
  if (!isRead || reply[0] === 0) return undefined;
  yield* bus.ask(device, WRITES.remove);
  return reply.subarray(1, 1 + (reply[0] ?? 0));
}

/** Chooses the radio that transmits, and keeps those that have power at their rate. */
export class Radios {
  /** The power bit of one that has just failed. It is off for a loop, which may cure it. */
  resting = 0;
  private badLoops = 0;
  private readonly byte = new Uint8Array(1);

  constructor(private readonly obc: Obc) {}

  get active(): RadioName {
    return this.obc.settings.values.radio;
  }

  get transmitter(): Device {
    return DEVICES[this.active === 'ptrx' ? 'ptrx-tx' : 'itrx-tx'];
  }

  /** Sets their rates, and gives the first that holds a command. */
  *poll(powerBits: number): Sequence<(typeof RADIOS)[number] | undefined> {
    const { byte, obc } = this;
    let holder;
    for (const radio of RADIOS) {
      if (!(powerBits & radio.bit)) continue;
      if ((yield* obc.bus.read(radio.transmitter, byte)) && byte[0] !== RATE)
        yield* obc.bus.ask(radio.transmitter, WRITES.setRate);
      if ((yield* obc.bus.ask(radio.receiver, WRITES.count, byte)) && byte[0] !== 0)
        holder ??= radio;
    }
    return holder;
  }

  /** At the end of a loop, with the active radio's housekeeping. Says whether to `swap`. */
  hasFailed(housekeeping: Uint8Array): boolean {
    const { bus, settings } = this.obc;
    const { active } = this;
    const { keptOff } = settings.values;
    this.resting = 0;
    if (bus.wasHeld) return false;
    if (keptOff & POWER_BIT[active]) return true;
    const { rssi, txCurrent, forwardPower } = RADIO.read(new Reader(housekeeping));
    const isMute = !(bus.reached & this.transmitter.mask) || (txCurrent > 0 && forwardPower === 0);
    // A receiver that works hears noise, at least.
    this.badLoops = isMute || rssi === 0 ? this.badLoops + 1 : 0;
    return this.badLoops >= MOST_BAD_LOOPS;
  }

  /** In RAM only, so that two bad radios do not wear out the flash. */
  *swap(): Sequence {
    this.badLoops = 0;
    this.resting = POWER_BIT[this.active];
    this.obc.settings.set({ radio: otherThan(this.active) });
    yield* pardon(this.obc, this.active);
  }
}
