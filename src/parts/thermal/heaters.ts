import { InputError, unknownName, within } from '../../core/errors.js';
import { bool, u8 } from '../../core/layout/index.js';
import { seconds } from '../../core/time.js';
import { PRIORITY } from '../../flight/kernel/scheduler.js';
import { type Band, isLow } from '../../flight/power/hysteresis.js';
import { Rearmer } from '../../flight/power/rearm.js';
import { MODE } from '../../flight/runtime/facts.js';
import { addHeater, addThermistor } from '../../sim/thermal/devices.js';
import { type Entries } from '../../flight/runtime/running-node.js';
import { contribute } from '../../spacecraft/declaration/contribution.js';
import type { NodePart } from '../../spacecraft/declaration/declaration.js';
import { device } from '../../spacecraft/declaration/device.js';
import type { Outline } from '../../spacecraft/declaration/outline.js';
import { massesOf } from '../../spacecraft/declaration/site.js';
import { enumerationOf, hundredths } from '../../flight/runtime/entries.js';
import { modeLayoutOf } from '../modes/modes.js';
import { CHANNELS, switchedChannels } from '../power/channels.js';
import { checkRange } from '../ranges.js';
import { BAND } from '../../spacecraft/declaration/field-rules.js';
import { fields, NUMBER, tableOf, TEXT } from '../../spacecraft/declaration/rules.js';

/** A heater comes on below `low`, and goes off above `high`. */
export interface HeaterSpec {
  readonly watts: number;
  /** 5 to 8 °C unless given. */
  readonly celsius?: Band;
  /** Other bands, by the spacecraft's mode. */
  readonly celsiusIn?: Readonly<Record<string, Band>>;
  /** What ground displays show as normal: 0 to 45 °C unless given. */
  readonly limits?: Band;
  /** The node that it counts towards in the power budget. */
  readonly subsystem?: string;
}

const HEATER = fields<HeaterSpec>(
  { watts: NUMBER, celsius: BAND, celsiusIn: tableOf(BAND), limits: BAND, subsystem: TEXT },
  ['watts'],
);

type Heaters = readonly (readonly [mass: string, spec: HeaterSpec])[];

const USUAL_CELSIUS = { low: 5, high: 8 };
const permission = enumerationOf(['auto', 'off']);

const common = {
  parameters: {
    isHeaterTripped: { type: bool, about: 'Whether any heater’s channel has tripped' },
    isHeaterOpen: { type: bool, about: 'Whether a heater that is on draws no current' },
  },
  events: {
    heaterTripped: { severity: 'medium', about: 'A heater’s channel has tripped' },
    heaterOpen: { severity: 'medium', about: 'A heater draws no current' },
  },
  functions: { rearmHeaters: { about: 'Close the heaters’ channels again after a trip' } },
} as const;

function entriesOf(all: Heaters, tripsDue: string): typeof common {
  const parameters: Record<string, NonNullable<Entries['parameters']>[string]> = {};
  const events: Record<string, NonNullable<Entries['events']>[string]> = {};
  for (const [mass, { limits = { low: 0, high: 45 } }] of all) {
    parameters[`${mass}Celsius`] = {
      type: hundredths,
      unit: '°C',
      limits,
      about: `The thermistor on the ${mass}`,
    };
    parameters[`${mass}Heater`] = {
      type: permission,
      writable: true,
      about: 'Whether its thermostat may run',
    };
    events[`${mass}SensorFailed`] = {
      severity: 'medium',
      about: `The thermistor on the ${mass} is implausible`,
    };
  }
  parameters[tripsDue] = { type: u8, about: 'Tripped heaters that have not been given up' };
  return {
    ...common,
    parameters: { ...parameters, ...common.parameters },
    events: { ...events, ...common.events },
  };
}

function check(all: Heaters, spacecraft: Outline): void {
  const masses = ['structure', ...Object.keys(massesOf(spacecraft.declaration))];
  const modes = [...(modeLayoutOf(spacecraft)?.labels.keys() ?? [])];
  for (const [mass, { watts, celsius = USUAL_CELSIUS, celsiusIn = {} }] of all) {
    if (!masses.includes(mass)) throw unknownName('thermal mass', mass, masses);
    checkRange(`the watts of ${mass}`, watts, 0.01, 50);
    const unknown = Object.keys(celsiusIn).find((mode) => !modes.includes(mode));
    if (unknown !== undefined) throw unknownName('mode', unknown, modes);
    if (![celsius, ...Object.values(celsiusIn)].every(({ low, high }) => low < high))
      throw new InputError(`${mass}: low must be under high`);
  }
}

/** A heater, a thermistor and a thermostat for each of these thermal masses. None is ever shed. */
export function heaters(specs: Readonly<Record<string, HeaterSpec>>): NodePart {
  within('heaters()', () => tableOf(HEATER)(specs));
  const all = Object.entries(specs);
  const thermistors = device({
    kind: 'shared',
    simulate: ({ world, site, node }) =>
      all.map(([name, { watts }]) => {
        const [mass, supply] = [site.mass(name), site.channel(`${name}-heater`)];
        addHeater(world, { name: `${name}-heater`, about: 'A foil heater', supply, mass, watts });
        return addThermistor(world, {
          name: `${name}-thermistor`,
          about: 'A thermistor',
          node,
          mass,
        });
      }),
    open: (inputs) => inputs,
  });
  return {
    name: 'heaters',
    needs: [switchedChannels()],
    channels: all.map(([mass, { subsystem }]) => ({
      name: `${mass}-heater`,
      use: 'manual',
      subsystem,
    })),
    design({ name: eps }, spacecraft) {
      check(all, spacecraft);
      // An ADCS has a count of that name.
      const tripsDue =
        spacecraft.nodeWith('attitude')?.name === eps ? 'heaterTripsDue' : 'tripsDue';
      return contribute({
        devices: { thermistors },
        dictionary: entriesOf(all, tripsDue),
        boot(board, node) {
          const bank = node.use(CHANNELS);
          const loops = all.map(([mass, spec], index) => ({
            ...{ spec, channel: bank.get(`${mass}-heater`), port: bank.portOf(`${mass}-heater`) },
            ...{ thermistor: board.thermistors[index], shown: node.slot(`${mass}Celsius`) },
            permitted: node.slot<string>(`${mass}Heater`),
          }));
          const rearmer = new Rearmer(() =>
            loops.filter(({ port }) => port.isTripped()).map(({ channel }) => channel),
          );
          const { isHeaterTripped, isHeaterOpen } = node.parameters;
          node.slot(tripsDue).source = () => rearmer.due.length;
          // Ahead of the monitors, or they would judge readings that are a whole period old.
          node.every(
            { name: 'heaters', period: seconds(5), priority: PRIORITY.monitoring + 1 },
            () => {
              const mode = node.status.latest(MODE) ?? '';
              for (const { spec, channel, thermistor, shown, permitted } of loops) {
                const celsius = thermistor?.read() ?? NaN;
                const band = spec.celsiusIn?.[mode] ?? spec.celsius ?? USUAL_CELSIUS;
                shown.set(celsius);
                channel.set(permitted.get() === 'auto' && isLow(celsius, band, channel.isOn));
              }
              isHeaterTripped.set(loops.some(({ port }) => port.isTripped()));
              isHeaterOpen.set(
                loops.some(({ channel, port }) => channel.isOn && port.readWatts() === 0),
              );
            },
          );
          node.provide({ rearmHeaters: () => rearmer.rearm() });
        },
        monitors: [
          ...all.map(
            ([mass]) => `${mass}Celsius,,5 s,2,-60..90,${mass}SensorFailed,set ${mass}Heater=off`,
          ),
          `${tripsDue},,5 s,1,= 0,heaterTripped,rearmHeaters`,
          'isHeaterOpen,,5 s,2,false,heaterOpen,',
        ],
        fmea: all.map(
          ([mass]) =>
            `The thermistor on the ${mass} breaks,${mass}-thermistor.open,15 s,20 s,${eps}.${mass}Heater = off`,
        ),
        measures: Object.fromEntries(all.map(([mass]) => [`${mass}.celsius`, `${mass}Celsius`])),
      });
    },
  };
}
