import { InputError, unknownName, within } from '../../core/errors.js';
import {
  bool,
  enumeration,
  type EnumerationLayout,
  record,
  toRaw,
  u8,
} from '../../core/layout/index.js';
import { recordOf } from '../../core/records.js';
import type { Transitions } from '../../flight/modes.js';
import type { Facility } from '../../flight/runtime/declared-node.js';
import {
  CHANNELS_ON,
  IS_DEPLOYED,
  IS_DETUMBLED,
  IS_FINISHED,
  IS_POWER_LOW,
  MODE,
} from '../../flight/runtime/facts.js';
import {
  ModeMachine,
  type ModeState,
  safeCause,
  type Situation,
  usualNextMode,
} from '../../flight/runtime/mode-machine.js';
import type { StatusBus } from '../../flight/runtime/status-bus.js';
import { contribute, type Contribution } from '../../spacecraft/declaration/contribution.js';
import type { NodePart } from '../../spacecraft/declaration/declaration.js';
import { device } from '../../spacecraft/declaration/device.js';
import type { Outline } from '../../spacecraft/declaration/outline.js';
import { enumerationOf } from '../../flight/runtime/entries.js';
import { capitalised } from '../names.js';
import { fram } from '../memories/fram.js';
import { channelReader } from '../power/channels.js';
import { listOf, tableOf, TEXT } from '../../spacecraft/declaration/rules.js';

/** Every table has these modes and these transitions. */
const USUAL_MODES: Transitions<string> = {
  launch: ['commissioning'],
  commissioning: ['nominal', 'safe'],
  nominal: ['safe'],
  safe: ['commissioning', 'nominal'],
};

export const MODE_MACHINE: Facility<ModeMachine> = { name: 'modes' };
/** Chooses the next mode in place of the usual rule, or leaves it to that by giving nothing. */
export const MODE_RULE: Facility<(situation: Situation) => string | undefined> = {
  name: 'a rule for modes',
};

export const modeLayoutOf = (spacecraft: Outline): EnumerationLayout | undefined =>
  spacecraft.tellerOf(MODE)?.fact.layout as EnumerationLayout | undefined;

function checkTable(table: Transitions<string>): void {
  const known = Object.keys(table);
  const odd = known.find((mode) => !/^[a-z][a-zA-Z\d]*$/.test(mode));
  if (odd !== undefined)
    throw new InputError(`write the mode "${odd}" as one word, such as lowPower`);
  const unknown = Object.values(table)
    .flat()
    .find((mode) => !known.includes(mode));
  if (unknown !== undefined) throw unknownName('mode', unknown, known);
  // A mode of the team's own must be able to end, and to give way to a monitor.
  const own = known.filter((mode) => !(mode in USUAL_MODES));
  const least = { ...USUAL_MODES, ...recordOf(own, () => ['nominal', 'safe']) };
  for (const [from, needed] of Object.entries(least)) {
    const missing = needed.find((to) => table[from]?.includes(to) !== true);
    if (missing !== undefined) throw new InputError(`the table must let ${from} go to ${missing}`);
  }
}

/** What the spacecraft does not have stands in nobody's way. */
function situationReader(
  spacecraft: Outline,
): (status: StatusBus, state: ModeState) => Situation | undefined {
  const hasAdcs = spacecraft.tellerOf(IS_DETUMBLED) !== undefined;
  return (status, { mode, cause }) => {
    if (spacecraft.eps && status.fresh(CHANNELS_ON) === undefined) return undefined;
    return {
      mode,
      cause,
      isDeployed: status.latest(IS_DEPLOYED) ?? true,
      isPowerLow: status.latest(IS_POWER_LOW) ?? false,
      isDetumbled: mode === 'commissioning' && (!hasAdcs || status.fresh(IS_DETUMBLED) === true),
      isFinished: !(mode in USUAL_MODES) && status.fresh(IS_FINISHED) === true,
    };
  };
}

/** Safe mode, when the node that steers has been given up. */
function adcsWatch(): NodePart {
  return {
    name: 'adcsWatch',
    design(_, spacecraft): Contribution {
      const name = spacecraft.tellerOf(IS_DETUMBLED)?.node.name ?? '';
      if (!spacecraft.channels.some((channel) => channel.name === name && channel.use !== 'always'))
        return {};
      const [isOn, parameter] = [channelReader(spacecraft, name), `is${capitalised(name)}Off`];
      return {
        dictionary: {
          parameters: {
            [parameter]: { type: bool, about: 'As the EPS says, once the antennas are out' },
          },
          events: {
            [`${name}Off`]: { severity: 'high', about: `The node ${name} has been given up` },
          },
        },
        boot(__, node) {
          const { status } = node;
          const isOff = node.slot<boolean>(parameter);
          node.onBeat(() => {
            if (status.fresh(CHANNELS_ON) === undefined) return;
            isOff.set(
              status.latest(IS_DEPLOYED) !== false &&
                status.latest(IS_POWER_LOW) !== true &&
                isOn(status) === false,
            );
          });
        },
        monitors: [`${parameter},,1 s,5,false,${name}Off,enterSafeMode cause=fault`],
      };
    },
  };
}

/** A way out of each of the team's own modes, for when the payload that it serves has gone. */
function payloadWatch(own: readonly string[]): NodePart {
  return {
    name: 'payloadWatch',
    design(self, spacecraft): Contribution {
      const payload = spacecraft.tellerOf(IS_FINISHED)?.node.name;
      if (payload === undefined) return {};
      const each = <Entry>(
        name: (mode: string) => string,
        entry: (mode: string) => Entry,
      ): Record<string, Entry> => Object.fromEntries(own.map((mode) => [name(mode), entry(mode)]));
      const [idle, end] = [
        (mode: string) => `is${capitalised(mode)}Idle`,
        (mode: string) => `end${capitalised(mode)}`,
      ];
      return {
        dictionary: {
          parameters: each(idle, (mode) => ({
            type: bool,
            about: `Whether ${payload} is silent in ${mode} mode`,
          })),
          events: each(
            (mode) => `${mode}Idle`,
            (mode) => ({
              severity: 'medium' as const,
              about: `The mode ${mode} has no payload to serve`,
            }),
          ),
          functions: each(end, (mode) => ({
            about: `Go back to nominal mode, if it is in ${mode} mode`,
          })),
        },
        boot(_, node) {
          const { status } = node;
          const slots = own.map((mode) => ({ mode, isIdle: node.slot<boolean>(idle(mode)) }));
          node.onBeat(() => {
            for (const { mode, isIdle } of slots)
              isIdle.set(status.latest(MODE) === mode && !status.isAlive(payload));
          });
          node.provide(
            each(
              end,
              (mode) => () =>
                status.latest(MODE) === mode ? node.use(MODE_MACHINE).change('nominal') : undefined,
            ),
          );
        },
        monitors: own.map((mode) => `${idle(mode)},,5 s,12,false,${mode}Idle,${end(mode)}`),
        campaign: { commands: own.map((mode) => `${self.name}.setMode mode=${mode}`) },
      };
    },
  };
}

/** The simulator's view of the mode that the node last told, as a debugger would have it. */
const modeProbe = device({
  kind: 'setting',
  simulate: () => ({ mode: 'launch' }),
  open: (seen, life) => (mode: string) => {
    if (!life.isOver) seen.mode = mode;
  },
  take: () => () => () => undefined,
});

/**
 * The spacecraft's mode. It goes from `launch` through `commissioning` to `nominal` unaided, and monitors
 * send it to `safe`. A table may add modes of its own, which end when a node shares `IS_FINISHED`.
 */
export function modes(table: Transitions<string> = USUAL_MODES): NodePart {
  within('modes()', () => tableOf(listOf(TEXT))(table));
  const mode = enumerationOf(Object.keys(table));
  return {
    name: 'modes',
    needs: [
      fram(),
      adcsWatch(),
      payloadWatch(Object.keys(table).filter((name) => !(name in USUAL_MODES))),
    ],
    shares: [{ ...MODE, layout: mode }],
    design({ name }, spacecraft) {
      checkTable(table);
      const situationOf = situationReader(spacecraft);
      return contribute({
        devices: { modeProbe },
        dictionary: {
          parameters: {
            mode: { type: mode, about: 'The satellite’s mode' },
            safeCause: {
              type: safeCause,
              about: 'Why it is in safe mode. Only low power lets it leave by itself',
            },
            isPowerLow: { type: bool, about: 'As the EPS says' },
          },
          events: {
            powerLow: { severity: 'high', about: 'The battery is low' },
            modeChanged: {
              severity: 'info',
              about: 'The mode has changed',
              data: { from: mode, to: mode },
            },
          },
          functions: {
            setMode: { about: 'Change the mode, if the table allows it', args: { mode } },
            enterSafeMode: {
              about: 'Go to safe mode',
              args: { cause: enumeration(u8, { power: 1, fault: 2, ground: 3 }) },
            },
          },
        },
        state: {
          layout: record({ mode, cause: safeCause }),
          initial: { mode: 'launch', cause: 'none' },
        },
        boot(board, node) {
          const { state, status, parameters } = node;
          const machine = node.install(
            MODE_MACHINE,
            new ModeMachine(table, state, () => situationOf(status, state.value)),
          );
          machine.changed.subscribe((change) => node.raise('modeChanged', change));
          status.share(MODE, () => state.value.mode);
          parameters.mode.source = () => toRaw(mode, state.value.mode);
          parameters.safeCause.source = () => toRaw(safeCause, state.value.cause);
          node.onBeat(() => {
            board.modeProbe(state.value.mode);
            const situation = situationOf(status, state.value);
            if (!situation) return undefined;
            parameters.isPowerLow.set(situation.isPowerLow);
            const next = node.find(MODE_RULE)?.(situation) ?? usualNextMode(situation);
            return next === situation.mode ? undefined : machine.change(next);
          });
          node.provide({
            setMode: (args) => machine.change(args.mode),
            enterSafeMode: ({ cause }) => machine.change('safe', cause),
          });
        },
        monitors: ['isPowerLow,,1 s,2,false,powerLow,enterSafeMode cause=power'],
        fmea: spacecraft.tellerOf(IS_POWER_LOW)
          ? [`The battery drops to a third,battery.drained to=0.33,10 s,15 s,${name}.mode = safe`]
          : [],
        campaign: { commands: [`${name}.setMode`] },
        keyParameters: ['mode'],
        mode: ({ models }) => models.modeProbe.mode,
      });
    },
  };
}
