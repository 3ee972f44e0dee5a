import { InputError, messageOf } from '../../core/errors.js';
import { RecentMap } from '../../core/recent-map.js';
import { days, formatDuration, type Microseconds, minutes, seconds } from '../../core/time.js';
import type { Happening } from '../../ground/happenings.js';
import { firmwareUsage } from '../../sim/cortex-m/inside/usage.js';
import type { Waiver } from '../../spacecraft/campaign-plan.js';
import type { Lapse } from '../../spacecraft/invariants.js';
import { disturbanceOf, Judge } from '../judge/judge.js';
import { type Pulse, SIMULATOR_RUNS } from '../judge/pulse.js';
import { withoutWaived } from '../judge/waivers.js';
import type { Mission } from '../../spacecraft/mission.js';
import { isFunctionName } from '../happenings.js';
import { watchFunction } from '../watch-function.js';
import { recordSeries } from '../series.js';
import { type Condition, findUnmet, formatCondition } from '../sheets/conditions.js';
import { EJECTION, type Failure } from '../sheets/fmea-sheet.js';
import { type MonitorSheet, monitorSheetOf } from '../../ground/sheets/monitor-sheet.js';
import { Simulation, type SimulationOptions } from '../../spacecraft/simulation.js';
import { assess, isIntervention } from './assess.js';
import { effectsOf } from './beside-control.js';
import { LoggedFlight } from './logged-flight.js';
import { RowFlight } from './row-flight.js';
import { roughly, type Trial, unflown } from './trial.js';

/** Healthy flight before the fault, in which the design must stay quiet. */
const USUAL_WARM_UP = seconds(10);
const LONGEST_WAIT = days(2);
const MOST_CONTROLS = 8;

export interface ExaminerOptions extends SimulationOptions {
  /** How long a fault that lasts is watched, in place of an orbit, a pass and the recovery times. */
  readonly watch?: Microseconds;
  /** True to set the mission's waivers aside. */
  readonly isStrict?: boolean;
  /** True to do without plots, and without waiting for the ground to hear. */
  readonly isBrief?: boolean;
}

const isAlarm = (happening: Happening): boolean =>
  isIntervention(happening) || /^\d+$/.test(happening.name ?? '');

const functionsOf = ({ detectedBy = [] }: Failure): string[] =>
  detectedBy.flat().filter(isFunctionName);

/** Flies rows of an FMEA, each on a fresh satellite. One control serves all rows that start alike. */
export class Examiner {
  readonly monitors: MonitorSheet;
  private readonly waivers: readonly Waiver[];
  private readonly warmUp: Microseconds;
  private readonly controls = new RecentMap<string, LoggedFlight>(MOST_CONTROLS);

  constructor(
    private readonly mission: Mission,
    private readonly options: ExaminerOptions = {},
    private readonly pulse?: Pulse,
  ) {
    this.monitors = monitorSheetOf(mission, options.monitors);
    this.waivers = options.isStrict === true ? [] : (mission.campaign?.limits ?? []);
    this.warmUp = mission.warmUp ?? USUAL_WARM_UP;
  }

  examine(failure: Failure): Trial {
    if (failure.faults.length === 0) return unflown(failure);
    const { at = this.warmUp } = failure;
    // Outside the guard, so that a mission which cannot even be built is wrong input.
    const simulation = this.simulate(failure);
    try {
      const origin = typeof at === 'object' ? this.findMoment(failure, at) : at;
      if (origin !== undefined)
        return this.fly(simulation, failure, origin === EJECTION ? 0 : origin);
      const condition = typeof at === 'object' ? at.map(formatCondition).join(' and ') : '';
      return unflown(failure, `${condition} does not come within ${formatDuration(LONGEST_WAIT)}`);
    } catch (error) {
      if (error instanceof InputError) throw error;
      return unflown(failure, `${SIMULATOR_RUNS} is broken: ${messageOf(error)}`);
    }
  }

  private simulate(failure: Failure): Simulation {
    const { mission, options, monitors } = this;
    const isCommissioned = failure.at !== EJECTION;
    const simulation = new Simulation(mission, { ...options, monitors, isCommissioned });
    for (const name of functionsOf(failure)) watchFunction(simulation, name);
    return simulation;
  }

  /** To the second, on a flight with no fault. */
  private findMoment(failure: Failure, conditions: readonly Condition[]): Microseconds | undefined {
    const scout = this.simulate(failure);
    scout.run(this.warmUp);
    while (findUnmet(scout, conditions).length > 0) {
      if (scout.now > LONGEST_WAIT) return undefined;
      scout.run(seconds(1));
      if (scout.now % minutes(1) < seconds(1)) this.pulse?.beat(scout.now);
    }
    return scout.now;
  }

  private fly(simulation: Simulation, failure: Failure, origin: Microseconds): Trial {
    const { waivers, pulse } = this;
    const { watch, isBrief = false } = this.options;
    const settings = { waivers, watch, awaitsReport: !isBrief, pulse };
    const flight = new RowFlight(simulation, failure, origin, settings);
    const series = isBrief
      ? []
      : recordSeries(
          simulation,
          origin,
          failure.expect.map(({ name }) => name),
        );
    flight.fly();
    const control = this.controlOf(flight, failure);
    const effects = effectsOf(flight, control);

    const violated = effects.lapses.filter(({ violation }) => violation);
    const excuses = new Map(
      violated.map((each) => [each, flight.waivers.of(each, simulation.now)]),
    );
    const faults = withoutWaived(flight.steps, [...excuses.values()].flat()).map(
      ({ text }) => text,
    );
    // With no fault left, the control is that second flight.
    const isSplit = faults.length > 0 && faults.length < failure.faults.length;
    const rest = isSplit
      ? this.fly(this.simulate(failure), { ...failure, faults }, origin)
      : undefined;
    const excusesOf = (lapse: Lapse): string[] => {
      const stillBreaks = rest?.broken.some(({ invariant }) => invariant === lapse.invariant.name);
      if (stillBreaks === true && rest?.waiver === undefined) return [];
      return (excuses.get(lapse) ?? []).map(({ waiver }) => waiver.why);
    };
    const flaws = this.flawsOf(control, simulation.now);
    return {
      ...assess({ failure, flight, effects, flaws, excusesOf }),
      series,
      firmware: firmwareUsage(simulation.world),
    };
  }

  /** The same seed with no fault, called by the judge at the same moments, and flown as long. */
  private controlOf(flight: RowFlight, failure: Failure): LoggedFlight {
    const { origin, simulation: flown, closing } = flight;
    const disturbances = failure.faults.map((text) =>
      disturbanceOf(flown, flown.world.faults.parse(text)),
    );
    const outage = Math.max(...disturbances.map((each) => each.outage));
    const timed = Math.max(...disturbances.map((each) => each.timed));
    const times = { ...flight.judge.times, passing: (closing?.at ?? 0) - origin - timed };
    const key = JSON.stringify([
      failure.at === EJECTION,
      origin,
      outage,
      timed,
      times,
      functionsOf(failure),
    ]);
    let control = this.controls.get(key);
    if (!control) {
      const simulation = this.simulate(failure);
      const judge = Object.assign(new Judge(simulation), { times });
      simulation.world.timeline.at(origin, () => judge.disturb({ outage, timed }));
      control = new LoggedFlight(simulation, judge, origin);
    }
    const { simulation } = control;
    // One that throws is of no use to the next row.
    this.controls.delete(key);
    control.runWhile(() => simulation.now < flown.now, this.pulse);
    this.controls.set(key, control);
    return control;
  }

  /** No row can pass on a satellite that is not all right without any fault. */
  private flawsOf({ happenings, origin }: LoggedFlight, end: Microseconds): string[] {
    const quietUntil = Math.min(origin, this.warmUp);
    const alarm = happenings.find((each) => each.at < quietUntil && isAlarm(each));
    const breach = happenings.find(({ kind, at }) => kind === 'violation' && at <= end);
    return [
      ...(alarm ? [`with nothing broken yet, the run already had: ${alarm.text}`] : []),
      ...(breach ? [`with no fault at all, ${roughly(breach.at)} in, ${breach.text}`] : []),
    ];
  }
}
