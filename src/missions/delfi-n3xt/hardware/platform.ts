import { I2cLines, type Part, Supply, type World } from '../../../sim/index.js';
import type { Setup } from '../../../spacecraft/index.js';
import { I2C_CLOCK_HZ } from '../clocks.js';
import { Countdowns } from './countdowns.js';

export type Feed = Supply & { readonly part: Part };

/** A supply that the hardware around it switches. */
export class Rail extends Supply {
  constructor(readonly part: Part) {
    super();
  }

  set(isOn: boolean): void {
    this.setOn(isOn);
  }
}

/** What every subsystem is built into. */
export interface DelfiPlatform {
  readonly world: World;
  readonly setup: Setup;
  readonly bus: I2cLines;
  readonly countdowns: Countdowns;
  /** Only the two EPS controllers hang on it. */
  readonly source: Feed;
  /** All else does, on this. */
  readonly main: Feed;
  /** For an EPS. The power is back when each that has taken it has given it back. */
  cutMain(isCut: boolean): void;
}

export function addPlatform(world: World, setup: Setup): DelfiPlatform {
  const bus = new I2cLines(world, {
    name: 'i2c',
    about: 'The one bus, at 100 kbit/s',
    node: 'obc-a',
    clockHz: I2C_CLOCK_HZ,
    addressDistance: 2,
  });
  const part = world.addPart({
    name: 'satellite',
    kind: 'switch',
    about: 'The power bus, which an EPS can cycle',
    isPowered: () => main.isOn,
  });
  const [source, main] = [new Rail(part), new Rail(part)];
  let cuts = 0;
  const update = (): void => {
    source.set(!blackout.active);
    main.set(source.isOn && cuts === 0);
  };
  const blackout = part.addFault('power-cut', {
    about: 'All power is lost; give "until"',
    kind: 'power-cut',
    onStart: update,
    onEnd: update,
  });
  const cutMain = (isCut: boolean): void => {
    cuts += isCut ? 1 : -1;
    update();
  };
  update();
  return { world, setup, bus, countdowns: new Countdowns(world.timeline), source, main, cutMain };
}
