import { seconds, Timer } from '../../../core/index.js';
import { Deployable } from '../../../sim/index.js';
import { DEPLOYABLES, guardedValue, NO_RESISTOR, OPCODES, RESISTOR_COUNT } from '../devices.js';
import { Controller } from './controller.js';
import { type Feed, type DelfiPlatform, Rail } from './platform.js';

const BURN_TIME = seconds(15);
const BOARD_TEMP = 113;

export interface DeploymentHardware {
  readonly deployables: readonly Deployable[];
  /** In the order in which they are burnt. */
  readonly resistors: readonly Rail[];
}

/** Either board can drive any resistor, and neither stops two from burning at once. */
export function addDeployment(
  platform: DelfiPlatform,
  supplies: Readonly<Record<'dab-a' | 'dab-b', Feed>>,
): DeploymentHardware {
  const { world, setup } = platform;
  const drivers = Array.from({ length: RESISTOR_COUNT }, () => ({
    rail: new Rail(supplies['dab-a'].part),
    boards: new Set<string>(),
  }));
  const resistors = drivers.map(({ rail }) => rail);
  const deployables = DEPLOYABLES.map(
    (name, index) =>
      new Deployable(world, {
        name,
        about: 'It is held by a thread, with two resistors',
        resistors: resistors.filter((_, resistor) => resistor % DEPLOYABLES.length === index),
        isDeployed: setup.isCommissioned,
      }),
  );
  for (const name of ['dab-a', 'dab-b'] as const) {
    let burnt = NO_RESISTOR;
    const report = Uint8Array.of(0, BOARD_TEMP);
    const outputs = drivers.map(({ rail, boards }, resistor) => {
      const drive = (isOn: boolean): void => {
        if (isOn) boards.add(name);
        else boards.delete(name);
        world.timeline.set(timer, isOn ? world.now + BURN_TIME : Infinity);
        rail.set(boards.size > 0);
      };
      const timer = new Timer(() => {
        drive(false);
        burnt = resistor;
      });
      return drive;
    });
    new Controller(platform, name, {
      about: 'A deployment board',
      supply: supplies[name],
      report() {
        report[0] = deployables.reduce((bits, { sensor }) => 2 * bits + Number(sensor.read()), 0);
        return report;
      },
      obey(bytes) {
        const drive = outputs[guardedValue(bytes, OPCODES.burn) ?? NO_RESISTOR];
        if (drive) burnt = NO_RESISTOR;
        drive?.(true);
        return bytes[0] === OPCODES.reportBurnt ? Uint8Array.of(burnt) : undefined;
      },
      clear() {
        burnt = NO_RESISTOR;
        for (const drive of outputs) drive(false);
      },
    });
  }
  world.truth.set('deployed', {
    about: 'How many of the eight panels and antennas are out',
    read: () => deployables.filter(({ isDeployed }) => isDeployed).length,
  });
  return { deployables, resistors };
}
