import { RecentMap } from '../../core/recent-map.js';
import { type Sequence, Signal } from '../../core/sequence.js';
import { ms, seconds } from '../../core/time.js';
import type { UnixTime } from '../../core/utc.js';
import type { Modem } from '../../hal/radio.js';
import { type Envelope, ENVELOPE_BYTES, RadioKey } from '../../protocol/radio/envelope.js';
import { type Callsigns, Lanes, UI_HEADER_BYTES } from '../../protocol/radio/lanes.js';
import { encodeLinkMessage, receiptFor } from '../../protocol/radio/link-messages.js';
import { type StationRole, ModemTerminal } from './modem-terminal.js';
import { clockCounter, SENDERS } from './senders.js';

const POLL_PERIOD = seconds(4);
/** Receipts wait this long for more, unless there are many already. */
const GATHER_TIME = ms(400);
const MOST_NEW_RECEIPTS = 32;
/** Four times what a store sends before it waits, which is also the most that a reset repeats. */
const MOST_REMEMBERED = 256;

/** How commands are sealed. */
export interface RadioSecurity {
  readonly key: RadioKey;
  readonly form: Envelope['form'];
}

export const demoSecurity = (): RadioSecurity => ({ key: new RadioKey(), form: 'signed' });

interface TerminalOptions extends StationRole {
  readonly callsigns: Callsigns;
  readonly security: RadioSecurity;
  /** Of a space packet. */
  readonly maxPacketBytes: number;
  /** What its counter follows, so it must never go back. */
  readonly now: () => UnixTime;
  /** The simulated station's, unless given. */
  readonly sender?: number;
}

/**
 * A ground station's software. It seals commands, calls the satellite throughout each pass, and
 * gives receipts for stored packets.
 */
export class RadioTerminal extends ModemTerminal {
  private readonly lanes: Lanes;
  /** By receipt, whether the packet was kept when it was passed on. */
  private readonly known = new RecentMap<number, boolean>(MOST_REMEMBERED);
  private readonly owed = new Set<number>();
  private readonly stirred = new Signal();
  private lastReceipts: readonly number[] = [];
  private readonly nextCounter: () => number;

  constructor(
    modem: Modem,
    readonly options: TerminalOptions,
  ) {
    super(modem, UI_HEADER_BYTES + ENVELOPE_BYTES + options.maxPacketBytes);
    this.lanes = new Lanes(options.callsigns);
    this.nextCounter = clockCounter(options.now);
    modem.acquired.subscribe(() => this.stirred.raise());
  }

  on(modem: Modem, now: () => UnixTime, role?: StationRole): RadioTerminal {
    return new RadioTerminal(modem, { ...this.options, ...role, now, sender: SENDERS.outside });
  }

  command(content: Uint8Array): boolean {
    const { security, sender = SENDERS.simulated } = this.options;
    const { key, form } = security;
    const sealed = key.seal({ form, sender, counter: this.nextCounter(), content });
    return this.modem.send(this.lanes.frame('command', sealed));
  }

  /** Never ends. Between passes it sleeps. */
  override *operate(): Sequence {
    const { modem, owed, stirred } = this;
    for (;;) {
      while (!modem.isTracking()) yield* stirred.wait();
      this.poll();
      if (owed.size === 0) yield* stirred.wait(POLL_PERIOD);
      if (owed.size > 0 && owed.size < MOST_NEW_RECEIPTS) yield* stirred.wait(GATHER_TIME);
    }
  }

  private get isKeeping(): boolean {
    const { keepsPackets = true } = this.options;
    return typeof keepsPackets === 'boolean' ? keepsPackets : keepsPackets();
  }

  /** Each receipt is given twice, which costs less than a packet that is sent again. */
  private poll(): void {
    if (!this.isKeeping) {
      // These came just before the archive failed, and may not have reached it.
      for (const receipt of [...this.owed, ...this.lastReceipts]) this.known.set(receipt, false);
      this.owed.clear();
      this.lastReceipts = [];
    }
    const fresh = [...this.owed].slice(0, MOST_NEW_RECEIPTS);
    const receipts = [...new Set([...this.lastReceipts, ...fresh])];
    for (const receipt of fresh) this.owed.delete(receipt);
    this.lastReceipts = fresh;
    this.command(encodeLinkMessage({ kind: 'poll', hearsFast: this.modem.hearsFast(), receipts }));
  }

  protected hear(frame: Uint8Array): void {
    const heard = this.lanes.read(frame);
    if (heard?.lane === 'stored') this.acknowledge(heard.info);
    else if (heard && heard.lane !== 'command') this.live.publish(heard.info);
  }

  private acknowledge(packet: Uint8Array): void {
    const receipt = receiptFor(packet);
    const { isKeeping } = this;
    const wasKept = this.known.get(receipt);
    // One that came while nothing was kept is passed on once more, before it gets its receipt.
    const isNew = wasKept === undefined || (isKeeping && !wasKept);
    this.known.set(receipt, isKeeping);
    if (isKeeping) this.owed.add(receipt);
    if (this.owed.size === 1 || this.owed.size === MOST_NEW_RECEIPTS) this.stirred.raise();
    if (isNew) this.stored.publish(packet);
  }
}
