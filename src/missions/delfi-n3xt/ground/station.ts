import { concatBytes, type UnixTime } from '../../../core/index.js';
import { I2C_MOST_BYTES, type Modem } from '../../../flight/index.js';
import { clockCounter, SENDERS, ModemTerminal } from '../../../ground/index.js';
import type { RadioKey } from '../../../protocol/index.js';
import { hasHeader, HEADER_BYTES, HEADERS } from '../radio-frames.js';
import { MOST_COMMAND_BYTES } from '../telecommands.js';

export const MOST_FRAME_BYTES = HEADER_BYTES + I2C_MOST_BYTES;

/** It encrypts every command, and hands on whole frames, since their header tells their kind. */
export class DelfiStation extends ModemTerminal {
  private readonly nextCounter: () => number;

  constructor(
    modem: Modem,
    private readonly key: RadioKey,
    now: () => UnixTime,
    private readonly sender: number = SENDERS.simulated,
  ) {
    super(modem, MOST_FRAME_BYTES);
    this.nextCounter = clockCounter(now);
  }

  on(modem: Modem, now: () => UnixTime): DelfiStation {
    return new DelfiStation(modem, this.key, now, SENDERS.outside);
  }

  command(content: Uint8Array): boolean {
    if (content.length > MOST_COMMAND_BYTES) return false;
    const counter = this.nextCounter();
    const sealed = this.key.seal({ form: 'encrypted', sender: this.sender, counter, content });
    return this.modem.send(concatBytes([HEADERS.command, sealed]));
  }

  protected hear(frame: Uint8Array): void {
    if (hasHeader(frame, HEADERS.telemetry) || hasHeader(frame, HEADERS.notice))
      this.live.publish(frame);
  }
}
