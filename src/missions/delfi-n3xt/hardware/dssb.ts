import { ms } from '../../../core/index.js';
import { Life, LoadSwitch } from '../../../sim/index.js';
import {
  ADDRESSES,
  BEHIND,
  DSSB_STATUS,
  guardedValue,
  isObc,
  OPCODES,
  type SubsystemName,
} from '../devices.js';
import { CUTS_AT_MS, CYCLE_LENGTH_MS, CYCLES_AT_MS } from '../ladder.js';
import { Controller } from './controller.js';
import type { Feed, DelfiPlatform } from './platform.js';
import { epsReport } from './readings.js';

const RUNNING = { current: 24, voltage: 219 };

/** A subsystem's switch with its controller. Whatever is built behind it is then to be `wired`. */
export class Dssb {
  readonly supply: Feed;

  constructor(
    private readonly platform: DelfiPlatform,
    private readonly name: SubsystemName,
  ) {
    const { world, main } = platform;
    const supply = (this.supply = new LoadSwitch(world, {
      name: `${name}-switch`,
      about: `The power and the bus lines of ${name}`,
      node: `dssb-${name}`,
      upstream: main,
    }));
    // Its controller runs no flight code, so nothing ends this.
    const life = new Life(
      () => false,
      () => undefined,
    );
    const port = supply.port(life);
    const record = new Uint8Array(3);
    new Controller(platform, `dssb-${name}`, {
      about: `Switches ${name}, and measures what it draws`,
      supply: main,
      report() {
        record[0] =
          (port.isClosed() ? DSSB_STATUS.isCommandedOn : 0) |
          (supply.isOn ? DSSB_STATUS.hasPower : 0) |
          (port.isTripped() ? DSSB_STATUS.isTripped : 0);
        record[1] = supply.isOn ? RUNNING.current : 0;
        record[2] = RUNNING.voltage;
        return record;
      },
      obey(bytes) {
        const value = guardedValue(bytes, OPCODES.switch);
        if (value !== undefined) port.set(value === 1);
        return undefined;
      },
      // An OBC is on unless it is told otherwise, and all else is off.
      clear: () => port.set(isObc(name) && main.isOn),
      rung: [CUTS_AT_MS[name], () => port.set(false)],
    });
    world.truth.set(`${name}.powered`, {
      about: `Whether ${name} has power`,
      read: () => supply.isOn,
    });
  }

  /** The same transistors that take its power cut it off from the bus. */
  wire(): void {
    const { supply, platform, name } = this;
    const follow = (): void => {
      for (const device of BEHIND[name]) platform.bus.setConnected(ADDRESSES[device], supply.isOn);
    };
    supply.powerGained.subscribe(follow);
    supply.powerLost.subscribe(follow);
    follow();
  }
}

/** Each can take the power from all else. Nothing can take theirs. */
export function addEps(platform: DelfiPlatform): void {
  const { world, source } = platform;
  const cycle = (): void => {
    platform.cutMain(true);
    world.timeline.after(ms(CYCLE_LENGTH_MS), () => platform.cutMain(false));
  };
  for (const name of ['eps-a', 'eps-b'] as const) {
    new Controller(platform, name, {
      about: 'A controller of the power system',
      supply: source,
      report: epsReport(world),
      rung: [CYCLES_AT_MS[name], cycle],
    });
  }
}
