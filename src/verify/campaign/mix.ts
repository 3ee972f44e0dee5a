import { Random } from '../../core/random.js';
import { formatCall, parseCall } from '../../core/text.js';
import { formatDuration, type Microseconds, ms, seconds } from '../../core/time.js';
import { findCommand } from '../../ground/commands.js';
import type { GroundProtocol } from '../../ground/protocol.js';
import type { Fault, FaultKind } from '../../sim/part.js';
import type { Simulation } from '../../spacecraft/simulation.js';
import { drawArguments, drawScale } from './draw-arguments.js';
import type { CampaignPlan, FaultRule } from '../../spacecraft/campaign-plan.js';
import { checkPatterns, matches, ruleOf } from './rules.js';
import type { Step } from './scenario.js';

const MOST_BURSTS = 8;
const MOST_STEPS_IN_BURST = 5;
/** Within a burst: from inside one write to well into a recovery. */
const GAP = [ms(1), seconds(30)] as const;
const OUTAGE = [ms(10), seconds(60)] as const;
/** The rest of a run is left calm. */
const STORMY_SHARE = 0.75;
/** Of the faults that a mission lets repeat. */
const REPEATING_SHARE = 0.25;

/** Commands of a dictionary that only ask, by the look of their names. */
const ASKING = /^(ping|report|list|get|read)/;

/** One thing that may happen in a run. */
interface Choice {
  readonly verb: Step['verb'];
  /** The parts that it is close to. */
  readonly near: readonly string[];
  draw(random: Random): string;
}

const wholeMs = (time: Microseconds): Microseconds => ms(Math.round(time / ms(1)));

function faultChoice(fault: Fault, rule: FaultRule, isOutage: boolean): Choice {
  const { name, part, layout } = fault;
  return {
    verb: 'inject',
    near: [part.name, ...(part.options.connectedTo ?? [])],
    draw(random) {
      const args = drawArguments(random, layout.fields, rule.args);
      if (isOutage) args.until = formatDuration(wholeMs(drawScale(random, ...OUTAGE)));
      if (rule.every && rule.lasts === undefined && random.chance(REPEATING_SHARE))
        args.every = formatDuration(wholeMs(drawScale(random, ...rule.every)));
      return formatCall({ name, args });
    },
  };
}

function commandChoice(
  protocol: GroundProtocol,
  line: string | ((random: Random) => string),
): Choice {
  return {
    verb: 'send',
    near: [],
    draw(random) {
      if (typeof line !== 'string') return line(random);
      const { name, args } = parseCall(line);
      const drawn = drawArguments(random, findCommand(protocol, name).args.fields);
      return formatCall({ name, args: { ...drawn, ...args } });
    },
  };
}

function groundChoices(protocol: GroundProtocol, plan: CampaignPlan): Choice[][] {
  const asking = protocol.commands
    .filter(({ name, dangerous }) => ASKING.test(name) && !dangerous)
    .filter(({ args }) => Object.keys(args.fields).length === 0)
    .map(({ node, name }) => `${node}.${name}`);
  return [
    asking.map((line) => commandChoice(protocol, line)),
    (plan.commands ?? []).map((line) => commandChoice(protocol, line)),
    Object.keys(plan.activities ?? {}).map((name) => ({
      verb: 'start',
      near: [],
      draw: () => name,
    })),
  ];
}

/** All that can happen to a mission, from which each seed draws its own. */
export class Mix {
  /** What passes, by kind, or the few resets would drown among the many switches. */
  private readonly kinds: readonly (readonly Choice[])[];
  private readonly permanent: readonly Choice[];

  constructor(
    { mission: { campaign: plan = {} }, world, ground }: Simulation,
    only?: readonly string[],
  ) {
    const permanent: Choice[] = [];
    const kinds = new Map<FaultKind, Choice[]>();
    for (const fault of world.faults.catalogue.values()) {
      const rule = ruleOf(plan, fault);
      if (rule.lasts === 'permanent' || rule.lasts === 'either')
        permanent.push(faultChoice(fault, rule, false));
      if (rule.lasts === 'permanent') continue;
      const { kind } = fault;
      const choice = faultChoice(fault, rule, rule.lasts !== undefined);
      kinds.set(kind, [...(kinds.get(kind) ?? []), choice]);
    }
    const passing = [...kinds.values(), ...groundChoices(ground.protocol, plan)];
    const nameOf = (choice: Choice): string => parseCall(choice.draw(new Random(0))).name;
    const isWanted = (choice: Choice): boolean =>
      only?.some((pattern) => matches(pattern, nameOf(choice))) ?? true;
    if (only) checkPatterns(only, [...passing.flat(), ...permanent].map(nameOf));
    this.kinds = passing.map((kind) => kind.filter(isWanted)).filter((kind) => kind.length > 0);
    this.permanent = permanent.filter(isWanted);
  }

  get choices(): Choice[] {
    return [...this.kinds.flat(), ...this.permanent];
  }

  /**
   * Each seed leaves about half of the kinds out. Faults of one kind then meet each other often, and
   * a bug that another kind would mend, as a reset mends much, gets its chance to show.
   */
  draw(seed: number, duration: Microseconds, mostPermanent: number): Step[] {
    const random = new Random(seed, 'campaign');
    const some = this.kinds.filter(() => random.chance(0.5));
    const kinds = some.length > 0 ? some : this.kinds;
    const leaders: (Choice | undefined)[] = Array.from({ length: 1 + random.below(MOST_BURSTS) });
    for (let count = 0; count < mostPermanent && this.permanent.length > 0; count++)
      if (random.chance(0.75)) leaders.push(random.pick(this.permanent));
    const last = duration * STORMY_SHARE;
    return leaders
      .flatMap((leader) => drawBurst(random, kinds, leader, last))
      .filter(({ at }) => at <= last)
      .sort((left, right) => left.at - right.at);
  }
}

/** A few steps close together, so that the later ones land in the recovery from the first. */
function drawBurst(
  random: Random,
  kinds: readonly (readonly Choice[])[],
  leader: Choice | undefined,
  last: Microseconds,
): Step[] {
  const choices = leader ? [leader] : [];
  const length = kinds.length > 0 ? 1 + random.below(MOST_STEPS_IN_BURST) : 0;
  while (choices.length < length) {
    const kind = random.pick(kinds);
    const close = kind.filter(({ near }) => near.some((name) => choices[0]?.near.includes(name)));
    choices.push(random.pick(close.length > 0 && random.chance(0.5) ? close : kind));
  }
  // One burst in five comes early, where the first boot is.
  let at = random.chance(0.2) ? drawScale(random, ms(1), last + 1) : random.between(0, last);
  return choices.map((choice) => {
    const step = { at: wholeMs(at), verb: choice.verb, text: choice.draw(random) };
    at += drawScale(random, ...GAP);
    return step;
  });
}
