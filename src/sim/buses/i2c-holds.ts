import type { Fault, Part } from '../part.js';
import type { World } from '../world.js';
import type { I2cSlave } from './i2c-slave.js';

/** Makes a change to what pulls the lines, at this instant. */
type ChangeLines = (change: () => void) => void;

const LINES = { sda: 'data', scl: 'clock' } as const;

/** Gives a device the six ways in which it can hold a line low. */
export function addHoldFaults(world: World, part: Part, slave: I2cSlave, apply: ChangeLines): void {
  const hasPower = (): boolean => part.options.isPowered?.() !== false;
  const until = part.options.powerLost && 'power-cycle';
  for (const line of ['sda', 'scl'] as const) {
    const lockUp: Fault = part.addFault(`${line}-lock-up`, {
      about:
        line === 'sda'
          ? 'Its controller holds the data line low, until it is clocked or reset'
          : 'Its controller stretches the clock, until it is reset',
      until,
      endsItself: true,
      onStart() {
        const passed = (): void => world.faults.end(lockUp);
        if (hasPower()) apply(() => slave.lockUp(line, passed));
        else lockUp.active = undefined;
      },
      onEnd: () => apply(() => slave.endLockUp()),
    });
    const damage = (by: number): void => apply(() => (slave.damage[line] += by));
    const latchUp: Fault = part.addFault(`${line}-latch-up`, {
      about: `A latch-up holds the ${LINES[line]} line low`,
      kind: 'latch-up',
      until,
      onStart() {
        if (hasPower()) damage(1);
        else latchUp.active = undefined;
      },
      onEnd: () => damage(-1),
    });
    part.addFault(`${line}-short`, {
      about: `Its ${LINES[line]} pin is shorted to ground, with or without power`,
      onStart: () => damage(1),
      onEnd: () => damage(-1),
    });
  }
}
