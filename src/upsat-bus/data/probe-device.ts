import { concatBytes, NO_BYTES, toHex } from '../../core/bytes.js';
import type { Random } from '../../core/random.js';
import { type Microseconds, ms, seconds } from '../../core/time.js';
import type { Uart } from '../../hal/ports.js';
import { SerialLine } from '../../sim/buses/serial-line.js';
import { type DeviceOptions, PoweredDevice } from '../../sim/devices/powered-device.js';
import type { Lead } from '../../sim/lead.js';
import type { Life } from '../../sim/life.js';
import type { Space } from '../../sim/space/space.js';
import { Timer } from '../../core/timeline.js';
import type { World } from '../../sim/world.js';
import { isAnswered, PROBE_BAUD, PROBE_COMMANDS, PROBE_ERROR, RESPONSE_BYTES } from './probe.js';

const SCIENCE_PERIOD = seconds(10);
/** After this much silence, the start of a command is forgotten. */
const LONGEST_GAP = ms(500);
const NEEDLE_VOLTS = [2.5, 4, 5.5, 10];
const COUNTS = { night: 1500, day: 9000, noise: 40 };
const TRUTHS = {
  commands: 'How many commands the probe has had',
  lastCommand: 'The last of them, in hex',
  responses: 'How many responses the probe has sent',
  lastResponse: 'The last of them, in hex',
};

/**
 * The QB50 multi-needle Langmuir probe, on a UART of its own. Ids and sizes are the real unit's.
 * Its data only stands for measurements, and a command's parameters are ignored: `science` gives
 * a response at once, and then each 10 s until the next command.
 */
export class ProbeDevice extends PoweredDevice {
  private readonly seen = { commands: 0, lastCommand: '', responses: 0, lastResponse: '' };
  private readonly line: SerialLine;
  private readonly random: Random;
  private readonly sampler = new Timer(() => this.respond(PROBE_COMMANDS.science));
  private heard = NO_BYTES;
  private heardAt: Microseconds = 0;
  private counter = 0;

  constructor(
    private readonly world: World,
    private readonly space: Space,
    options: DeviceOptions,
  ) {
    super(world, options, { about: 'The m-NLP science unit', idlePowerW: 0.85 });
    const { name, node, supply } = options;
    const about = `The UART of ${name}`;
    this.random = world.random(name);
    this.line = new SerialLine(world, { name: `${name}-uart`, about, node, baud: PROBE_BAUD });
    this.line.fromNode.delivered.subscribe((bytes) => this.hear(bytes));
    supply.addLoad(() => this.powerW);
    this.part.addFault('error', {
      about: 'It reports an error of its own, if it is on',
      momentary: true,
      onStart: () => this.respond(PROBE_ERROR),
    });
    this.changed.subscribe(() => {
      this.line.toNode.abort();
      world.timeline.cancel(this.sampler);
      [this.heard, this.counter] = [NO_BYTES, 0];
    });
    for (const [fact, about] of Object.entries(TRUTHS))
      world.truth.set(`${name}.${fact}`, {
        about,
        read: () => this.seen[fact as keyof typeof TRUTHS],
      });
  }

  port(life: Life): Uart {
    return this.line.port(life);
  }

  leads(life: Life): Record<'tx' | 'rx', Lead> {
    return this.line.leads(life);
  }

  private hear(bytes: Uint8Array): void {
    if (!this.isWorking) return;
    const isStale = this.world.now - this.heardAt > LONGEST_GAP;
    this.heard = isStale ? bytes : concatBytes([this.heard, bytes]);
    this.heardAt = this.world.now;
    for (let size; this.heard.length >= (size = 2 + (this.heard[1] ?? 0));) {
      const [id = 0] = this.heard;
      this.seen.commands++;
      this.seen.lastCommand = toHex(this.heard.subarray(0, size));
      this.heard = this.heard.subarray(size);
      this.world.timeline.cancel(this.sampler);
      if (id === PROBE_COMMANDS.reset) this.counter = 0;
      if (isAnswered(id)) this.respond(id);
    }
  }

  private respond(id: number): void {
    if (!this.isWorking) return;
    const isScience = id === PROBE_COMMANDS.science;
    const response = new Uint8Array(RESPONSE_BYTES);
    response.set([id, ++this.counter % 256]);
    if (isScience) this.sample(new DataView(response.buffer, 2));
    this.world.timeline.set(this.sampler, isScience ? this.world.now + SCIENCE_PERIOD : Infinity);
    if (!this.line.toNode.write(response)) return;
    this.seen.responses++;
    this.seen.lastResponse = toHex(response);
  }

  /** The needles in turn. A current grows with the root of its bias, and the plasma is denser by day. */
  private sample(data: DataView): void {
    const density = COUNTS.night + (COUNTS.day - COUNTS.night) * this.space.litFraction;
    for (let at = 0; at < data.byteLength; at += 2) {
      const volts = NEEDLE_VOLTS[(at / 2) % NEEDLE_VOLTS.length] ?? 0;
      data.setUint16(at, density * Math.sqrt(volts) + this.random.noise(COUNTS.noise), true);
    }
  }
}
