import { Writer } from '../../core/layout/index.js';
import type { Sequence } from '../../core/sequence.js';
import { Topic } from '../../core/topic.js';
import type { UnixTime } from '../../core/utc.js';
import type { Modem } from '../../hal/radio.js';
import type { Deframer } from '../../protocol/framing/framing.js';
import { kiss } from '../../protocol/framing/kiss.js';
import type { GroundLink } from '../ground.js';

export interface StationRole {
  /**
   * False for a station with no archive, or while its archive cannot write. It then gives no
   * receipts, so the satellite keeps what is stored.
   */
  readonly keepsPackets?: boolean | (() => boolean);
}

/**
 * A ground station's software, whatever the mission puts in its frames. As a link it is the bare
 * modem: AX.25 frames in KISS.
 */
export abstract class ModemTerminal implements GroundLink {
  readonly framing = kiss;
  readonly received = new Topic<Uint8Array>();
  /** Beacons, and packets that were sent as they were made. */
  readonly live = new Topic<Uint8Array>();
  /** Packets from the stores, each once, though not always in order. */
  readonly stored = new Topic<Uint8Array>();
  private readonly deframer: Deframer;
  private refusedFrames = 0;

  constructor(
    readonly modem: Modem,
    /** Of a whole frame. */
    readonly maxPacketBytes: number,
  ) {
    this.deframer = kiss.deframer(maxPacketBytes, {
      frame: (frame) => (this.refusedFrames += Number(!modem.send(frame))),
      damage: () => undefined,
    });
    const writer = new Writer();
    modem.heard.subscribe(({ frame }) => {
      this.received.publish(kiss.encode(frame, writer));
      this.hear(frame);
    });
  }

  /** Frames go up as they are. */
  write(bytes: Uint8Array): boolean {
    const { refusedFrames } = this;
    this.deframer.push(bytes);
    return refusedFrames === this.refusedFrames;
  }

  /** The same station's software on another modem, such as a real one, and as another sender. */
  abstract on(modem: Modem, now: () => UnixTime, role?: StationRole): ModemTerminal;

  /** What the station does unasked, for as long as it runs. */
  operate?(): Sequence;

  /** Puts a packet in a frame, and sends it. False if it cannot go now. */
  abstract command(packet: Uint8Array): boolean;

  protected abstract hear(frame: Uint8Array): void;
}
