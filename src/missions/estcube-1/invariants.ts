import { minutes, ms, seconds } from '../../core/index.js';
import type { Processor } from '../../sim/index.js';
import { clockOf, findWrongClock, type Invariant, keepsPower } from '../../spacecraft/index.js';
import type { CdhsHardware } from './cdhs/hardware.js';
import type { EstcubePlatform } from './platform.js';

const CLOCK_TOLERANCE = ms(100);
/** A node asks for the time 20 s after its boot, and has it within 3 s. */
const SETTLING = seconds(30);

interface Computers {
  readonly eps: Processor;
  readonly cdhs: CdhsHardware;
  readonly camera: Processor;
}

function keepsTime({ world }: EstcubePlatform, { eps, cdhs, camera }: Computers): Invariant {
  const problemOf = (computer: Processor | undefined): string | undefined =>
    computer && computer.uptime >= SETTLING && eps.isRunning
      ? findWrongClock(world, computer, clockOf(world, eps), CLOCK_TOLERANCE)
      : undefined;
  return {
    name: 'keeps-time',
    about: 'The clocks of CDHS and the camera are within 100 ms of the EPS’s',
    recoveryTime: minutes(3),
    check: () => problemOf(cdhs.masters[0]) ?? problemOf(camera),
  };
}

export function invariantsOf(platform: EstcubePlatform, computers: Computers): Invariant[] {
  const { world, battery } = platform;
  const { cdhs } = computers;
  let poweredAt = -Infinity;
  battery.powerGained.subscribe(() => (poweredAt = world.now));
  const hasHadPower = (): boolean => battery.isOn && world.now - poweredAt > SETTLING;
  return [
    {
      name: 'one-master',
      about: 'The two processors of CDHS are never on the buses together',
      recoveryTime: 0,
      check: () => (cdhs.hasHadTwoMasters ? 'both have been' : undefined),
    },
    {
      name: 'has-a-master',
      about: 'While there is power, a processor of CDHS runs and has the buses',
      recoveryTime: minutes(1),
      check: () => (hasHadPower() && cdhs.masters[0]?.isRunning !== true ? 'none does' : undefined),
    },
    keepsTime(platform, computers),
    keepsPower(battery),
  ];
}
