import {
  decode,
  type Microseconds,
  minutes,
  ms,
  type Outcome,
  seconds,
  type Sequence,
  sleep,
  toSeconds,
  u16,
} from '../../../../core/index.js';
import { burnFree, type BurnPorts, type OutputPin } from '../../../../flight/index.js';
import type { Cdhs } from '../../cdhs/flight/cdhs.js';
import type { EpsSubsystem } from '../../eps/flight/board.js';
import {
  CONVERTER,
  lockCommands,
  type LockName,
  REEL,
  TETHER_LINES,
  tetherCommands,
  type TetherLine,
} from '../commands/tether.js';

export type TetherLines = Readonly<Record<TetherLine, OutputPin>>;
type Polarity = 'off' | 'positive' | 'negative';

/** For one half of the supply's bridge to stop conducting before the other starts. */
const DEAD_TIME = ms(50);
const MEASURING_PERIOD = seconds(1);
const LEAST_WORKING_VOLTS = 300;

/**
 * The only way to the two polarity lines. It goes by what it has driven, since a line that is cut
 * reads low and may come back.
 */
class PolarityGuard {
  polarity: Polarity = 'off';
  /** From boot too, as a reset has only just dropped the lines. */
  private restsUntil: Microseconds;

  constructor(
    private readonly lines: TetherLines,
    private readonly now: () => Microseconds,
  ) {
    this.restsUntil = now() + DEAD_TIME;
  }

  /** Refuses to raise a line while the other is high, or has only just fallen. */
  drive(line: Exclude<Polarity, 'off'>, isHigh: boolean): 'wrong-state' | undefined {
    if (isHigh === (this.polarity === line)) return undefined;
    if (isHigh && (this.polarity !== 'off' || this.now() < this.restsUntil)) return 'wrong-state';
    this.lines[line].set(isHigh);
    this.polarity = isHigh ? line : 'off';
    this.restsUntil = this.now() + DEAD_TIME;
    return undefined;
  }

  *change(wanted: Polarity): Sequence<Outcome> {
    if (this.polarity === wanted) return undefined;
    if (this.polarity !== 'off') this.drive(this.polarity, false);
    if (wanted === 'off') return undefined;
    yield* sleep(Math.max(0, this.restsUntil - this.now()));
    return this.drive(wanted, true);
  }
}

/** NaN unless the converter answers: its four leading bits are zero, and an idle bus's are not. */
function* convert({ spi }: Cdhs, channel: number): Sequence<number> {
  const answer = new Uint8Array(2);
  const status = yield* spi.transfer(CONVERTER.device, Uint8Array.of(channel << 3, 0), answer);
  const count = decode(u16, answer);
  return status === 'ok' && count.ok && count.value <= CONVERTER.fullScale ? count.value : NaN;
}

/** Gives what switches the motor on for a time, or off for a time of 0. */
function startReel({ node }: Cdhs, motor: OutputPin): (duration: Microseconds) => void {
  const { isReeling, reeledLength } = node.parameters;
  let [countedUntil, stopAt] = [0, 0];
  const update = (): void => {
    const now = node.now();
    const metres = isReeling.get() ? toSeconds(now - countedUntil) * REEL.metresPerSecond : 0;
    reeledLength.set(reeledLength.get() + metres);
    countedUntil = now;
    isReeling.set(now < stopAt);
    motor.set(now < stopAt);
    if (now < stopAt) stopper.runAt(stopAt);
  };
  const stopper = node.onDemand({ name: 'reel', priority: Infinity }, update);
  return (duration) => {
    stopAt = node.now() + duration;
    update();
  };
}

/** CDHS's side: the reel's motor, and the high-voltage supply. A reset drops every line. */
export function serveTether(cdhs: Cdhs, lines: TetherLines): void {
  const { node } = cdhs;
  const { parameters } = node;
  const guard = new PolarityGuard(lines, () => node.now());
  const runReel = startReel(cdhs, lines.reel);

  function* measure(): Sequence<{ voltage: number; current: number }> {
    const { channels, zeroVolts, voltsPerCount } = CONVERTER;
    const voltage = ((yield* convert(cdhs, channels.volts)) - zeroVolts) * voltsPerCount;
    const current = yield* convert(cdhs, channels.microamps);
    parameters.tetherVolts.set(voltage);
    parameters.tetherCurrent.set(current);
    return { voltage, current };
  }

  const watcher = node.onDemand({ name: 'tether' }, function* () {
    const { polarity } = guard;
    parameters.polarity.set(polarity);
    if (polarity !== 'off') watcher.runAt(node.now() + MEASURING_PERIOD);
    const { voltage } = yield* measure();
    parameters.isVoltageMissing.set(
      polarity !== 'off' && !(Math.abs(voltage) > LEAST_WORKING_VOLTS),
    );
  });

  for (const line of TETHER_LINES) {
    const write = (isHigh: boolean): 'protected' | 'wrong-state' | undefined => {
      // The motor may only run for a stated time.
      if (line === 'reel') return 'protected';
      watcher.runAt();
      if (line === 'positive' || line === 'negative') return guard.drive(line, isHigh);
      lines[line].set(isHigh);
      return undefined;
    };
    cdhs.pins.set(line, { read: () => lines[line].read(), write });
  }

  cdhs.serve(tetherCommands, {
    reel({ duration }) {
      if (parameters.isReeling.get()) return 'busy';
      runReel(duration);
      return undefined;
    },
    stopReel: () => runReel(0),
    *setPolarity({ polarity }) {
      const refusal = yield* guard.change(polarity);
      watcher.runAt();
      return refusal;
    },
    setEmitter: ({ emitter, on }) => lines[emitter === 1 ? 'emitter1' : 'emitter2'].set(on),
    setGround: ({ on }) => lines.ground.set(on),
    *getHighVoltage(_, request) {
      const measured = yield* measure();
      if (Number.isNaN(measured.voltage + measured.current)) return 'device-failed';
      request.reply(measured);
      return undefined;
    },
  });
}

/** The EPS's side. A burn takes up to 24 s, so the command only starts it. */
export function serveLocks(eps: EpsSubsystem, locks: Readonly<Record<LockName, BurnPorts>>): void {
  const { node } = eps;
  const { isBurning, isReelLockOpen, isEndMassLockOpen, areLoadsShed } = node.parameters;
  isReelLockOpen.source = () => Number(locks.reel.isOut.read());
  isEndMassLockOpen.source = () => Number(locks['end-mass'].isOut.read());
  let chosen: LockName = 'reel';
  const burner = node.onDemand({ name: 'lock', deadline: minutes(1) }, function* () {
    if (!(yield* burnFree(locks[chosen]))) node.raise('lockStuck');
    isBurning.set(false);
  });
  eps.serve(lockCommands, {
    openLock({ lock }) {
      if (areLoadsShed.get()) return 'wrong-state';
      if (isBurning.get()) return 'busy';
      chosen = lock;
      isBurning.set(true);
      burner.runAt();
      return undefined;
    },
  });
}
