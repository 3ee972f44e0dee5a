import {
  frameLossChance,
  linkBudget,
  type RadioLink,
  slantRangeKm,
} from '../../astro/link-budget.js';
import type { Station } from '../../astro/station.js';
import type { Vector } from '../../astro/vector.js';
import { bounded, f64, noted } from '../../core/layout/index.js';
import type { Random } from '../../core/random.js';
import { seconds } from '../../core/time.js';
import { Topic } from '../../core/topic.js';
import type { Fault } from '../part.js';
import type { Space } from '../space/space.js';
import { Timer } from '../../core/timeline.js';
import type { World } from '../world.js';
import { bytesOnAir } from './air.js';

/** Faster than anything in orbit climbs near the horizon, so no pass begins between two looks. */
const FASTEST_RISE_DEG_PER_S = 0.25;
/** Most days have a pass that is higher. */
const USUAL_ELEVATION_DEG = 30;

/** A ground station's place and antennas, which follow the satellite through each pass. */
export class GroundSite {
  /** A pass has begun, or the station is back in one. */
  readonly acquired = new Topic();
  private readonly random: Random;
  private readonly down: Fault;
  private readonly jammedShare: () => number;
  private readonly timer = new Timer(() => this.look());
  private readonly all: readonly Station[];
  /** The one that has the satellite, or will have it first. */
  private station: Station;
  private isInPass = false;

  constructor(
    private readonly world: World,
    private readonly space: Space,
    home: Station,
    /** Of the same network. One at a time works the satellite. */
    others: readonly Station[] = [],
  ) {
    this.station = home;
    this.all = [home, ...others];
    const name = 'station';
    const part = world.addPart({ name, kind: 'environment', about: 'The ground station' });
    this.random = world.random(name);
    this.down = part.addFault('down', {
      about: 'It neither sends nor hears',
      onEnd: () => this.acquired.publish(),
    });
    const interference = part.addFault('interference', {
      about: 'Frames are lost at random, both ways, whatever the margin',
      args: { rate: noted(bounded(f64, { min: 0, max: 1 }), { default: '0.3' }) },
    });
    this.jammedShare = () => interference.active?.rate ?? 0;
    world.truth.set(`${name}.elevation`, {
      about: 'Of the satellite, seen from the station',
      unit: '°',
      read: () => space.lookFrom(this.station).elevationDeg,
    });
    world.truth.set(`${name}.inPass`, {
      about: 'Whether the satellite is high enough to be worked',
      read: () => this.clearanceDeg() >= 0,
    });
    world.timeline.set(this.timer, world.now);
  }

  /** It begins up to a second after the pass does, and ends with it. */
  get isTracking(): boolean {
    return this.isInPass && !this.down.active && this.clearanceDeg() >= 0;
  }

  /** `gainDb` is what the satellite's antenna and faults add, towards the station in body axes. */
  marginDb(link: RadioLink, gainDb: (direction: Vector) => number): number {
    const { space, station } = this;
    if (!this.isTracking) return -Infinity;
    const { marginDb } = linkBudget(link, space.lookFrom(station).rangeKm);
    return marginDb + gainDb(space.stationInBody(station));
  }

  get isDown(): boolean {
    return this.down.active !== undefined;
  }

  /** In an ordinary pass, with the satellite's antenna at its best. */
  usualMarginDb(link: RadioLink): number {
    const rangeKm = slantRangeKm(this.space.place.heightKm, USUAL_ELEVATION_DEG);
    return linkBudget(link, rangeKm).marginDb;
  }

  /** Draws whether a frame arrives whole. */
  carries(frame: Uint8Array, marginDb: number): boolean {
    if (marginDb === -Infinity || this.isDown || this.random.chance(this.jammedShare()))
      return false;
    return !this.random.chance(frameLossChance(marginDb, bytesOnAir(frame)));
  }

  private clearanceDeg(station = this.station): number {
    return this.space.lookFrom(station).elevationDeg - station.minElevationDeg;
  }

  private look(): void {
    const { world, isInPass: wasInPass } = this;
    for (const other of this.all) {
      if (other !== this.station && this.clearanceDeg(other) > this.clearanceDeg())
        this.station = other;
    }
    const clearanceDeg = this.clearanceDeg();
    const safeSeconds = Math.max(1, Math.abs(clearanceDeg) / FASTEST_RISE_DEG_PER_S);
    this.isInPass = clearanceDeg >= 0;
    world.timeline.set(this.timer, world.now + seconds(this.isInPass ? 1 : safeSeconds));
    if (this.isInPass && !wasInPass) this.acquired.publish();
  }
}
