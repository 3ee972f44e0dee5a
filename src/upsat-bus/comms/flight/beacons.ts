import { encode, Reader } from '../../../core/layout/index.js';
import { hours, type Microseconds, minutes, seconds } from '../../../core/time.js';
import { APP } from '../../dialect/ids.js';
import { morseBeacon } from '../../dialect/morse-beacon.js';
import { NORMAL_PACKET_BYTES } from '../../dialect/packet.js';
import { type Wod, wodService, wodSet } from '../../dialect/wod.js';
import { encodeWodFrame, WOD_FRAME_BYTES } from '../../dialect/wod-frame.js';
import { type ExtendedWod, extendedWodService } from '../../extended-wod.js';
import type { UpsatNode } from '../../flight/upsat-node.js';
import type { CommsNode } from './board.js';
import type { Transmitter } from './transmitter.js';

const BEACON_PERIOD: Microseconds = seconds(30);
const MORSE_PERIOD: Microseconds = minutes(5);
/** After a command, so that the ground has the channel for its replies. */
const QUIET_TIME: Microseconds = seconds(80);
/** A ground that calls and calls, since nothing answers it, needs a beacon most of all. */
const LONGEST_QUIET: Microseconds = minutes(3);
const SLOTS = 8;
/** Just after the OBC's reports, if both booted together. Morse falls between two beacons. */
const OFFSETS = { beacon: seconds(31), morse: seconds(35) };
/** Six sends of its kind. After that the OBC's data are taken to be stale, and zeros go instead. */
const FRESH_FOR = minutes(6);

/** The three beacons, as the tasks `beacon` and `morse`. They go on whatever becomes of the OBC. */
export class Beacons {
  private wod: { readonly values: Wod; readonly at: Microseconds } | undefined;
  private extended: { readonly values: ExtendedWod; readonly at: Microseconds } | undefined;
  private slot = 0;
  private quietUntil: Microseconds = 0;
  private lastBeaconAt: Microseconds = 0;

  constructor(
    private readonly node: CommsNode,
    private readonly subsystem: UpsatNode,
    private readonly transmitter: Transmitter,
  ) {
    subsystem.onReport(APP.obc, wodService.wod, (values) => {
      this.wod = { values, at: node.now() };
    });
    subsystem.onReport(APP.obc, extendedWodService.extendedWod, (values) => {
      this.extended = { values, at: node.now() };
    });
    subsystem.every('beacon', BEACON_PERIOD, () => this.sendSlot(), OFFSETS.beacon);
    subsystem.every('morse', MORSE_PERIOD, () => this.sendMorse(), OFFSETS.morse);
  }

  keepQuiet(): void {
    this.quietUntil = this.node.now() + QUIET_TIME;
  }

  private fresh<Values>(held?: { values: Values; at: Microseconds }): Values | undefined {
    return held && this.node.now() - held.at < FRESH_FOR ? held.values : undefined;
  }

  private sendSlot(): void {
    const { node, subsystem, transmitter } = this;
    const isExtended = ((node.parameters.pattern.raw >> this.slot) & 1) === 1;
    this.slot = (this.slot + 1) % SLOTS;
    const now = node.now();
    if (now < this.quietUntil && now - this.lastBeaconAt < LONGEST_QUIET) return;
    this.lastBeaconAt = now;
    if (isExtended) {
      const { extendedWod } = extendedWodService;
      const values = this.fresh(this.extended) ?? {
        ...extendedWod.layout.read(new Reader(new Uint8Array(NORMAL_PACKET_BYTES))),
        comms: subsystem.read('extendedHealth'),
      };
      transmitter.sendBeacon('packet', subsystem.pack(APP.ground, extendedWod, values));
    } else {
      const wod = this.fresh(this.wod);
      transmitter.sendBeacon('wod', wod ? encodeWodFrame(wod) : new Uint8Array(WOD_FRAME_BYTES));
    }
  }

  private sendMorse(): void {
    const { parameters } = this.node;
    const uptime = this.node.now();
    if (uptime < this.quietUntil) return;
    const newest = this.fresh(this.wod)?.sets[0];
    const [voltsRaw = 0, ampsRaw = 0] = newest ? encode(wodSet, newest) : [];
    const text = morseBeacon({
      voltsRaw,
      ampsRaw,
      celsius: parameters.celsius.raw,
      uptimeHours: Math.floor(uptime / hours(1)),
      uptimeMinutes: Math.floor((uptime % hours(1)) / minutes(1)),
      sendFailures: parameters.sendFailures.raw,
      receiveFailures: parameters.receiveFailures.raw,
      lastError: parameters.lastSendError.raw || parameters.lastReceiveError.raw,
    });
    this.transmitter.sendMorse(text);
  }
}
