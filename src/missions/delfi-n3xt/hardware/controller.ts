import { Topic } from '../../../core/index.js';
import type { Fault, I2cTarget, Part } from '../../../sim/index.js';
import { ADDRESSES, type DeviceName, OPCODES } from '../devices.js';
import { RESETS_AT_MS } from '../ladder.js';
import type { Countdown, Rung } from './countdowns.js';
import type { Feed, DelfiPlatform } from './platform.js';

const RESET_RUNGS: Partial<Record<DeviceName, number>> = RESETS_AT_MS;

/** What makes one device differ from another. */
interface Behaviour {
  readonly about: string;
  readonly supply: Feed;
  /** Its housekeeping. */
  report(): Uint8Array;
  /** Whatever it returns is what the next read gives. */
  obey?(bytes: Uint8Array): Uint8Array | undefined;
  /** At each reset, and when its power comes or goes. */
  clear?(): void;
  /** What it does on the ladder before it resets itself. */
  readonly rung?: Rung;
}

/** Gives a master what a slave has to send. */
export function putInto(into: Uint8Array, bytes: Uint8Array): void {
  const length = Math.min(into.length, bytes.length);
  for (let at = 0; at < length; at++) into[at] = bytes[at] ?? 0;
}

/** A device on the bus. If the ladder has a rung for it, it resets itself there. */
export class Controller implements I2cTarget {
  readonly part: Part;
  private readonly wasReset = new Topic();
  private readonly countdown: Countdown;
  private readonly dead: Fault;
  private readonly hang: Fault;
  private reply: Uint8Array | undefined;
  private isWorking = false;

  constructor(
    { world, bus, countdowns }: DelfiPlatform,
    name: DeviceName,
    private readonly behaviour: Behaviour,
  ) {
    const { about, supply, rung } = behaviour;
    const update = { onStart: () => this.update(), onEnd: () => this.update() };
    const resetsAt = RESET_RUNGS[name];
    const rungs: Rung[] = [];
    if (rung) rungs.push([rung[0], () => (this.isWorking ? rung[1]() : undefined)]);
    // Its watchdog does that, so it comes even if the controller hangs.
    if (resetsAt !== undefined) rungs.push([resetsAt, () => this.reset()]);
    this.countdown = countdowns.add(rungs);
    this.part = world.addPart({
      name,
      kind: 'device',
      about,
      connectedTo: [bus.part.name, supply.part.name],
      isPowered: () => supply.isOn,
      powerLost: supply.powerLost,
      wasReset: this.wasReset,
    });
    this.dead = this.part.addFault('dead', { about: 'It stops for good', ...update });
    this.hang = this.part.addFault('hang', {
      about: 'It stops, until it is reset',
      kind: 'hang',
      until: 'reset',
      ...update,
    });
    this.part.addFault('reset', {
      about: 'It starts again',
      kind: 'reset',
      momentary: true,
      onStart: () => this.reset(),
    });
    bus.attach(ADDRESSES[name], this);
    supply.powerGained.subscribe(() => this.reset());
    supply.powerLost.subscribe(() => this.reset());
    this.reset();
  }

  acknowledges(): boolean {
    return this.isWorking;
  }

  generalCall(bytes: Uint8Array): void {
    if (bytes[0] !== OPCODES.synchronise) return;
    this.reply = undefined;
    this.countdown.restart();
  }

  write(bytes: Uint8Array): void {
    this.reply = bytes[0] === OPCODES.echo ? bytes.slice() : this.behaviour.obey?.(bytes);
  }

  read(into: Uint8Array): void {
    putInto(into, this.reply ?? this.behaviour.report());
    this.reply = undefined;
  }

  private update(): void {
    this.isWorking = this.behaviour.supply.isOn && !this.dead.active && !this.hang.active;
  }

  private reset(): void {
    this.reply = undefined;
    if (this.behaviour.supply.isOn) this.countdown.restart();
    else this.countdown.stop();
    this.wasReset.publish();
    this.update();
    this.behaviour.clear?.();
  }
}
