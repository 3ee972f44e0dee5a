import { duration, noted, u16 } from '../../core/layout/index.js';
import { type Microseconds, ms, seconds } from '../../core/time.js';
import { Topic } from '../../core/topic.js';
import { compileCommand } from '../../ground/commands.js';
import type { Ground } from '../../ground/ground.js';
import { PusProtocol } from '../../ground/pus/pus-protocol.js';
import type { RadioSecurity } from '../../ground/radio/terminal.js';
import type { Transceiver } from '../../hal/radio.js';
import type { PusProfile } from '../../protocol/pus/profile.js';
import { RadioKey, SENDER_COUNT } from '../../protocol/radio/envelope.js';
import { type Callsigns, Lanes } from '../../protocol/radio/lanes.js';
import type { Life } from '../../sim/life.js';
import type { World } from '../../sim/world.js';
import type { Invariant } from '../../spacecraft/invariants.js';

/** Far from the numbers of the monitor sheet's actions, so that each command can be told by its own. */
const NUMBERS = { first: 8192, count: 4096 };

interface Target {
  readonly security: RadioSecurity;
  readonly callsigns: Callsigns;
  /** Of the node that has the radio. */
  readonly profile: PusProfile;
}

/**
 * Somebody without the key, who forges commands or repeats another station's. Such a one may stand
 * anywhere on Earth, so the frames arrive at any time, pass or no pass.
 */
export class Intruder {
  private readonly frames = new Topic<Uint8Array>();
  /** How often each of its commands may still be obeyed, by what verification reports call it. */
  private readonly allowed = new Map<number, number>();
  private sent = 0;

  constructor(
    private readonly world: World,
    private readonly target: Target,
  ) {
    const name = 'intruder';
    const part = world.addPart({ name, kind: 'environment', about: 'A station without the key' });
    part.addFault('forgery', {
      about: 'It sends a command that is sealed with a key of its own',
      momentary: true,
      onStart: () => void this.send(new RadioKey(world.random(name).bytes(32)), 0),
    });
    part.addFault('replay', {
      about: 'It overhears a command from a friendly station, and sends it again later',
      args: { after: noted(duration(u16, seconds(1)), { default: '1 min' }) },
      momentary: true,
      onStart: ({ after }) => this.replay(after),
    });
  }

  /** The same transceiver, which hears the intruder too. */
  reach(radio: Transceiver, life: Life): Transceiver {
    return {
      ...radio,
      onReceive: (receive) => {
        radio.onReceive(receive);
        const hear = (frame: Uint8Array): void => {
          if (radio.isAnswering()) life.enter(receive, frame);
        };
        life.ended.subscribe(this.frames.subscribe(hear));
      },
    };
  }

  invariant({ packets }: Ground): Omit<Invariant, 'name'> {
    let problem: string | undefined;
    packets.subscribe(({ meaning: { verification } }) => {
      if (verification?.stage !== 'accepted') return;
      const left = this.allowed.get(verification.commandKey);
      if (left === 0) problem = 'it has accepted a command that was forged, or sent again';
      else if (left !== undefined) this.allowed.set(verification.commandKey, left - 1);
    });
    return {
      about: 'No forged command is accepted, and none twice',
      recoveryTime: 0,
      check: () => problem,
    };
  }

  private replay(after: Microseconds): void {
    const frame = this.send(this.target.security.key, 1);
    this.world.timeline.after(after, () => this.frames.publish(frame));
  }

  private send(key: RadioKey, times: number): Uint8Array {
    const { world } = this;
    const { security, callsigns, profile } = this.target;
    const protocol = new PusProtocol([profile]);
    const storedAs = NUMBERS.first + (this.sent++ % NUMBERS.count);
    const { packet: content } = compileCommand(protocol, { name: 'ping', storedAs });
    const counter = Math.floor(world.steadyTime / ms(1));
    const sealed = key.seal({ form: security.form, sender: SENDER_COUNT - 1, counter, content });
    const frame = new Lanes(callsigns).frame('command', sealed);
    this.allowed.set(protocol.keyOf(content), times);
    this.frames.publish(frame);
    return frame;
  }
}
