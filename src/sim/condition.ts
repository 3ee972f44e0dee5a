import { bool, decode, encode, f64, list, record, u8, u32 } from '../core/layout/index.js';
import { InputError } from '../core/errors.js';
import { type Microseconds, minutes, seconds, toSeconds } from '../core/time.js';
import { isErased } from '../flight/storage/frames.js';
import type { Deployable } from './devices/burn-wire.js';
import { Cells } from './memories/cells.js';
import { fram } from './memories/models.js';
import type { Battery } from './power/battery.js';
import type { Supply } from './power/supply.js';
import type { Space } from './space/space.js';
import type { Timer } from '../core/timeline.js';
import type { World } from './world.js';

/** How long after ejection nothing may burn or transmit. */
export const SILENCE: Microseconds = minutes(30);

const NAME = 'condition';
const VERSION = 1;
const SIZE_BYTES = 64;
/** The EPS counts the silence by the second, and the truth that judges it must not fall behind. */
const SAVE_PERIOD = { inSilence: seconds(1), later: minutes(1) };
const FASTEST_RAD_PER_S = 1000;

const layout = record({
  version: u8,
  areOut: list(u8, bool),
  flownSeconds: u32,
  isPayloadUsed: bool,
  charge: f64,
  rate: record({ x: f64, y: f64, z: f64 }),
});

interface Condition {
  /** Both are absent for a satellite that flies no orbit. */
  readonly space?: Space;
  readonly battery?: Battery;
  readonly deployables: readonly Deployable[];
  /** The supplies of their burn resistors. */
  readonly resistors: readonly Supply[];
  /** For a payload that cannot be made new again, as one that has been wetted. */
  readonly payload?: { isUsed: boolean };
  /** True if the silence is over at time zero. */
  readonly isCommissioned: boolean;
}

/**
 * What has happened to the hardware must outlast a run as its memories do, or they would tell of
 * antennas that are still stowed. So it is kept among them, where no flight code can reach it.
 * Returns the time flown since ejection, over all runs.
 */
export function keepCondition(world: World, condition: Condition): () => Microseconds {
  const { space, battery, deployables, resistors, payload = { isUsed: false } } = condition;
  let flownBefore = condition.isCommissioned ? SILENCE : 0;
  const flown = (): Microseconds => flownBefore + world.now;
  const cells = new Cells(fram({ sizeBytes: SIZE_BYTES, blockBytes: SIZE_BYTES }));
  const present = (): Uint8Array => {
    const [x, y, z] = space?.motion.rateRadPerS ?? [0, 0, 0];
    return encode(layout, {
      version: VERSION,
      areOut: deployables.map(({ isDeployed }) => isDeployed),
      flownSeconds: Math.floor(toSeconds(flown())),
      isPayloadUsed: payload.isUsed,
      charge: battery?.charge ?? 0,
      rate: { x, y, z },
    });
  };
  const save = (): void => {
    const bytes = present();
    cells.finish({ offset: 0, length: bytes.length, bytes });
  };
  const restore = (): void => {
    const bytes = cells.read(0, present().length);
    if (isErased(bytes)) return;
    const decoded = decode(layout, bytes);
    if (!decoded.ok || decoded.value.version !== VERSION)
      throw new InputError(`${NAME}.memory: it is damaged, or a newer Flatsat wrote it`);
    const { areOut, flownSeconds, isPayloadUsed, charge, rate } = decoded.value;
    if (!(charge >= 0 && charge <= 1 && Math.hypot(rate.x, rate.y, rate.z) < FASTEST_RAD_PER_S))
      throw new InputError(`${NAME}.memory: it is damaged`);
    deployables.forEach((each, index) => (each.isDeployed = areOut[index] === true));
    flownBefore = seconds(flownSeconds);
    payload.isUsed = isPayloadUsed;
    battery?.setCharge(charge);
    space?.setRate([rate.x, rate.y, rate.z]);
  };
  world.memories.set(NAME, cells);
  // A state folder fills the cells after the satellite is built, and before it runs.
  world.timeline.at(0, restore);
  const timer: Timer = world.timeline.at(SAVE_PERIOD.inSilence, () => {
    save();
    world.timeline.set(timer, world.now + SAVE_PERIOD[flown() < SILENCE ? 'inSilence' : 'later']);
  });
  // Before the EPS can write down that the burn is over.
  for (const resistor of resistors) resistor.powerLost.subscribe(save);
  return flown;
}
