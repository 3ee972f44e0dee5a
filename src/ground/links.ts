import type { Station } from '../astro/station.js';
import type { UnixTime } from '../core/utc.js';
import type { Modem } from '../hal/radio.js';
import type { Callsigns } from '../protocol/radio/lanes.js';
import type { GroundLink } from './ground.js';
import type { StationRole, ModemTerminal } from './radio/modem-terminal.js';
import { type RadioSecurity, RadioTerminal } from './radio/terminal.js';

/** How packets travel on the umbilical. */
export interface UmbilicalSpec extends Pick<GroundLink, 'framing' | 'maxPacketBytes' | 'rules'> {
  /** What a serial port is opened at, unless its URL says otherwise. */
  readonly baud?: number;
}

/** What differs from one station of a mission to the next. */
export interface TerminalSetup extends StationRole {
  readonly security: RadioSecurity;
  /** What its counter follows, so it must never go back. */
  readonly now: () => UnixTime;
  /** Whose counter it uses: the simulated station's, unless given. */
  readonly sender?: number;
}

/** The ground's side of a radio. */
export interface RadioSpec<Made extends ModemTerminal = ModemTerminal> {
  /** Present if it takes commands as `flatsat sign` seals them. */
  readonly callsigns?: Callsigns;
  createTerminal(modem: Modem, setup: TerminalSetup): Made;
}

/** All that a ground station must know of a satellite's links, so that none is built to learn it. */
export interface MissionLinks {
  readonly umbilical: UmbilicalSpec;
  readonly radio?: RadioSpec;
  /** Where the mission's own station stands. */
  readonly station?: Station;
}

/** Flatsat's own radio link: AX.25 frames, signed commands, and receipts for stored packets. */
export function signedRadio(spec: {
  readonly callsigns: Callsigns;
  /** Of a packet, without its frame. */
  readonly maxPacketBytes: number;
}): RadioSpec<RadioTerminal> {
  return {
    callsigns: spec.callsigns,
    createTerminal: (modem, setup) => new RadioTerminal(modem, { ...spec, ...setup }),
  };
}
