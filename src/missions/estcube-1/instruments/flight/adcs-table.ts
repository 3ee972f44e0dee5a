import type { Elements } from '../../../../astro/index.js';
import { type Microseconds, ms, seconds, toSeconds } from '../../../../core/index.js';
import type { MagneticGoal, MagneticSettings } from '../../../../flight/index.js';
import type { Cdhs } from '../../cdhs/flight/cdhs.js';
import { COILS } from '../commands/attitude.js';
import { IMAGER } from '../commands/pictures.js';

type Table = Cdhs['node']['parameters'];

const KG_PER_G = 1e-3;
const ELEMENTS = [
  ['revolutionsPerDay', 'tleMeanMotion'],
  ['eccentricity', 'tleEccentricity'],
  ['inclinationDeg', 'tleInclination'],
  ['ascendingNodeDeg', 'tleNode'],
  ['perigeeArgumentDeg', 'tlePerigee'],
  ['meanAnomalyDeg', 'tleAnomaly'],
  ['bstar', 'tleDrag'],
] as const;

/** Nothing while the loop is to be off. */
export function goalIn(table: Table): MagneticGoal | undefined {
  const mode = table.attitudeMode.get();
  if (mode === 'spin') return { mode, rateDegPerS: table.spinRate.get() };
  if (mode !== 'point') return mode === 'off' ? undefined : { mode };
  const [latitudeDeg, longitudeDeg] = [table.targetLatitude.get(), table.targetLongitude.get()];
  return { mode, place: { latitudeDeg, longitudeDeg, heightKm: 0 } };
}

export function periodIn(table: Table, { mode }: MagneticGoal): Microseconds {
  const { determinePeriod, detumblePeriod, pointPeriod, spinPeriod } = table;
  const slots = {
    determine: determinePeriod,
    detumble: detumblePeriod,
    point: pointPeriod,
    spin: spinPeriod,
  };
  return ms(slots[mode].get());
}

/** What is worked out in one cycle is fired in the next. */
export function settingsIn(table: Table, period: Microseconds): MagneticSettings {
  const { inertiaX, inertiaY, inertiaZ } = table;
  return {
    boresight: IMAGER.boresight,
    inertiaKgM2: [inertiaX.get() * KG_PER_G, inertiaY.get() * KG_PER_G, inertiaZ.get() * KG_PER_G],
    mostDipoleAm2: COILS.mostDipoleAm2,
    detumblePerS: table.detumbleGain.get(),
    aim: { anglePerS: table.angleGain.get(), ratePerS: table.rateGain.get() },
    spin: { spinPerS: table.spinGain.get(), nutationPerS: table.nutationGain.get() },
    pulse: { delay: period + ms(table.torquerDelay.get()), duration: COILS.longestPulse, period },
  };
}

/** The elements of the table, which any command may have changed since they were last read. */
export class TableOrbit {
  private lastRead: Elements | undefined;

  constructor(
    private readonly table: Table,
    private readonly atLaunch: Elements,
  ) {}

  write(elements: Elements): void {
    this.table.tleEpoch.set(toSeconds(elements.epoch));
    for (const [field, name] of ELEMENTS) this.table[name].set(elements[field]);
  }

  /** Nothing if they are as they were. */
  readChange(): Elements | undefined {
    const { table, lastRead, atLaunch } = this;
    const epoch = seconds(table.tleEpoch.get());
    if (epoch === 0) return lastRead === atLaunch ? undefined : (this.lastRead = atLaunch);
    if (
      lastRead?.epoch === epoch &&
      ELEMENTS.every(([field, name]) => lastRead[field] === table[name].get())
    )
      return undefined;
    const values = Object.fromEntries(ELEMENTS.map(([field, name]) => [field, table[name].get()]));
    return (this.lastRead = { ...atLaunch, ...values, epoch });
  }
}
