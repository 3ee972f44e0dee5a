import { inOrbit, type OrbitChoice } from '../../astro/orbit-choice.js';
import { Digest } from '../../core/digest.js';
import { InputError, lookUp, quote, within } from '../../core/errors.js';
import { Random } from '../../core/random.js';
import { hours, type Microseconds, minutes, seconds } from '../../core/time.js';
import type { Happening } from '../../ground/happenings.js';
import { type FirmwareUsage, firmwareUsage } from '../../sim/cortex-m/inside/usage.js';
import { followOnBoard } from '../happenings.js';
import type { Invariant, Recovery, Violation } from '../../spacecraft/invariants.js';
import { probeOf } from '../judge/caller.js';
import { flyScenario, type Outcome } from '../judge/fly.js';
import { NEVER_HANGS, type Pulse } from '../judge/pulse.js';
import { stageSteps } from '../judge/stage.js';
import type { Mission } from '../../spacecraft/mission.js';
import { type MonitorSheet, monitorSheetOf } from '../../ground/sheets/monitor-sheet.js';
import { Simulation } from '../../spacecraft/simulation.js';
import { allThereIs, type Coverage, followCoverage } from './coverage.js';
import { Mix } from './mix.js';
import type { Waiver } from '../../spacecraft/campaign-plan.js';
import { checkArgumentNames, checkPatterns, patternsOf } from './rules.js';
import { nameOf, type Scenario, type Step } from './scenario.js';
import { shrink } from './shrink.js';

const USUAL_DURATION = minutes(30);
const COMMISSIONED_SHARE = 0.75;
const LONGEST_TIMELINE = 60;

export interface CampaignOptions {
  /** The name of one of the mission's sheets, or a sheet that has been read. */
  readonly monitors?: string | MonitorSheet;
  /** Of each run. */
  readonly duration?: Microseconds;
  /** How many permanent faults a run may have: 1 unless given. */
  readonly mostPermanent?: number;
  /** Narrows the mix to these faults, commands and activities, with `*` for any letters. */
  readonly only?: readonly string[];
  /** True to count what the mission's waivers allow as failures too. */
  readonly isStrict?: boolean;
  /** Each scenario keeps it, so that it replays. */
  readonly orbit?: OrbitChoice;
}

export interface Finding {
  /** As the shrunk scenario gives it. */
  readonly violation: Violation;
  readonly scenario: Scenario;
  /** The last happenings, up to the violation. */
  readonly timeline: readonly Happening[];
}

/** Plain data, so that it can cross processes and machines. */
export interface RunResult {
  readonly seed: number;
  /** Without the flights that shrinking and waivers took. */
  readonly flown: Microseconds;
  readonly traceHash: string;
  readonly reached: Coverage;
  readonly recoveries: readonly Recovery[];
  /** Places in the campaign's `limits`. */
  readonly waiversMet: readonly number[];
  /** The invariants that waivers excused, and the time in which one of them did not hold. */
  readonly waived: readonly string[];
  readonly waivedTime: Microseconds;
  readonly finding?: Finding;
  /** Present if a node runs firmware. */
  readonly firmware?: readonly FirmwareUsage[];
}

/** For a run that never came back. It had taken the steps of `flown`, and was last seen `at`. */
export function stuckRun(flown: Scenario, at: Microseconds, detail: string): RunResult {
  // It is not known how much further it came.
  const scenario = {
    ...flown,
    duration: Math.max(flown.duration, at + hours(6)),
    breaks: NEVER_HANGS,
  };
  const timeline = flown.steps.map(({ at, verb, text }): Happening => {
    return { at, kind: verb === 'inject' ? 'fault' : 'action', text };
  });
  const last = flown.steps.at(-1)?.at ?? 0;
  const violation = { at: last, invariant: NEVER_HANGS, detail: `${detail}, now or later` };
  return {
    ...{ seed: flown.seed, flown: last, traceHash: '0', recoveries: [] },
    ...{ waiversMet: [], waived: [], waivedTime: 0 },
    reached: { faults: flown.steps.map(nameOf), monitors: [], actions: [], events: [] },
    finding: { violation, scenario, timeline },
  };
}

/** Up to the whole second after the violation. */
function cutAfter(scenario: Scenario, { at, invariant }: Violation): Scenario {
  return {
    ...scenario,
    duration: seconds(Math.floor(at / seconds(1)) + 1),
    steps: scenario.steps.filter((step) => step.at <= at),
    breaks: invariant,
  };
}

/**
 * Flies a mission under random faults. A run depends on its seed alone, so runs can be shared out
 * in any way.
 *
 * @example
 * const campaign = new Campaign(fdirBench, { monitors: 'published' });
 * for (let seed = 1; seed <= 200; seed++) expect(campaign.run(seed).finding).toBeUndefined();
 */
export class Campaign {
  readonly monitors: MonitorSheet;
  readonly duration: Microseconds;
  readonly mostPermanent: number;
  readonly limits: readonly Waiver[];
  readonly invariants: readonly Omit<Invariant, 'check'>[];
  readonly reachable: Coverage;
  private readonly orbit: OrbitChoice | undefined;
  private readonly mix: Mix;
  /** Long enough after the last step for `takes-commands` to be judged. */
  private readonly calm: Microseconds;

  constructor(
    readonly mission: Mission,
    options: CampaignOptions = {},
    private readonly pulse?: Pulse,
  ) {
    const { campaign: plan = {} } = mission;
    this.monitors = monitorSheetOf(mission, options.monitors);
    this.orbit = options.orbit;
    this.duration = options.duration ?? plan.duration ?? USUAL_DURATION;
    this.mostPermanent = options.mostPermanent ?? 1;
    this.limits = options.isStrict === true ? [] : (plan.limits ?? []);
    const sample = this.specimen();
    this.mix = new Mix(sample, options.only);
    this.calm = probeOf(sample).within + seconds(1);
    this.reachable = allThereIs(sample);
    within(`the campaign plan of ${mission.name}`, () => this.checkPlan(sample));
    this.invariants = sample.invariants.all;
  }

  /** Differs between most copies of a mission that would not fly alike. */
  fingerprint(): string {
    const scenario = this.scenarioOf(0);
    const simulation = this.simulate(scenario);
    simulation.run(seconds(10));
    const declared = [scenario, this.reachable, this.limits, this.invariants];
    return new Digest().addText(JSON.stringify(declared)).addText(simulation.traceHash).toHex();
  }

  /** What a seed brings, before any shrinking. */
  scenarioOf(seed: number): Scenario {
    const steps = this.mix.draw(seed, this.duration, this.mostPermanent);
    return {
      mission: this.mission.name,
      monitors: this.monitors.source,
      seed,
      isCommissioned: new Random(seed, 'campaign start').chance(COMMISSIONED_SHARE),
      duration: Math.max(this.duration, (steps.at(-1)?.at ?? 0) + this.calm),
      steps,
      ...this.orbit,
    };
  }

  /** The first failure of a seed, as it comes: quicker than `run`, which also shrinks it. */
  violationOf(seed: number): Violation | undefined {
    const scenario = this.scenarioOf(seed);
    return this.fly(scenario).violation;
  }

  run(seed: number): RunResult {
    const scenario = this.scenarioOf(seed);
    const simulation = this.simulate(scenario);
    const reached = followCoverage(simulation);
    const recoveries: Recovery[] = [];
    simulation.invariants.recoveries.subscribe((recovery) => recoveries.push(recovery));
    const outcome = this.fly(scenario, simulation);
    const { violation, waiversMet, waived, waivedTime } = outcome;
    return {
      seed,
      flown: simulation.now,
      traceHash: simulation.traceHash,
      reached: reached(),
      recoveries,
      waiversMet: [...waiversMet].map((waiver) => this.limits.indexOf(waiver)),
      waived,
      waivedTime,
      firmware: firmwareUsage(simulation.world),
      finding: violation && this.explain(this.shrink(outcome.scenario, violation)),
    };
  }

  /** A satellite like those of the runs, at time zero. */
  specimen(): Simulation {
    return this.simulate({ seed: 0, isCommissioned: true });
  }

  private fly(scenario: Scenario, simulation = this.simulate(scenario)): Outcome {
    return flyScenario(simulation, scenario, this.limits, this.pulse);
  }

  private simulate({
    seed,
    isCommissioned,
  }: Pick<Scenario, 'seed' | 'isCommissioned'>): Simulation {
    const { mission, monitors, orbit } = this;
    return new Simulation(mission, { seed, isCommissioned, monitors, ...inOrbit(orbit) });
  }

  /**
   * Which invariant of liveness breaks first often hangs on a bystander, so with fewer steps any
   * failure will do in its place. One of safety is never traded for another.
   */
  private shrink(drawn: Scenario, found: Violation): Scenario {
    const isOfLiveness = ({ breaks }: Scenario): boolean =>
      this.invariants.some(({ name, recoveryTime }) => name === breaks && recoveryTime > 0);
    return shrink(cutAfter(drawn, found), (candidate, best) => {
      // A failure that came hours after the run's end needs those hours only while it is brewing.
      const brief = { ...candidate, duration: Math.min(candidate.duration, drawn.duration) };
      try {
        const { violation, scenario } = this.fly(brief);
        const mayDiffer = candidate.steps.length < best.steps.length && isOfLiveness(best);
        const isWanted = violation && (mayDiffer || violation.invariant === best.breaks);
        return isWanted ? cutAfter(scenario, violation) : undefined;
      } catch (error) {
        // A rounded argument may be out of its range.
        if (error instanceof InputError) return undefined;
        throw error;
      }
    });
  }

  private explain(scenario: Scenario): Finding {
    const simulation = this.simulate(scenario);
    const happenings: Happening[] = [];
    followOnBoard(simulation, (happening) => happenings.push(happening));
    const { violation, taken } = this.fly(scenario, simulation);
    if (!violation) {
      throw new InputError(
        `seed ${scenario.seed} gave two histories, so ${this.mission.name} keeps state between runs, or uses the wall clock or Math.random`,
      );
    }
    const sent = taken
      .filter(({ verb }) => verb !== 'inject')
      .map(({ at, text }): Happening => ({ at, kind: 'action', text: `the ground: ${text}` }));
    const all = [...sent, ...happenings]
      .filter(({ at }) => at <= violation.at)
      .sort((left, right) => left.at - right.at);
    const timeline = all.filter(
      ({ kind }, index) => kind === 'fault' || index >= all.length - LONGEST_TIMELINE,
    );
    return { violation, scenario, timeline };
  }

  /** A slip in the plan would otherwise thin the mix unseen, or end a campaign after hours. */
  private checkPlan(sample: Simulation): void {
    const { faults = {}, limits = [] } = this.mission.campaign ?? {};
    const random = new Random(0);
    const steps = new Mix(sample).choices.map((choice): Step => ({
      at: 0,
      verb: choice.verb,
      text: choice.draw(random),
    }));
    const probes = probeOf(sample).commands.map((text): Step => ({ at: 0, verb: 'send', text }));
    stageSteps(sample, [...steps, ...probes]);
    const patterns = limits.flatMap(({ after }) => after.flatMap(patternsOf));
    checkPatterns([...Object.keys(faults), ...patterns], steps.map(nameOf));
    checkArgumentNames(faults, [...sample.world.faults.catalogue.values()]);
    const invariants = new Map(sample.invariants.all.map((each) => [each.name, each]));
    for (const name of limits.flatMap(({ breaks }) => breaks)) {
      const meant = lookUp('invariant', name, invariants).name;
      if (meant !== name) throw new InputError(`write ${quote(name)} as ${quote(meant)}`);
    }
  }
}
