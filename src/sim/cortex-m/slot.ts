import type { Random } from '../../core/random.js';
import type { Microseconds } from '../../core/time.js';
import type { Topic, Unsubscribe } from '../../core/topic.js';
import type { Bus, Peripheral } from './bus.js';
import { Alarm, type ChipClock } from './chip-clock.js';
import type { Core } from './core.js';
import { hex } from './image.js';
import type { Net } from './net.js';
import type { Calendar, ChipReset, Model, PeripheralSpec, Socket } from './peripheral.js';
import type { Beyond, Pins } from './pins.js';
import { RegisterBlock } from './register-block.js';

type Block = Omit<Peripheral, 'sizeBytes'>;

/** What the slots of one chip share. */
export interface SlotHost
  extends Beyond, Pick<Socket, 'net' | 'kept' | 'resetChip' | 'lack' | 'resetCause' | 'calendar'> {
  readonly core: Core;
  readonly clock: ChipClock;
  readonly pins: Pins;
  randomFor(peripheral: string): Random;
  /** Several peripherals may share one line. */
  setInterrupt(interrupt: number, source: object, isHigh: boolean): void;
  /** The peripheral has been reset. */
  noteReset(peripheral: string): void;
}

/** The socket of one model, which lasts as long as that does. */
class LiveSocket implements Socket {
  readonly clock: Net;
  /** The rings that came while it hung. */
  readonly missed = new Set<Alarm>();
  /** What its model then does outside is done although it is over, so that it can let go of a bus. */
  isEnding = false;
  private readonly undo: Unsubscribe[] = [];
  private isOver = false;

  constructor(
    readonly name: string,
    private readonly interrupts: readonly number[],
    private readonly chip: SlotHost,
    private readonly slot: { readonly isHung: boolean },
  ) {
    this.clock = chip.net(`${name}_CLOCK`);
  }

  get now(): Microseconds {
    return this.chip.clock.now;
  }

  get pins(): Pins {
    return this.chip.pins;
  }

  get memory(): Bus {
    return this.chip.core.bus;
  }

  get calendar(): Calendar {
    return this.chip.calendar;
  }

  get random(): Random {
    return this.chip.randomFor(this.name);
  }

  get resetCause(): ChipReset {
    return this.chip.resetCause;
  }

  alarm(ring: () => void): Alarm {
    const { clock } = this.chip;
    const alarm: Alarm = new Alarm(clock, () => {
      if (this.slot.isHung) this.missed.add(alarm);
      else if (!this.isOver) ring();
    });
    clock.alarms.add(alarm);
    this.undo.push(() => {
      alarm.set(Infinity);
      clock.alarms.delete(alarm);
    });
    return alarm;
  }

  setInterrupt(isHigh: boolean, line = 0): void {
    const interrupt = this.interrupts[line];
    if (interrupt !== undefined && !this.isOver) this.chip.setInterrupt(interrupt, this, isHigh);
  }

  signalEvent(): void {
    this.chip.core.signalEvent();
  }

  net(name: string): Net {
    return this.chip.net(name);
  }

  listen<Value>(topic: Pick<Topic<Value>, 'subscribe'>, listener: (value: Value) => void): void {
    this.undo.push(
      topic.subscribe((value) => {
        if (!this.slot.isHung) listener(value);
      }),
    );
  }

  endAt<End>(
    signal: string,
    wire: string,
    kind: abstract new (...args: never[]) => End,
  ): End | undefined {
    const lead = this.pins.leadOf(`${this.name}_${signal}`);
    return lead?.signal === wire && lead.end instanceof kind ? lead.end : undefined;
  }

  outside(act: () => void): void {
    const isParting = this.isEnding && !this.isOver;
    this.chip.outside(() => {
      if (isParting || !this.isOver) act();
    });
  }

  kept<State extends object>(
    name: string,
    domain: 'powered' | 'backup' | 'flash',
    make: () => State,
  ): State {
    return this.chip.kept(name, domain, make);
  }

  holdCore(isHeld: boolean): void {
    this.chip.core.setHeld(this, isHeld);
  }

  resetChip(cause: ChipReset, why: string): void {
    this.chip.resetChip(cause, why);
  }

  lack(what: string): void {
    this.chip.lack(`${what} of ${this.name}`);
  }

  end(): void {
    for (const undo of this.undo) undo();
    this.interrupts.forEach((_, line) => this.setInterrupt(false, line));
    this.holdCore(false);
    this.isOver = true;
  }
}

/** A peripheral's place on the bus. Its model is made when it is first needed, since most never are. */
export class Slot implements Peripheral {
  readonly sizeBytes: number;
  private live: { socket: LiveSocket; model: Model | undefined; block: Block } | undefined;
  private hangs = false;

  constructor(
    private readonly name: string,
    private readonly spec: PeripheralSpec,
    private readonly chip: SlotHost,
  ) {
    this.sizeBytes = spec.sizeBytes ?? 0x400;
  }

  /** Its registers still answer, but nothing that it has begun ends, and it hears nothing. */
  get isHung(): boolean {
    return this.hangs;
  }

  set isHung(isHung: boolean) {
    this.hangs = isHung;
    const missed = this.live?.socket.missed;
    if (isHung || !missed) return;
    for (const alarm of missed)
      if (!alarm.isSet && alarm.at < Infinity) alarm.set(this.chip.clock.now);
    missed.clear();
  }

  /** At each boot. */
  start(): void {
    this.chip.net(`${this.name}_RESET`).changed.subscribe((isHigh) => {
      if (!isHigh) return;
      this.end();
      this.chip.noteReset(this.name);
    });
    if (this.spec.isEager === true) this.reach();
  }

  end(): void {
    if (this.live) this.live.socket.isEnding = true;
    this.live?.model?.end?.();
    this.live?.socket.end();
    this.live = undefined;
  }

  read(offset: number, bytes: number): number {
    return this.reach()?.read(offset, bytes) ?? 0;
  }

  write(offset: number, bytes: number, value: number): boolean {
    return this.reach()?.write(offset, bytes, value) ?? true;
  }

  isSteady(offset: number): boolean {
    return this.reach()?.isSteady(offset) ?? true;
  }

  /** Nothing while its clock is off. */
  private reach(): Block | undefined {
    const { name, spec, chip } = this;
    const clock = this.live?.socket.clock ?? chip.net(`${name}_CLOCK`);
    if (spec.isGated === true && clock.value === 0) return undefined;
    if (this.live) return this.live.block;
    const socket = new LiveSocket(name, spec.interrupts ?? [], chip, this);
    const model = spec.model && new spec.model(socket);
    const block =
      model?.window ??
      new RegisterBlock(this.sizeBytes, model?.registers ?? {}, (offset) =>
        socket.lack(`the register at ${hex(spec.address + offset)}`),
      );
    this.live = { socket, model, block };
    return block;
  }
}
