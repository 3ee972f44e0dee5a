import { countOnes, type Microseconds, NO_BYTES, type Sequence } from '../../../core/index.js';
import { startRecovery } from '../../../flight/index.js';
import { type RecoveryPolicy, SYSTEM_EVENTS } from '../../../protocol/index.js';
import { HALF_LOOP, LOOP } from '../clocks.js';
import { type Device, DEVICES, guarded, OPCODES, POWER_BIT } from '../devices.js';
import type { Mode } from '../dictionary.js';
import { ALL_ATTEMPTED } from '../settings.js';
import { BitErrorTest } from './bit-errors.js';
import { Commands } from './commands.js';
import { countDelay, Deployment } from './deployment.js';
import type { Holds } from './holds.js';
import type { Obc } from './obc.js';
import { Outbox } from './outbox.js';
import { Power } from './power.js';
import { fetchFrom, RADIOS, Radios } from './radios.js';
import { Telemetry } from './telemetry.js';
import { Mirror } from './standby.js';

const BOTH_BOARDS = POWER_BIT['dab-a'] | POWER_BIT['dab-b'];
const TEST_INTERFACE = DEVICES['test-interface'];

/** The loop of the OBC that runs the bus. It is the same in every mode but recovery. */
export class Master {
  private mode: Mode = 'boot';
  private readonly outbox: Outbox;
  private readonly telemetry: Telemetry;
  private readonly power: Power;
  private readonly radios: Radios;
  private readonly commands: Commands;
  private readonly deployment: Deployment;
  private readonly mirror: Mirror;
  private readonly bitErrors: BitErrorTest;
  private isUnderTest = false;

  constructor(
    private readonly obc: Obc,
    private readonly holds: Holds,
    bootCount: number,
  ) {
    this.outbox = new Outbox(obc);
    this.telemetry = new Telemetry(obc, bootCount);
    this.power = new Power(obc, this.telemetry.dssbRecords);
    this.radios = new Radios(obc);
    this.commands = new Commands(obc, this.outbox);
    this.deployment = new Deployment(obc);
    this.mirror = new Mirror(obc);
    this.bitErrors = new BitErrorTest(obc);
  }

  /** While the radios must be silent, only a bench can hear. */
  private get outlet(): Device {
    return this.mode === 'main' ? this.radios.transmitter : DEVICES.umbilical;
  }

  /** Never ends. */
  *run(policy: RecoveryPolicy): Sequence {
    const { obc, holds, telemetry, power, radios, outbox } = this;
    const { board, node, bus, settings } = obc;
    for (let isFirst = true; ; isFirst = false) {
      if (holds.isStuck) {
        this.enter('recovery');
        yield* holds.waitOut();
      }
      const loopAt = node.now();
      board.watchdog.feed();
      if (yield* bus.call()) holds.noteCall();
      if (isFirst) yield* this.takeOver();
      else if (this.mode === 'delay') yield* countDelay(obc);
      if (holds.isUnjudged) yield* holds.judge();
      if (holds.isProbationOver) yield* holds.endProbation();
      this.enter(this.nextMode());
      yield* this.correctPower();
      yield* this.takeCommand();
      if (this.mode === 'deployment') yield* this.deployment.step(loopAt);
      if (this.mirror.isDue) yield* this.mirror.exchange();
      yield* telemetry.acquire(telemetry.one, power.wanted);
      yield* bus.ask(this.outlet, telemetry.one.write);
      if (power.wanted & POWER_BIT.stx) yield* bus.ask(DEVICES.stx, telemetry.one.write);
      if (settings.values.testLoops > 0) yield* this.bitErrors.run(loopAt + HALF_LOOP);
      yield this.timeTo(loopAt + HALF_LOOP);

      yield* telemetry.acquire(telemetry.two, power.wanted);
      telemetry.addOwnBytes(power.wanted, this.commands);
      yield* bus.ask(this.outlet, telemetry.two.write);
      if (power.wanted & POWER_BIT.stx) yield* bus.ask(DEVICES.stx, telemetry.two.write);
      this.noteStatus();
      if (!outbox.isEmpty) yield* outbox.send(this.outlet);
      if (this.commands.isResetDue) board.reset();
      if (radios.hasFailed(telemetry.radioBlocks[radios.active])) yield* radios.swap();
      if (isFirst) this.startMonitors(policy);
      yield this.timeTo(loopAt + LOOP);
    }
  }

  private timeTo(at: Microseconds): Microseconds {
    return Math.max(0, at - this.obc.node.now());
  }

  private *takeOver(): Sequence {
    const { board, node, bus, settings } = this.obc;
    const { damaged } = settings.flash;
    node.parameters.master.set(board.name);
    // Nobody could be told before.
    node.events.raise(SYSTEM_EVENTS.booted.id, { cause: board.resetCause });
    // The other OBC knows better, if this one has been off.
    yield* this.mirror.exchange();
    node.parameters.damagedParameters.set(damaged.length);
    for (const name of damaged) node.raise('parameterDamaged', { name });
    if (damaged.length > 0) yield* settings.save({});
    // If it has no power yet, it will start with its transmitter off.
    yield* bus.ask({ ...DEVICES.stx, mask: 0 }, guarded(OPCODES.switch, 0));
    this.isUnderTest = yield* bus.read(TEST_INTERFACE, NO_BYTES);
  }

  private startMonitors(policy: RecoveryPolicy): void {
    this.telemetry.expose();
    const { actions } = startRecovery(this.obc.node, policy);
    actions.released.subscribe((command) => this.commands.stored.push(command));
  }

  private nextMode(): Mode {
    const { delayLeft, attempted } = this.obc.settings.values;
    if (this.isUnderTest) return 'test';
    if (delayLeft > 0) return 'delay';
    return attempted === ALL_ATTEMPTED ? 'main' : 'deployment';
  }

  private enter(mode: Mode): void {
    if (mode !== this.mode) this.obc.node.parameters.mode.set((this.mode = mode));
  }

  /** The active radio has power whatever the parameters say, and so has one board in deployment. */
  private correctPower(): Sequence {
    const { radios, deployment, mode } = this;
    const board = mode === 'deployment' ? POWER_BIT[deployment.board] : 0;
    const barred = radios.resting | (board && BOTH_BOARDS & ~board);
    return this.power.correct(POWER_BIT[radios.active] | board, barred);
  }

  /** One from outside, and one that a monitor has set off. */
  private *takeCommand(): Sequence {
    const { obc, commands } = this;
    const radio = yield* this.radios.poll(this.power.wanted);
    const fromBench = this.isUnderTest ? yield* fetchFrom(obc, TEST_INTERFACE) : undefined;
    if (fromBench) yield* commands.take(fromBench);
    else if (radio) {
      const sealed = yield* fetchFrom(obc, radio.receiver);
      if (sealed) yield* commands.takeSealed(sealed, RADIOS.indexOf(radio));
    }
    const stored = commands.stored.shift();
    if (stored) yield* commands.take(stored, true);
    if (this.isUnderTest && !(yield* obc.bus.read(TEST_INTERFACE, NO_BYTES)) && !obc.bus.wasHeld)
      obc.board.reset();
  }

  private noteStatus(): void {
    const { node, bus, settings } = this.obc;
    const { parameters } = node;
    const { radio, delayLeft, attempted, keptOff } = settings.values;
    parameters.radio.set(radio);
    parameters.delayLeft.raw = delayLeft;
    parameters.attempted.raw = attempted;
    parameters.keptOff.raw = keptOff;
    parameters.wasHeldLately.raw = Number(this.holds.wasHeldLately);
    if (!bus.wasHeld) parameters.unreachable.raw = countOnes(bus.asked & ~bus.reached);
    this.outbox.addStatus();
  }
}
