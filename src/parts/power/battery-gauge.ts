import { calibrated, i16 } from '../../core/layout/index.js';
import { CELL_RESISTANCE_OHMS, cellChargeAt } from '../../core/lithium-cell.js';
import { steadyBatteryVolts } from '../../flight/power/steady-reading.js';
import type { Facility } from '../../flight/runtime/declared-node.js';
import { contribute } from '../../spacecraft/declaration/contribution.js';
import type { NodePart } from '../../spacecraft/declaration/declaration.js';
import { device } from '../../spacecraft/declaration/device.js';
import { keepsPower } from '../../spacecraft/invariant-checks.js';
import { hundredths } from '../../flight/runtime/entries.js';
import { SELF_TESTS } from '../../flight/runtime/facilities.js';
import { servedBy } from './single-nodes.js';

const CELL_VOLTS = { dead: 2.5, low: 3.5, high: 4.3 };
/** In C. No panel charges faster, and a meter that says so must not make a full battery look empty. */
const MOST_CHARGE_RATE = 1 / 3;
const thousandths = calibrated(i16, { countsPerUnit: 1000 });

/** As of this beat. */
export const BATTERY: Facility<{ readonly volts: number; readonly percent: number }> = {
  name: 'the battery’s gauge',
};

/** Measures the battery once a second, and judges its charge by its voltage at rest. */
export function batteryGauge(): NodePart {
  return {
    name: 'batteryGauge',
    requires: ['power'],
    design(eps, spacecraft) {
      const { series, parallel, cellAmpHours } = spacecraft.power.battery;
      const shed = spacecraft.nodes.filter((node) => node !== eps && node !== spacecraft.hub);
      const fed = shed.flatMap((node) => servedBy(node, spacecraft));
      const gauge = device({
        kind: 'shared',
        simulate: ({ site }) => site.battery,
        open: (battery) => battery.gauge(),
      });
      return contribute({
        devices: { battery: gauge },
        dictionary: {
          parameters: {
            charge: {
              type: hundredths,
              unit: '%',
              limits: { low: 40, high: 100 },
              about: 'The battery’s charge, judged by its voltage',
            },
            batteryVolts: {
              type: thousandths,
              unit: 'V',
              limits: { low: series * CELL_VOLTS.low, high: series * CELL_VOLTS.high },
              about: 'At the battery',
            },
            batteryAmps: { type: thousandths, unit: 'A', about: 'Into the battery' },
          },
          events: {
            batteryMisread: {
              severity: 'high',
              about: 'The battery’s voltage reads as it cannot be',
            },
          },
        },
        boot({ battery }, node) {
          const { batteryVolts, batteryAmps, charge } = node.parameters;
          const measured = { volts: NaN, percent: NaN };
          node.install(BATTERY, measured);
          const believed = steadyBatteryVolts(series);
          let wasKnown = true;
          const percentAt = (volts: number): number => 100 * cellChargeAt(volts / series);
          node.onBeat(() => {
            const [volts, amps] = [battery.readVolts(), battery.readAmps()];
            const cellAmps = Math.min(amps / parallel, MOST_CHARGE_RATE * cellAmpHours);
            const riseVolts = series * cellAmps * CELL_RESISTANCE_OHMS;
            measured.volts = believed.update(volts);
            if (wasKnown && !believed.isKnown) node.raise('batteryMisread');
            wasKnown = believed.isKnown;
            measured.percent = percentAt(measured.volts - riseVolts);
            batteryVolts.set(volts);
            batteryAmps.set(amps);
            charge.set(believed.isKnown ? measured.percent : NaN);
          });
          node.find(SELF_TESTS)?.push(() => batteryVolts.raw > series * CELL_VOLTS.dead);
        },
        invariants: { 'keeps-power': ({ site }) => keepsPower(site.battery) },
        fmea: ['The battery’s voltage reads 0,battery-voltage.stuck at=0,5 s,10 s,'],
        waivers: [
          {
            after: ['battery.leak'],
            breaks: ['keeps-power', 'keeps-its-link', 'stays-detumbled'],
            why: 'No switch stands between the battery and a leak.',
          },
          {
            after: ['battery.resistance', 'battery.worn'],
            breaks: [...fed, 'keeps-power'],
            why: 'There is one battery, and it cannot carry the load.',
          },
          {
            after: ['battery-voltage.*'],
            breaks: [...fed, 'keeps-power', 'keeps-its-link'],
            why: 'One sensor measures the battery. While it reads plausibly low, loads stay shed, and the battery may run flat.',
          },
        ],
        keyParameters: ['charge'],
      });
    },
  };
}
