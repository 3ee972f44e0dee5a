import { placeOf } from '../../astro/frames.js';
import { add } from '../../astro/vector.js';
import { duration, i32, Writer } from '../../core/layout/index.js';
import { type Microseconds, nextMultiple, seconds } from '../../core/time.js';
import type { Uart } from '../../hal/ports.js';
import { formatNmea, WEEK_ROLLOVER } from '../../protocol/nmea.js';
import { SerialLine } from '../buses/serial-line.js';
import type { Life } from '../life.js';
import { noiseVector } from '../space/chance.js';
import type { Space } from '../space/space.js';
import { Timer } from '../../core/timeline.js';
import type { World } from '../world.js';
import { type DeviceOptions, PoweredDevice } from './powered-device.js';

const BAUD = 9600;
const TIME_TO_FIRST_FIX = seconds(45);
const NOISE_KM = 0.005;
const BANNER = 'GNSS receiver starting\r\n';

/** A receiver on a UART of its own. It sends RMC and GGA each `period`: 10 s unless given. */
export class GpsDevice extends PoweredDevice {
  private readonly line: SerialLine;

  constructor(world: World, space: Space, options: DeviceOptions & { period?: Microseconds }) {
    super(world, options, { about: 'A GPS receiver', idlePowerW: 0.13 });
    const { name, node, period = seconds(10) } = options;
    const random = world.random(name);
    const about = `The UART of ${name}`;
    this.line = new SerialLine(world, { name: `${name}-uart`, about, node, baud: BAUD });
    const noFix = this.part.addFault('no-fix', { about: 'It finds no satellites' });
    const rollover = this.part.addFault('week-rollover', {
      about: 'Its dates are 1024 weeks too early',
      kind: 'clock',
    });
    const wrongTime = this.part.addFault('wrong-time', {
      about: 'Its time is off, either way',
      kind: 'clock',
      args: { by: duration(i32, seconds(1)) },
      typical: { by: '1h' },
    });
    let fixAt = Infinity;
    const writer = new Writer();
    const send = (text: string): void => {
      for (let at = 0; at < text.length; at++) writer.putByte(text.charCodeAt(at));
      this.line.toNode.write(writer.finish());
    };
    const report = (): string => {
      if (world.now < fixAt || noFix.active) return formatNmea();
      const positionKm = add(space.surroundings.positionKm, noiseVector(random, NOISE_KM));
      const error = (wrongTime.active?.by ?? 0) - (rollover.active ? WEEK_ROLLOVER : 0);
      return formatNmea({ time: space.time + error, ...placeOf(positionKm, space.time) });
    };
    const awaitNext = (): void =>
      world.timeline.set(timer, nextMultiple(space.time, period) - world.start);
    const timer = new Timer(() => {
      if (!this.isWorking) return;
      // Sentence by sentence, so that the time is not held up by the position behind it.
      const text = report();
      const second = text.lastIndexOf('$');
      send(text.slice(0, second));
      send(text.slice(second));
      awaitNext();
    });
    const restart = (): void => {
      this.line.toNode.abort();
      if (!this.isWorking) return;
      fixAt = world.now + TIME_TO_FIRST_FIX;
      send(BANNER);
      awaitNext();
    };
    this.changed.subscribe(restart);
    restart();
  }

  port(life: Life): Uart {
    return this.line.port(life);
  }
}
