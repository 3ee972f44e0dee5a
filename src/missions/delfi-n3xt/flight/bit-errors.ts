import { countOnes, type Microseconds, Random, type Sequence, u32 } from '../../../core/index.js';
import { I2C_TIMEOUT } from '../../../flight/index.js';
import { type Device, DEVICES, OPCODES, SUBSYSTEMS } from '../devices.js';
import type { Obc } from './obc.js';

const LIMIT = 1e-6;
const PATTERN_BYTES = 120;
const ROUNDS_IN_LOOP = 3;
/** Those that always have power. */
const SLAVES = [...SUBSYSTEMS.map((name) => DEVICES[`dssb-${name}`]), DEVICES['eps-a']];

interface Tally {
  readonly device: Device;
  bits: number;
  errors: number;
  lostExchanges: number;
}

const freshTallies = (): Tally[] =>
  SLAVES.map((device) => ({ device, bits: 0, errors: 0, lostExchanges: 0 }));

/** Has 12 slaves give known data back, and counts the bits that differ. */
export class BitErrorTest {
  private tallies = freshTallies();
  private readonly patterns = new Random(0, 'patterns');

  constructor(private readonly obc: Obc) {}

  /** One loop's share, which ends by `until`. After the last it reports. */
  *run(until: Microseconds): Sequence {
    const { node, bus, settings } = this.obc;
    for (let round = 0; round < ROUNDS_IN_LOOP; round++) {
      const sent = this.patterns.bytes(1 + PATTERN_BYTES).fill(OPCODES.echo, 0, 1);
      const back = new Uint8Array(sent.length);
      for (const tally of this.tallies) {
        if (node.now() + I2C_TIMEOUT > until) break;
        // Without its opcode the slave was not echoing, and its bytes say nothing of bit errors.
        if ((yield* bus.ask(tally.device, sent, back)) && back[0] === OPCODES.echo) {
          tally.bits += 2 * 8 * PATTERN_BYTES;
          sent.forEach((byte, at) => (tally.errors += countOnes(byte ^ (back[at] ?? 0))));
        } else tally.lostExchanges++;
      }
    }
    settings.set({ testLoops: Math.max(0, settings.values.testLoops - 1) });
    if (settings.values.testLoops === 0) this.report();
  }

  private report(): void {
    for (const { device, bits, errors, lostExchanges } of this.tallies) {
      // A lost exchange had at least one wrong bit.
      const rate = (errors + lostExchanges) / Math.max(1, bits);
      this.obc.node.raise('bitErrors', {
        ...{ slave: device.address, lostExchanges, rate },
        ...{ bits: Math.min(u32.max, bits), errors: Math.min(u32.max, errors) },
        verdict: rate > LIMIT ? 'fail' : bits * LIMIT < 1 ? 'too-few-bits' : 'pass',
      });
    }
    this.tallies = freshTallies();
  }
}
