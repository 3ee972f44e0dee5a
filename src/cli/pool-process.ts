import { inOrbit, type OrbitChoice } from '../astro/orbit-choice.js';
import { InputError } from '../core/errors.js';
import { RecentMap } from '../core/recent-map.js';
import type { Microseconds } from '../core/time.js';
import type { Order } from '../host/campaign/runner.js';
import { Campaign } from '../verify/campaign/campaign.js';
import type { Scenario } from '../verify/campaign/scenario.js';
import { Examiner, type ExaminerOptions } from '../verify/fmea/examiner.js';
import type { Pulse } from '../verify/judge/pulse.js';
import type { Mission } from '../spacecraft/mission.js';
import type { Failure } from '../verify/sheets/fmea-sheet.js';
import { type MonitorSheet, readMonitorSheet } from '../ground/sheets/monitor-sheet.js';
import type { Sheet } from '../ground/sheets/sheet.js';
import { findMission } from './find-mission.js';
import { blameUserCode, placeInUserCode } from './user-code.js';

const BEAT_PERIOD_MS = 250;

/** `mission` is a name or a path, as it was typed on this machine. */
export interface FingerprintJob {
  readonly kind: 'fingerprint';
  readonly mission: string;
  readonly firmware?: readonly string[];
  readonly order: Order;
}

export interface RunJob extends Omit<FingerprintJob, 'kind'> {
  readonly kind: 'run';
  readonly seed: number;
}

export interface RowJob {
  readonly kind: 'row';
  readonly mission: string;
  readonly firmware?: readonly string[];
  readonly options: Pick<ExaminerOptions, 'seed' | 'watch' | 'isStrict' | 'isBrief'>;
  readonly orbit: OrbitChoice;
  readonly sheet: Sheet | undefined;
  readonly failure: Failure;
}

export type Job = FingerprintJob | RunJob | RowJob;

/** An error loses its class on the way between processes, so one of input travels as its message. */
export type Answer<Result> =
  { readonly result: Result } | { readonly refusal: string } | { readonly defect: Error };

/** Tells the pool that a flight moves on. */
export interface Beat {
  readonly at: Microseconds;
  readonly flown?: Scenario;
}

const campaigns = new RecentMap<string, Campaign>(8);
const examiners = new RecentMap<string, Examiner>(1);
let toldAtMs = -Infinity;

function tell(beat: Beat): void {
  toldAtMs = performance.now();
  // A pool that has gone has no use for the flight.
  process.send?.(beat, undefined, undefined, (error) => error && process.exit());
}

const pulse: Pulse = {
  step: (flown) => tell({ at: flown.steps.at(-1)?.at ?? 0, flown }),
  beat(at) {
    if (performance.now() - toldAtMs >= BEAT_PERIOD_MS) tell({ at });
  },
};

const monitorsOf = (mission: Mission, sheet?: Sheet | string): MonitorSheet | string | undefined =>
  typeof sheet === 'object' ? readMonitorSheet(sheet, mission) : sheet;

export function campaignOf(mission: Mission, { sheet, ...options }: Order): Campaign {
  return new Campaign(mission, { ...options, monitors: monitorsOf(mission, sheet) }, pulse);
}

async function campaignFor({
  mission,
  firmware,
  order,
}: Omit<FingerprintJob, 'kind'>): Promise<Campaign> {
  const key = JSON.stringify([mission, firmware, order]);
  const known = campaigns.get(key);
  if (known) return known;
  const campaign = campaignOf(await findMission(mission, firmware), order);
  if (order.fingerprint !== undefined && campaign.fingerprint() !== order.fingerprint) {
    throw new InputError(
      `${mission} does not fly here as it did for the campaign: its code differs, or it uses the wall clock or Math.random`,
    );
  }
  campaigns.set(key, campaign);
  return campaign;
}

async function examinerFor({
  mission: place,
  firmware,
  options,
  orbit,
  sheet,
}: RowJob): Promise<Examiner> {
  const key = JSON.stringify([place, firmware, options, orbit, sheet]);
  const known = examiners.get(key);
  if (known) return known;
  const mission = await findMission(place, firmware);
  const examiner = new Examiner(
    mission,
    { ...options, ...inOrbit(orbit), monitors: monitorsOf(mission, sheet) },
    pulse,
  );
  examiners.set(key, examiner);
  return examiner;
}

async function perform(job: Job): Promise<unknown> {
  if (job.kind === 'row') {
    const examiner = await examinerFor(job);
    tell({ at: 0 });
    return examiner.examine(job.failure);
  }
  const campaign = await campaignFor(job);
  tell({ at: 0 });
  return job.kind === 'run' ? campaign.run(job.seed) : campaign.fingerprint();
}

/** What each process of the pool runs. */
export default async function work(job: Job): Promise<Answer<unknown>> {
  try {
    return { result: await perform(job) };
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    if (placeInUserCode(error) !== undefined) return { refusal: blameUserCode(error).message };
    return { defect: error as Error };
  }
}
