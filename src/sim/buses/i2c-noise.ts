import { bounded, named, noted, u8, u16, u32 } from '../../core/layout/index.js';
import type { Random } from '../../core/random.js';
import type { Fault, Part } from '../part.js';
import type { World } from '../world.js';
import type { ClockRole, Disturb } from './i2c-master.js';

const ANY_ADDRESS = 128;

const GLITCH_ARGS = {
  address: noted(
    named(bounded(u8, { min: 0, max: ANY_ADDRESS }), new Map([['any', ANY_ADDRESS]])),
    { about: 'It waits for a transfer to this address', default: 'any' },
  ),
  skip: noted(bounded(u16, { min: 0, max: 2400 }), {
    about: 'How many such clocks it lets pass first',
    default: '0',
  }),
};

const FLIPS: Readonly<Record<ClockRole, string>> = {
  start: 'One start condition is lost',
  address: 'One bit of an address is flipped',
  direction: 'One read/write bit is flipped',
  acknowledge: 'One acknowledgement is flipped',
  data: 'One bit of data is flipped',
  stop: 'One stop condition is lost',
};

/** A disturbance that waits for its clock period, strikes once, and is over. */
interface Glitch {
  readonly fault: Fault;
  /** Without one it swallows the clock pulse of any bit. */
  readonly role: ClockRole | undefined;
  readonly address: number;
  toSkip: number;
}

/** The faults that disturb single clock periods. What comes of them is up to the slaves. */
export class I2cNoise {
  private glitches: readonly Glitch[] = [];
  private readonly random: Random;
  private meanGap = Infinity;
  private clocksToNextFlip = Infinity;

  constructor(
    private readonly world: World,
    private readonly part: Part,
  ) {
    this.random = world.random(part.name);
    for (const [role, about] of Object.entries(FLIPS)) {
      this.addGlitch(`flip-${role}`, about, role as ClockRole);
    }
    this.addGlitch('miss-clock', 'The slaves miss one clock pulse', undefined);
    part.addFault('noise', {
      about: 'The data line is flipped at random',
      args: {
        oneIn: noted(bounded(u32, { min: 100, max: 1e9 }), {
          about: 'Clocks for each flip, on average',
          default: '100000',
        }),
      },
      onStart: ({ oneIn }) => this.drawGap(oneIn),
      onEnd: () => this.drawGap(Infinity),
    });
  }

  /** Whether a transfer of so many clocks would pass untouched. If so, they count as passed. */
  letsPass(address: number, clocks: number): boolean {
    if (this.clocksToNextFlip < clocks) return false;
    for (const glitch of this.glitches) if (awaits(glitch, address)) return false;
    this.clocksToNextFlip -= clocks;
    return true;
  }

  disturbing(address: number): Disturb {
    return (role) => {
      let effect: ReturnType<Disturb>;
      if (this.clocksToNextFlip-- === 0) {
        this.drawGap(this.meanGap);
        effect = 'flip';
      }
      for (const glitch of this.glitches) {
        const fits = glitch.role ? glitch.role === role : role !== 'start' && role !== 'stop';
        if (!fits || !awaits(glitch, address) || glitch.toSkip-- > 0) continue;
        this.world.faults.end(glitch.fault);
        effect = glitch.role ? 'flip' : 'miss';
      }
      return effect;
    };
  }

  private drawGap(mean: number): void {
    this.meanGap = mean;
    this.clocksToNextFlip = mean === Infinity ? mean : this.random.below(2 * mean - 1);
  }

  private addGlitch(mode: string, about: string, role: ClockRole | undefined): void {
    const fault: Fault<typeof GLITCH_ARGS> = this.part.addFault(mode, {
      endsItself: true,
      about,
      args: GLITCH_ARGS,
      onStart: ({ address, skip }) => {
        this.glitches = [...this.glitches, { fault, role, address, toSkip: skip }];
      },
      onEnd: () => {
        this.glitches = this.glitches.filter((glitch) => glitch.fault !== fault);
      },
    });
  }
}

function awaits(glitch: Glitch, address: number): boolean {
  return glitch.address === ANY_ADDRESS || glitch.address === address;
}
