import type { Random } from '../../core/random.js';
import { type Microseconds, seconds } from '../../core/time.js';
import { Topic, type Unsubscribe } from '../../core/topic.js';
import type { Lead } from '../lead.js';
import { ChipClock } from './chip-clock.js';
import { Core } from './core.js';
import { hex, placeIn, type ProgramImage } from './image.js';
import { backtrace } from './inside/backtrace.js';
import { Net } from './net.js';
import type { Calendar, ChipReset, ChipSpec } from './peripheral.js';
import { type Beyond, Pins } from './pins.js';
import { program } from './programmer.js';
import { semihost } from './semihosting.js';
import { Slot, type SlotHost } from './slot.js';
import { PC, wordOf } from './state.js';
import { SystemControl } from './system-control.js';
import { CAUSE_BITS, EXCEPTION, isFault } from './trap.js';

/** Wild firmware could touch every register that there is not. */
const MOST_LACKS = 200;
const COIN_CELL_VOLTS = 3;

/** The board and the world around a chip. */
export interface Surroundings extends Beyond {
  readonly calendar: Calendar;
  readonly hasCoinCell: boolean;
  random(name: string): Random;
  /** The chip has stopped, and is to be started again. */
  reset(cause: ChipReset, detail: string): void;
  notePeripheralReset(name: string): void;
}

/** A chip with a program in it. */
export class Chip implements SlotHost {
  readonly core: Core;
  readonly clock: ChipClock;
  readonly slots = new Map<string, Slot>();
  /** What the program writes by semihosting. */
  readonly output = new Topic<Uint8Array>();
  /** What the program has used that is not modelled, each with where it first did so. */
  readonly lacks = new Map<string, string>();
  /** Each of those as it is first met, and each lock-up. */
  readonly notes = new Topic<string>();
  /** Its nets are new, and its peripherals have not started yet. */
  readonly starting = new Topic();
  /** A watchdog is about to reset it, and its core is still as it was. */
  readonly bitten = new Topic();
  pins: Pins;
  resetCause: ChipReset = 'power-on';
  /** Present once the program has ended itself by semihosting. */
  exitStatus: number | undefined;
  private readonly system: SystemControl;
  private readonly nets = new Map<string, Net>();
  private readonly held = new Map<string, { readonly domain: string; readonly state: object }>();
  private readonly randoms = new Map<string, Random>();
  private readonly interrupters: Set<object>[] = [];
  private unplug: Unsubscribe[] = [];
  private hasHadPower = false;

  constructor(
    readonly spec: ChipSpec,
    readonly image: ProgramImage,
    private readonly around: Surroundings,
    { skipsWaiting = true } = {},
  ) {
    const host = {
      print: (bytes: Uint8Array) => this.output.publish(bytes),
      centiseconds: () => Math.floor(this.clock.now / seconds(0.01)),
      exit: (status: number) => {
        this.exitStatus = status;
        this.core.haltAs('stopped');
      },
    };
    const core = (this.core = new Core({
      ...{ ...spec, skipsWaiting },
      semihost: (operation, argument) => semihost(this.core.bus, host, operation, argument),
      onLockUp: () =>
        this.notes.publish(`the core locks up at ${this.whereabouts}${this.backtrace}`),
      onDeepSleep: () => this.net('DEEP_SLEEP').pulse(),
    }));
    this.clock = new ChipClock(core);
    this.pins = new Pins({}, new Map(), around);
    this.system = new SystemControl(core, {
      onUnmodelled: (address) => this.lack(`the register at ${hex(address)}`),
      onResetRequest: () => this.resetChip('commanded', 'it asks for a reset'),
    });
    for (const [name, peripheral] of Object.entries(spec.peripherals)) {
      const slot = new Slot(name, peripheral, this);
      this.slots.set(name, slot);
      core.bus.attach(peripheral.address, slot);
    }
    program(core.bus, spec, image);
    core.haltAs('stopped');
  }

  get calendar(): Calendar {
    return this.around.calendar;
  }

  /** True in the handler of a fault, or locked up. */
  get hasCrashed(): boolean {
    const { exception, halt } = this.core;
    return halt === 'locked-up' || isFault(exception);
  }

  /** The instruction under way or the next, and the causes in CFSR that the program has not cleared. */
  get whereabouts(): string {
    const { r, exceptions } = this.core;
    const causes = Object.entries(CAUSE_BITS).flatMap(([name, bit]) =>
      (exceptions.cfsr >> bit) & 1 ? name : [],
    );
    const place = placeIn(this.image, wordOf(r, PC) & -2);
    return causes.length > 0 ? `${place}, after ${causes.join(', ')}` : place;
  }

  /** What follows `whereabouts`: the callers, and what each exception has interrupted. */
  get backtrace(): string {
    return backtrace(this.core, this.image);
  }

  /** Comes out of reset, with `leads` on its pins. */
  start(now: Microseconds, cause: ChipReset, leads: ReadonlyMap<string, Lead>): void {
    const { core, clock, spec } = this;
    if (cause === 'power-on') this.powerUp();
    this.resetCause = cause;
    this.exitStatus = undefined;
    this.nets.clear();
    const pins = (this.pins = new Pins(spec.pins, leads, this.around));
    this.unplug = [...leads].flatMap(([pin, { changes = [] }]) =>
      changes.map((topic) => topic.subscribe(() => pins.changed.publish(pin))),
    );
    this.system.reset();
    core.reset();
    core.setHeld(this, false);
    clock.setRate(spec.clockHz, now);
    this.net('CORE_CLOCK').set(spec.clockHz);
    this.net('CORE_CLOCK').changed.subscribe((hz) => clock.setRate(hz));
    this.net('CORE_STANDS').changed.subscribe((stands) => core.setHeld(this, stands === 1));
    this.net('NMI').changed.subscribe(
      (isHigh) => isHigh && core.nvic.setPending(EXCEPTION.nmi, true),
    );
    this.net('COIN_CELL').set(this.around.hasCoinCell ? COIN_CELL_VOLTS : 0);
    this.starting.publish();
    for (const slot of this.slots.values()) slot.start();
  }

  /** Goes into reset, or loses power. */
  stop(): void {
    this.core.haltAs('stopped');
    for (const slot of this.slots.values()) slot.end();
    for (const unplug of this.unplug.splice(0)) unplug();
  }

  net(name: string): Net {
    const net = this.nets.get(name) ?? new Net();
    this.nets.set(name, net);
    return net;
  }

  kept<State extends object>(name: string, domain: string, make: () => State): State {
    const entry = this.held.get(name) ?? { domain, state: make() };
    this.held.set(name, entry);
    return entry.state as State;
  }

  randomFor(name: string): Random {
    const random = this.randoms.get(name) ?? this.around.random(name);
    this.randoms.set(name, random);
    return random;
  }

  setInterrupt(interrupt: number, source: object, isHigh: boolean): void {
    const sources = (this.interrupters[interrupt] ??= new Set());
    if (sources.has(source) === isHigh) return;
    if (isHigh) sources.add(source);
    else sources.delete(source);
    this.core.nvic.setLine(interrupt, sources.size > 0);
  }

  resetChip(cause: ChipReset, why: string): void {
    const detail = `${why}, at ${this.whereabouts}`;
    const isBitten = cause === 'watchdog' || cause === 'window-watchdog';
    const isTraced = isBitten || this.hasCrashed;
    this.core.haltAs('stopped');
    // Only by then has translated code put the registers back.
    this.around.outside(() => {
      const callers = isTraced ? this.backtrace : '';
      if (isBitten) this.bitten.publish();
      this.around.reset(cause, detail + callers);
    });
  }

  lack(what: string): void {
    if (this.lacks.has(what) || this.lacks.size >= MOST_LACKS) return;
    const place = placeIn(this.image, wordOf(this.core.r, PC) & -2);
    this.lacks.set(what, place);
    this.notes.publish(`${what} is not modelled; ${place} uses it`);
  }

  outside(act: () => void): void {
    this.around.outside(act);
  }

  synchronise(): void {
    this.around.synchronise();
  }

  noteReset(peripheral: string): void {
    this.around.notePeripheralReset(peripheral);
  }

  /** RAM wakes with anything in it, which finds out firmware that counts on zeros. */
  private powerUp(): void {
    const { bus } = this.core;
    const lost = this.around.hasCoinCell && this.hasHadPower ? ['ram'] : ['ram', 'backup'];
    const random = this.randomFor('RAM');
    for (const {
      kind,
      addresses: [address = 0],
      sizeBytes,
    } of this.spec.memories)
      if (lost.includes(kind)) bus.u8.set(random.bytes(sizeBytes), bus.offsetOf(address));
    bus.dropTranslations();
    for (const [name, { domain }] of this.held)
      if (domain === 'powered' || lost.includes(domain)) this.held.delete(name);
    // A program that is linked to run from RAM is there only until the power first fails.
    if (!this.hasHadPower) {
      for (const { address = 0, bytes } of this.image.segments)
        if (!bus.isFlash(address)) bytes.forEach((byte, at) => bus.poke(address + at, byte));
    }
    this.hasHadPower = true;
  }
}
