import { concatBytes, NO_BYTES } from '../../../core/bytes.js';
import { encode } from '../../../core/layout/index.js';
import { BoundedQueue } from '../../../core/queue.js';
import { type Sequence, Signal } from '../../../core/sequence.js';
import { type Microseconds, ms, seconds } from '../../../core/time.js';
import { Topic } from '../../../core/topic.js';
import type { UnixTime } from '../../../core/utc.js';
import type { TaskBody } from '../../../flight/kernel/job.js';
import type { Task } from '../../../flight/kernel/scheduler.js';
import type { Uart } from '../../../hal/ports.js';
import { dictionary as adcs } from '../../adcs/dictionary.js';
import { housekeepingService, parameterReport, STRUCTURE } from '../../dialect/housekeeping.js';
import { APP } from '../../dialect/ids.js';
import { qb50Seconds, u32le } from '../../dialect/numbers.js';
import { amended, dataOf } from '../../dialect/packet.js';
import { echoOf, verificationService } from '../../dialect/verification.js';
import { epsFunctions } from '../../eps/dictionary.js';
import { DEADLINE, IDLE_TIME } from '../../flight/exchange.js';
import type { UpsatNode } from '../../flight/upsat-node.js';
import { isAnswered, PROBE_ERROR, RESPONSE_BYTES } from '../probe.js';

const LONGEST_SILENCE = seconds(400);
/** The cause in an error record, beside `PROBE_ERROR`. */
const SILENT = 0xf0;
/** A response has no frame, so only a pause tells where one begins after a lost byte. */
const LONGEST_GAP = ms(500);
const ATTITUDE_BYTES = 18;
const ATTITUDE_PATIENCE = ms(500);
const POWER_RETRY = seconds(2);
const MOST_WAITING = 16;

/** The OBC's side of the m-NLP probe. Its tasks are `probe power`, `probe watch` and `science log`. */
export class Probe {
  /** A response behind its science header: the time, and attitude and position from the ADCS. */
  readonly recorded = new Topic<Uint8Array>();
  /** It has reported an error or fallen silent, and has been switched off. Gives the cause. */
  readonly failed = new Topic<number>();
  isOn = false;
  /** Until it is next switched on. */
  hasFailed = false;
  lastResponse: UnixTime = 0;
  private readonly responses = new BoundedQueue<{ bytes: Uint8Array; time: UnixTime }>(
    MOST_WAITING,
  );
  private readonly attitudeCame = new Signal();
  private readonly tasks: Readonly<Record<'power' | 'watch' | 'log', Task>>;
  private attitude = NO_BYTES;
  private partial = NO_BYTES;
  private heardAt: Microseconds = 0;
  private silentSince: Microseconds = 0;
  /** The command to the EPS that has not been acknowledged yet. */
  private order: Uint8Array | undefined;

  constructor(
    private readonly subsystem: UpsatNode,
    private readonly uart: Uart,
  ) {
    const task = (name: string, body: TaskBody): Task =>
      subsystem.node.onDemand({ name, deadline: DEADLINE }, body);
    this.tasks = {
      power: task('probe power', () => this.sendOrder()),
      watch: task('probe watch', () => this.watch()),
      log: task('science log', () => this.record()),
    };
    uart.onReceive((bytes) => this.hear(bytes));
    subsystem.onReport(APP.adcs, parameterReport(adcs, 'scienceHeader'), (_, packet) => {
      this.attitude = dataOf(packet).slice(1);
      this.attitudeCame.raise();
    });
    for (const answer of [verificationService.accepted, verificationService.refused]) {
      subsystem.onReport<{ countLow: number }>(APP.eps, answer, ({ countLow }) => {
        if (this.order && echoOf(this.order).countLow === countLow) this.order = undefined;
      });
    }
    // A reset may have come between a script's power-on and its power-off.
    this.setPower('powerOff');
  }

  /** The EPS is asked until it answers, so a lost packet does not leave the probe on. */
  setPower(name: 'powerOn' | 'powerOff' | 'powerCycle'): void {
    const { subsystem } = this;
    this.isOn = name !== 'powerOff';
    this.hasFailed &&= !this.isOn;
    this.order = amended(subsystem.pack(APP.eps, epsFunctions[name], { device: 'science' }), {
      ack: 1,
    });
    if (subsystem.node.now() < IDLE_TIME) this.tasks.power.runAt(IDLE_TIME);
    else this.sendOrder();
    this.silentSince = subsystem.node.now();
    this.watch();
  }

  send(bytes: Uint8Array): boolean {
    return this.uart.write(bytes);
  }

  private sendOrder(): void {
    if (!this.order) return;
    this.subsystem.exchange.route(this.order);
    this.tasks.power.runAt(this.subsystem.node.now() + POWER_RETRY);
  }

  private watch(): void {
    if (!this.isOn) return;
    const limit = this.silentSince + LONGEST_SILENCE;
    if (this.subsystem.node.now() < limit) this.tasks.watch.runAt(limit);
    else this.fail(SILENT);
  }

  private fail(cause: number): void {
    this.setPower('powerOff');
    this.hasFailed = true;
    this.failed.publish(cause);
  }

  private hear(bytes: Uint8Array): void {
    const { node } = this.subsystem;
    let heard =
      node.now() - this.heardAt > LONGEST_GAP ? bytes : concatBytes([this.partial, bytes]);
    this.heardAt = node.now();
    for (; heard.length >= RESPONSE_BYTES; heard = heard.subarray(RESPONSE_BYTES)) {
      const [id = 0] = heard;
      if (isAnswered(id) || id === PROBE_ERROR) this.accept(heard.slice(0, RESPONSE_BYTES));
      else node.parameters.framesDamaged.increment();
    }
    this.partial = heard;
  }

  private accept(bytes: Uint8Array): void {
    const { node } = this.subsystem;
    this.silentSince = node.now();
    this.lastResponse = node.board.realTimeClock.now();
    if (this.responses.push({ bytes, time: this.lastResponse })) this.tasks.log.runAt();
    else node.parameters.packetsDropped.increment();
  }

  /** If the ADCS is silent, its part of the header is zeros. */
  private *record(): Sequence {
    const { responses, subsystem } = this;
    if (responses.size === 0) return;
    this.attitude = new Uint8Array(ATTITUDE_BYTES);
    subsystem.command(APP.adcs, housekeepingService.reportHousekeeping, {
      structure: STRUCTURE.scienceHeader,
    });
    yield* this.attitudeCame.wait(ATTITUDE_PATIENCE);
    for (let next = responses.shift(); next; next = responses.shift()) {
      const { time, bytes } = next;
      this.recorded.publish(concatBytes([encode(u32le, qb50Seconds(time)), this.attitude, bytes]));
      if (bytes[0] === PROBE_ERROR) this.fail(PROBE_ERROR);
    }
  }
}
