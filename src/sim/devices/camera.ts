import { EARTH_RADIUS_KM } from '../../astro/frames.js';
import { addScaled, cross, dot, norm, radians, unit, type Vector } from '../../astro/vector.js';
import { concatBytes, NO_BYTES } from '../../core/bytes.js';
import { crc16 } from '../../core/crc.js';
import { decode, encode, u16 } from '../../core/layout/index.js';
import type { Random } from '../../core/random.js';
import { type Microseconds, ms, seconds } from '../../core/time.js';
import { Topic } from '../../core/topic.js';
import { CAMERA_MAX_CLOCK_HZ, cameraCommand, cameraStatus } from '../../protocol/camera.js';
import type { SpiTarget } from '../buses/spi-target.js';
import type { SpiLines } from '../buses/spi.js';
import type { Space } from '../space/space.js';
import { Timer } from '../../core/timeline.js';
import type { World } from '../world.js';
import { type DeviceOptions, PoweredDevice } from './powered-device.js';

interface CameraOptions extends DeviceOptions {
  readonly bus: SpiLines;
  readonly select: number;
  /** Where it looks, as a unit vector along the body's axes. */
  readonly boresight: Vector;
  readonly widthPixels: number;
  readonly heightPixels: number;
  /** From power to the first answer: 1 s unless given. */
  readonly startTime?: Microseconds;
}

const READOUT_TIME = ms(200);
const FIELD_OF_VIEW = radians(46);
const GREY = { sky: 4, night: 16, noon: 230, noise: 6 };

/**
 * A camera on SPI, which holds one picture: a grey-scale PGM of the Earth as it truly lies before
 * the lens, a plain ball lit by the Sun.
 */
export class CameraDevice extends PoweredDevice implements SpiTarget {
  readonly maxClockHz = CAMERA_MAX_CLOCK_HZ;
  /** Each picture, at the instant of its exposure. */
  readonly exposed = new Topic<Uint8Array>();
  private readonly random: Random;
  private readonly readout = new Timer(() => this.pictures++);
  private readyAt: Microseconds = Infinity;
  private picture = NO_BYTES;
  private pictures = 0;

  constructor(
    private readonly world: World,
    private readonly space: Space,
    private readonly options: CameraOptions,
  ) {
    super(world, options, { about: 'A camera', idlePowerW: 0.3 });
    const { name, bus, select, supply } = options;
    this.random = world.random(name);
    bus.attach(select, this, supply.powerCycled);
    supply.addLoad(() => this.powerW);
    this.changed.subscribe(() => this.restart());
    this.restart();
    let exposures = 0;
    this.exposed.subscribe(() => exposures++);
    world.truth.set(`${name}.pictures`, {
      about: `How many pictures ${name} has taken`,
      read: () => exposures,
    });
  }

  exchange(write: Uint8Array, read: Uint8Array): void {
    if (this.world.now < this.readyAt || crc16(write) !== 0) return;
    const decoded = decode(cameraCommand, write.subarray(0, -2));
    if (!decoded.ok) return;
    const { value } = decoded;
    const isExposing = this.readout.index >= 0;
    if (value.command === 'expose') {
      if (!isExposing) this.expose();
      return;
    }
    const answer =
      value.command === 'read'
        ? this.picture.subarray(value.offset, value.offset + Math.max(0, read.length - 2))
        : encode(cameraStatus, {
            state: isExposing ? 'exposing' : 'idle',
            pictures: this.pictures % 256,
            sizeBytes: this.picture.length,
          });
    read.set(concatBytes([answer, encode(u16, crc16(answer))]).subarray(0, read.length));
  }

  private restart(): void {
    const { startTime = seconds(1) } = this.options;
    this.world.timeline.cancel(this.readout);
    [this.picture, this.pictures] = [NO_BYTES, 0];
    this.readyAt = this.isWorking ? this.world.now + startTime : Infinity;
  }

  private expose(): void {
    const { boresight, widthPixels: width, heightPixels: height } = this.options;
    const right = unit(cross(boresight, Math.abs(boresight[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0]));
    const down = cross(boresight, right);
    const pitch = (2 * Math.tan(FIELD_OF_VIEW / 2)) / width;
    const greyAlong = this.scene();
    const pixels = new Uint8Array(width * height).map((_, at) => {
      const across = addScaled(boresight, right, ((at % width) - width / 2) * pitch);
      const ray = unit(addScaled(across, down, (Math.floor(at / width) - height / 2) * pitch));
      return greyAlong(ray) + this.random.below(GREY.noise);
    });
    this.picture = concatBytes([new TextEncoder().encode(`P5 ${width} ${height} 255\n`), pixels]);
    this.world.timeline.set(this.readout, this.world.now + READOUT_TIME);
    this.exposed.publish(this.picture);
  }

  /** How bright it is along a ray from the satellite, given along the body's axes. */
  private scene(): (ray: Vector) => number {
    const { nadirInBody: nadir, sunInBody: sun, surroundings } = this.space;
    const distance = norm(surroundings.positionKm) / EARTH_RADIUS_KM;
    return (ray) => {
      const closest = distance * dot(ray, nadir);
      const halfChordSquared = 1 - distance ** 2 + closest ** 2;
      if (closest < 0 || halfChordSquared < 0) return GREY.sky;
      const range = closest - Math.sqrt(halfChordSquared);
      const sunHeight = range * dot(ray, sun) - distance * dot(nadir, sun);
      return GREY.night + (GREY.noon - GREY.night) * Math.max(0, sunHeight);
    };
  }
}
