import { minutes, ms, seconds } from '../../core/time.js';
import type { Facility } from '../../flight/runtime/declared-node.js';
import { GPS_TIME_MS, KEPT_TIME_MS, MASTER_TIME_MS } from '../../flight/runtime/facts.js';
import { NodeTime } from '../../flight/time/node-time.js';
import { SteadyClock } from '../../flight/time/steady-clock.js';
import { SILENCE } from '../../sim/condition.js';
import type { Waiver } from '../../spacecraft/campaign-plan.js';
import { contribute, type Observed } from '../../spacecraft/declaration/contribution.js';
import type { NodePart } from '../../spacecraft/declaration/declaration.js';
import type { NodeOutline, Outline } from '../../spacecraft/declaration/outline.js';
import { findWrongClock } from '../../spacecraft/invariant-checks.js';
import type { Invariant } from '../../spacecraft/invariants.js';
import { enumerationOf } from '../../flight/runtime/entries.js';
import { checkOptions, type NoOptions } from '../../spacecraft/declaration/rules.js';

/** When all boot together, the master is the first to go by its own clock. */
const PATIENCE = { master: ms(1500), others: ms(3500) };
const CLOCK_TOLERANCE = ms(500);
/** A computer that has just been powered needs a moment to hear the time. */
const SETTLING = seconds(3);
const RESETS = ['reset*', 'hang', 'power-cut', 'hard-fault', 'stack-overflow', 'out-of-memory'];

export const TIME: Facility<NodeTime> = { name: 'a steady clock' };

/** A clock that undoes any jump which it was not told to make, and follows the time master if there is one. */
export function steadyClock(options?: NoOptions): NodePart {
  checkOptions('steadyClock', options, {});
  return {
    name: 'steadyClock',
    isPerNode: true,
    design(self, spacecraft) {
      const isMaster = spacecraft.tellerOf(MASTER_TIME_MS)?.node === self;
      const hasGps = spacecraft.tellerOf(GPS_TIME_MS)?.node === self;
      return {
        prepare: (board) => ({
          ...board,
          realTimeClock: new SteadyClock(board.realTimeClock, board.clock),
        }),
        boot(board, node) {
          const { status } = node;
          const clock = board.realTimeClock;
          if (!(clock instanceof SteadyClock))
            throw new Error('A part has replaced the steady clock');
          const time = node.install(
            TIME,
            new NodeTime(clock, () => node.now(), PATIENCE[isMaster ? 'master' : 'others']),
          );
          status.onTold(MASTER_TIME_MS, () =>
            time.follow((hasGps && status.latest(GPS_TIME_MS)) || status.latest(MASTER_TIME_MS)),
          );
        },
      };
    },
  };
}

/** The EPS always has power, so its clock has been watched while the others were off. */
function timeKeeper(): NodePart {
  return {
    name: 'timeKeeper',
    needs: [steadyClock()],
    shares: [KEPT_TIME_MS],
    design: () => ({
      boot(_, node) {
        const time = node.use(TIME);
        node.status.share(KEPT_TIME_MS, () => time.timeMs);
      },
    }),
  };
}

function keepsTime({ world, site }: Observed): Omit<Invariant, 'name'> {
  const computers = [...site.computers.values()];
  return {
    about: 'Every running node’s clock is within 500 ms of UTC',
    recoveryTime: minutes(2),
    check() {
      for (const computer of computers) {
        if (computer.uptime <= SETTLING) continue;
        const problem = findWrongClock(world, computer, world.start + world.now, CLOCK_TOLERANCE);
        if (problem !== undefined) return problem;
      }
      return undefined;
    },
  };
}

function waiversFor({ computers }: NodeOutline, spacecraft: Outline): Waiver[] {
  const { eps } = spacecraft;
  const hasGps = spacecraft.tellerOf(GPS_TIME_MS) !== undefined;
  const jumpsOf = (names: readonly string[]): string[] =>
    names.flatMap((name) => [`${name}.clock-jump`, `${name}.clock-upset`]);
  const breaks = ['keeps-time'];
  const drift = {
    after: [
      ...computers.map((name) => `${name}.clock-drift`),
      ...(hasGps
        ? ['gps.wrong-time']
        : (eps?.computers.map((name) => `${name}.clock-drift`) ?? [])),
    ],
    breaks,
    isPermanent: !hasGps,
    why: hasGps
      ? 'Two clocks that part slowly, or by under 5 s, cannot tell which of them is wrong.'
      : 'With no GPS, only the ground can tell that the master’s clock drifts, or the one that it wakes to.',
  };
  const atFirstBoot = {
    after: jumpsOf(computers.slice(0, 1)),
    before: seconds(4),
    why: 'When all nodes wake together they take the master’s time, and without GPS nothing tells that it is wrong.',
  };
  const withoutEps = eps && [
    {
      after: jumpsOf([...new Set([...computers, eps.name])]).map(
        (jump) => `${eps.name}.power-cut + ${jump}`,
      ),
      ...(hasGps && { before: SILENCE }),
      why: 'Until GPS is on, the clocks of EPS and master have no witness but each other.',
    },
    {
      after: jumpsOf(computers).map((jump) => `battery.drained + ${jump}`),
      why: 'After a flat battery, too, all take the master’s time, and any GPS is shed until the battery has charged.',
    },
  ];
  const isAlone = !hasGps && (!eps || computers.includes(eps.name));
  const withReset = {
    after: (isAlone ? computers : []).flatMap((name) =>
      jumpsOf([name]).flatMap((jump) => RESETS.map((reset) => `${jump} + ${name}.${reset}`)),
    ),
    why: 'With no GPS and no other node as EPS, nothing witnesses a jump of the clock just before a reset.',
  };
  return [
    drift,
    ...[atFirstBoot, ...(withoutEps ?? []), withReset].map((each) => ({
      ...each,
      breaks,
      isPermanent: true,
    })),
  ];
}

/** All other nodes follow this one's clock, which GPS corrects if there is one, or else the ground. */
export function timeMaster(options?: NoOptions): NodePart {
  checkOptions('timeMaster', options, {});
  return {
    name: 'timeMaster',
    needs: [steadyClock()],
    needsOnEps: [timeKeeper()],
    shares: [MASTER_TIME_MS],
    serves: ['keeps-time'],
    design: (self, spacecraft) =>
      contribute({
        dictionary: {
          parameters: {
            timeSource: {
              type: enumerationOf(['gps', 'ground']),
              writable: true,
              about: 'Whether GPS corrects the clock, or only commands do',
            },
          },
        },
        boot(_, node) {
          const { status } = node;
          const time = node.use(TIME);
          const followGps = (): void => {
            if (node.parameters.timeSource.raw === 0) time.follow(status.latest(GPS_TIME_MS));
          };
          status.share(MASTER_TIME_MS, () => time.timeMs);
          status.onTold(GPS_TIME_MS, followGps);
          if (spacecraft.tellerOf(GPS_TIME_MS)?.node === self) node.onBeat(followGps);
          status.onTold(KEPT_TIME_MS, () => {
            if (!time.isSure) time.follow(status.latest(KEPT_TIME_MS));
          });
        },
        fmea: [`The master’s clock jumps,${self.computers[0] ?? ''}.clock-jump by=1h,,10 s,`],
        invariants: { 'keeps-time': keepsTime },
        waivers: waiversFor(self, spacecraft),
      }),
  };
}
