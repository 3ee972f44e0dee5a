import {
  bounded,
  concatBytes,
  enumeration,
  f64,
  ms,
  noted,
  Topic,
  u8,
  Writer,
} from '../../../core/index.js';
import type { HeardFrame, Modem } from '../../../flight/index.js';
import type { GroundLink, ModemTerminal } from '../../../ground/index.js';
import { RadioKey } from '../../../protocol/index.js';
import { Air, type Part } from '../../../sim/index.js';
import { ADDRESSES, BASE_BITS_PER_SECOND } from '../devices.js';
import { links } from '../links.js';
import { frameFor, HEADERS } from '../radio-frames.js';
import { KINDS } from '../telecommands.js';
import { putInto } from './controller.js';
import type { DelfiPlatform } from './platform.js';
import { CommandBuffer, type Transceiver } from './radios.js';

const MOST_WAITING = 64;

/** A station that always has the satellite in view, and sends on both receivers' frequencies. */
export class StationModem implements Modem {
  readonly heard = new Topic<HeardFrame>();
  readonly acquired = new Topic();
  /** Each frame that has gone up. */
  readonly sent = new Topic<Uint8Array>();
  readonly isTracking: () => boolean;
  private readonly carries: () => boolean;
  private readonly uplink: Air;
  private waiting = 0;

  constructor(
    { world }: DelfiPlatform,
    private readonly radios: readonly Transceiver[],
  ) {
    const name = 'station';
    const part = world.addPart({ name, kind: 'environment', about: 'The ground station' });
    const down = part.addFault('down', { about: 'It neither sends nor hears' });
    const interference = part.addFault('interference', {
      about: 'Frames are lost at random, both ways',
      args: { rate: noted(bounded(f64, { min: 0, max: 1 }), { default: '0.3' }) },
    });
    const random = world.random(name);
    this.isTracking = () => !down.active;
    this.carries = () =>
      !down.active && !(interference.active && random.chance(interference.active.rate));
    this.uplink = new Air(world.timeline, BASE_BITS_PER_SECOND);
    for (const radio of radios) {
      radio.radiated.subscribe((frame) => {
        if (this.carries()) this.heard.publish({ frame, isFast: false });
      });
    }
  }

  hearsFast(): boolean {
    return false;
  }

  send(frame: Uint8Array): boolean {
    if (this.waiting === MOST_WAITING) return false;
    this.waiting++;
    this.uplink.ask({
      frame,
      begin: () => true,
      end: () => {
        this.waiting--;
        this.sent.publish(frame);
        for (const radio of this.radios) if (this.carries()) radio.offer(frame);
      },
    });
    return true;
  }
}

export interface Bench {
  readonly link: GroundLink;
  /** Each command that is given to the test interface. */
  readonly commanded: Topic<Uint8Array>;
}

/**
 * The ground's own link. It hears the station, and two devices on the bus that do not fly: a
 * listener for frames, and the test interface. It commands through that if it is plugged in and the
 * OBC has found it, and else by radio.
 */
export function addBench({ world, bus }: DelfiPlatform, station: ModemTerminal): Bench {
  const received = new Topic<Uint8Array>();
  const commanded = new Topic<Uint8Array>();
  const commands = new CommandBuffer();
  const writer = new Writer();
  const addPart = (name: string, about: string): Part =>
    world.addPart({ name, kind: 'environment', about, connectedTo: [bus.part.name] });
  const cut = addPart('umbilical', 'It hears the frames that may not yet be radiated').addFault(
    'cut',
    { about: 'The ground has only the radio, as in flight' },
  );
  const hear = (frame: Uint8Array | undefined): void => {
    if (frame && !cut.active) received.publish(links.umbilical.framing.encode(frame, writer));
  };
  let isFound = false;
  let reply: Uint8Array | undefined;
  const pluggedIn = addPart('test-interface', 'It commands the OBC without a key').addFault(
    'plugged-in',
    { about: 'The OBC enters test mode at its next boot', onEnd: () => (isFound = false) },
  );
  bus.attach(ADDRESSES.umbilical, {
    acknowledges: () => !cut.active,
    write: (bytes) => hear(frameFor(bytes, writer)),
    read: () => undefined,
  });
  bus.attach(ADDRESSES['test-interface'], {
    acknowledges: () => pluggedIn.active !== undefined,
    write(bytes) {
      isFound = true;
      reply = commands.obey(bytes);
    },
    read: (into) => putInto(into, reply ?? Uint8Array.of(0)),
  });
  station.live.subscribe(hear);
  let isTaken = false;
  const deframer = links.umbilical.framing.deframer(links.umbilical.maxPacketBytes, {
    frame(command) {
      isTaken = isFound ? commands.add(command) : station.command(command);
      if (isFound) commanded.publish(command);
    },
    damage: () => undefined,
  });
  const write = (bytes: Uint8Array): boolean => {
    isTaken = true;
    deframer.push(bytes);
    return isTaken;
  };
  return { link: { ...links.umbilical, received, write }, commanded };
}

/** Nothing on the bus takes this for an opcode, so it shows only that the forger was obeyed. */
export const FORGED_BYTES = Uint8Array.from([0x66, 0x6f, 0x72, 0x67, 0x65, 0x64]);

/** Somebody without the key, who sends a pass-through to the SDM. */
export function addIntruder({ world }: DelfiPlatform, radios: readonly Transceiver[]): void {
  const name = 'intruder';
  const content = concatBytes([Uint8Array.of(KINDS.passThrough, ADDRESSES.sdm), FORGED_BYTES]);
  const part = world.addPart({ name, kind: 'environment', about: 'Somebody without the key' });
  const random = world.random(name);
  part.addFault('forge', {
    about: 'A command goes up in the clear, or under another key',
    args: {
      form: noted(enumeration(u8, { plain: 0, signed: 1, encrypted: 2 }), { default: 'encrypted' }),
    },
    momentary: true,
    onStart({ form }) {
      const counter = Math.floor((world.start + world.now) / ms(1));
      const key = new RadioKey(random.bytes(32));
      const info = form === 'plain' ? content : key.seal({ form, sender: 0, counter, content });
      for (const radio of radios) radio.offer(concatBytes([HEADERS.command, info]));
    },
  });
}
