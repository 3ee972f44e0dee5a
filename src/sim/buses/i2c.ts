import { type Sequence, Signal } from '../../core/sequence.js';
import type { Microseconds } from '../../core/time.js';
import { Topic, type Unsubscribe } from '../../core/topic.js';
import {
  I2C_GENERAL_CALL,
  I2C_MOST_BYTES,
  I2C_TIMEOUT,
  type I2cBus,
  type I2cPins,
  type I2cStatus,
  type I2cTraffic,
} from '../../hal/ports.js';
import type { Lead } from '../lead.js';
import type { Life } from '../life.js';
import type { Part } from '../part.js';
import type { World } from '../world.js';
import { I2cEnd } from './i2c-end.js';
import { addHoldFaults } from './i2c-holds.js';
import { I2cMaster, type I2cRequest } from './i2c-master.js';
import { I2cNoise } from './i2c-noise.js';
import { I2cSlave, type I2cTarget } from './i2c-slave.js';
import { I2cSlaves, REFUSED_CLOCKS } from './i2c-slaves.js';
import { I2cWires } from './i2c-wires.js';
import type { LevelListener, Probe } from './probe.js';

export type { I2cTarget };

interface I2cOptions {
  readonly name: string;
  readonly about: string;
  /** Its master. */
  readonly node: string;
  /** 100 kHz unless given. */
  readonly clockHz?: number;
  /** In how many bits any two addresses must differ. With 2, no one flip reaches another device. */
  readonly addressDistance?: number;
}

interface Transfer extends I2cRequest {
  readonly life: Life;
  /** If nothing disturbs it. */
  endsAt: Microseconds;
  /** Present once it has had to go down to bits. */
  master: I2cMaster | undefined;
}

/**
 * An I²C bus. A transfer that nothing disturbs moves whole, at the end of the time that its bits
 * take. Any other goes edge by edge over open-drain lines, and so does one that is traced. If a
 * disturbance comes in the middle, the edges so far are made up for then.
 */
export class I2cLines implements Probe {
  readonly part: Part;
  readonly lines = ['scl', 'sda'];
  readonly resolution: Microseconds;
  /** A transfer has been begun by another boot of a computer than the last one was. */
  readonly masterChanged = new Topic<Life>();
  private readonly period: Microseconds;
  private readonly wires = new I2cWires();
  private readonly slaves: I2cSlaves;
  private readonly noise: I2cNoise;
  private readonly powerLost = new Topic();
  private readonly released = new Signal();
  private readonly ends = new Set<I2cEnd>();
  private underWay: Transfer | undefined;
  private lastMaster: Life | undefined;
  private lastBegunAt: Microseconds = -Infinity;

  constructor(
    private readonly world: World,
    options: I2cOptions,
  ) {
    const { name, about, node, clockHz = 100_000, addressDistance = 1 } = options;
    const { powerLost } = this;
    this.period = 1e6 / clockHz;
    this.resolution = this.period % 10 === 0 ? 1 : 0.01;
    this.part = world.addPart({ name, kind: 'bus', about, connectedTo: [node], powerLost });
    this.slaves = new I2cSlaves(name, this.period, addressDistance);
    const short = { pullsData: false, pullsClock: false };
    const shorting = (line: keyof typeof short): { onStart(): void; onEnd(): void } => ({
      onStart: () => this.change(() => (short[line] = true)),
      onEnd: () => this.change(() => (short[line] = false)),
    });
    this.wires.pulls.add(short);
    this.part.addFault('stuck-sda', {
      about: 'The data line is held low',
      ...shorting('pullsData'),
    });
    this.part.addFault('stuck-scl', {
      about: 'The clock line is held low',
      ...shorting('pullsClock'),
    });
    this.noise = new I2cNoise(world, this.part);
    world.probes.set(name, this);
    world.truth.set(`${name}.held`, {
      about: `Whether a line of ${name} is low between transfers`,
      read: () => this.isHeld,
    });
  }

  /** Whether a line is low although no transfer is under way. */
  get isHeld(): boolean {
    const { wires } = this;
    if (wires.isAtRest || this.underWay) return false;
    for (const end of this.ends) if (end.isTransferring) return false;
    wires.moveTo(this.world.now);
    return !wires.isDataHigh || !wires.isClockHigh;
  }

  /** Since a transfer last began. */
  get quietTime(): Microseconds {
    return this.world.now - this.lastBegunAt;
  }

  /** Cycling the power of any target counts as cycling the bus. */
  attach(address: number, target: I2cTarget, powerLost = target.part?.options.powerLost): void {
    const slave = new I2cSlave(address, target);
    const reset = (): void => this.change(() => slave.reset());
    this.slaves.add(slave);
    this.wires.followers.push(slave);
    powerLost?.subscribe(() => {
      reset();
      this.powerLost.publish();
    });
    if (!target.part) return;
    target.part.options.wasReset?.subscribe(reset);
    addHoldFaults(this.world, target.part, slave, (change) => this.change(change));
  }

  /** For switches in the lines. A device that is cut off neither sees them nor pulls them. */
  setConnected(address: number, isConnected: boolean): void {
    const slave = this.slaves.at(address);
    if (slave.isConnected !== isConnected) this.change(() => (slave.isConnected = isConnected));
  }

  port(life: Life): Required<I2cBus> {
    const pull = { pullsData: false, pullsClock: false };
    const drive = (line: keyof typeof pull, isReleased: boolean): void => {
      if (life.isOver) return;
      this.change(() => {
        this.wires.pulls.add(pull);
        pull[line] = !isReleased;
      });
    };
    const pins: I2cPins = {
      isHeld: () => this.isHeld,
      isClockHigh: () => {
        this.catchUp();
        return this.wires.isClockHigh;
      },
      setData: (isReleased) => drive('pullsData', isReleased),
      setClock: (isReleased) => drive('pullsClock', isReleased),
    };
    life.ended.subscribe(() => {
      this.change(() => this.wires.pulls.delete(pull));
      if (this.underWay?.life !== life) return;
      const { master } = this.underWay;
      this.underWay = undefined;
      master?.end('timeout');
    });
    return {
      pins,
      transfer: (address, write, read, timeout = I2C_TIMEOUT) =>
        this.transfer(life, address, write, read, timeout),
    };
  }

  /** For a chip. */
  leads(life: Life): Record<'scl' | 'sda', Lead> {
    const { world, wires, noise, ends } = this;
    const { pins } = this.port(life);
    const end = new I2cEnd({ world, wires, noise, onStart: () => this.noteBeginning(life) });
    ends.add(end);
    life.ended.subscribe(() => {
      ends.delete(end);
      this.change(() => end.letGo());
    });
    return end.leads(pins);
  }

  /** For a computer that shares the bus with another. */
  traffic(life: Life): I2cTraffic {
    return {
      quietTime: () => this.quietTime,
      wasLastOwn: () => this.lastMaster === life,
      released: this.released,
    };
  }

  watch(listener: LevelListener): Unsubscribe {
    const { wires } = this;
    this.catchUp();
    wires.listeners = [...wires.listeners, listener];
    listener(this.world.now, [wires.isClockHigh, wires.isDataHigh]);
    return () => {
      this.catchUp();
      wires.listeners = wires.listeners.filter((other) => other !== listener);
    };
  }

  private *transfer(
    life: Life,
    address: number,
    write: Uint8Array,
    read: Uint8Array,
    timeout: Microseconds,
  ): Sequence<I2cStatus> {
    const { world, wires, period } = this;
    if (write.length + read.length > I2C_MOST_BYTES || address >>> 7 !== 0) return 'no-acknowledge';
    const deadline = world.now + timeout;
    if (this.underWay && !(yield* this.awaitTurn(deadline))) return 'timeout';
    if (life.isOver) return 'no-acknowledge';
    const startedAt = world.now;
    this.noteBeginning(life);
    const mostClocks = Math.floor((deadline - startedAt) / period);
    const transfer: Transfer = {
      life,
      address,
      write,
      read,
      startedAt,
      mostClocks,
      endsAt: 0,
      master: undefined,
    };
    const planned = this.slaves.clocksFor(transfer);
    const clocks = planned || REFUSED_CLOCKS;
    const isPlain = clocks <= mostClocks && (address !== I2C_GENERAL_CALL || read.length === 0);
    transfer.endsAt = startedAt + Math.ceil(clocks * period);
    this.underWay = transfer;
    if (isPlain && wires.isAtRest && this.noise.letsPass(address, clocks)) {
      yield transfer.endsAt - startedAt;
      const isWhole =
        !transfer.master && wires.listeners.length === 0 && this.underWay === transfer;
      if (isWhole && this.slaves.clocksFor(transfer) === planned) {
        this.underWay = undefined;
        if (planned > 0) this.slaves.exchange(transfer);
        return this.conclude(transfer, planned > 0 ? 'ok' : 'no-acknowledge');
      }
    } else transfer.master = new I2cMaster(wires, transfer, period, this.noise.disturbing(address));
    for (;;) {
      this.catchUp();
      const { master } = transfer;
      if (!master || master.status) return this.conclude(transfer, master?.status ?? 'timeout');
      yield master.periodEndsAt - world.now;
    }
  }

  /** Transfers that are asked for at once take turns. False if the time runs out first. */
  private *awaitTurn(deadline: Microseconds): Sequence<boolean> {
    for (;;) {
      this.catchUp();
      if (!this.underWay) return true;
      const { now } = this.world;
      if (now >= deadline) return false;
      yield Math.min(deadline, Math.max(this.underWay.endsAt, now + Math.ceil(this.period))) - now;
    }
  }

  private noteBeginning(life: Life): void {
    this.lastBegunAt = this.world.now;
    if (this.lastMaster !== life) this.masterChanged.publish((this.lastMaster = life));
  }

  private conclude({ address, write, read }: Transfer, status: I2cStatus): I2cStatus {
    const { trace, now } = this.world;
    trace.addNumber(now + address).addBytes(write);
    if (status === 'ok') trace.addBytes(read);
    return status;
  }

  private change(change: () => void): void {
    this.catchUp();
    const wasHeld = this.isHeld;
    change();
    this.wires.settle();
    if (wasHeld && this.wires.isDataHigh && this.wires.isClockHigh) this.released.raise();
    for (const end of this.ends) end.notice();
  }

  /** Brings the lines to this instant, taking a transfer that is under way down to bits. */
  private catchUp(): void {
    const { underWay, wires } = this;
    const { now } = this.world;
    if (underWay) {
      underWay.master ??= new I2cMaster(wires, underWay, this.period);
      if (!underWay.master.advanceTo(now)) return;
      if (underWay.master.status) this.underWay = undefined;
    }
    wires.moveTo(now);
  }
}
