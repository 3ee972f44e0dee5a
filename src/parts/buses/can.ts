import { enumeration, u8 } from '../../core/layout/index.js';
import { slcanBus } from '../../flight/drivers/slcan.js';
import { CanLines } from '../../sim/buses/can.js';
import { contribute } from '../../spacecraft/declaration/contribution.js';
import type { NodePart } from '../../spacecraft/declaration/declaration.js';
import { device } from '../../spacecraft/declaration/device.js';
import { checkRange } from '../ranges.js';
import { checkOptions, FLAG, NUMBER } from '../../spacecraft/declaration/rules.js';

/** An SLCAN adapter is on USB, and takes any. */
const ADAPTER_BAUD = 2_000_000;
const REDUNDANT = { 'can-a': 'The main CAN bus', 'can-b': 'The spare CAN bus' };

const entries = {
  parameters: {
    canBus: { id: 203, type: enumeration(u8, { a: 0, b: 1 }), about: 'The bus in use' },
  },
  events: {
    busChanged: { id: 102, severity: 'medium', about: 'The node has left the main CAN bus' },
  },
} as const;

/**
 * Joins all nodes, for packets and for the status that each tells once a second. A chip's pins are wired
 * to `can.tx` and `can.rx`, or with two buses to `can.txA`, `can.rxA`, `can.txB` and `can.rxB`.
 */
export function can(
  options: { readonly isRedundant?: boolean; readonly bitsPerSecond?: number } = {},
): NodePart {
  checkOptions('can', options, { isRedundant: FLAG, bitsPerSecond: NUMBER });
  const { isRedundant = false, bitsPerSecond = 1e6 } = options;
  checkRange('bitsPerSecond', bitsPerSecond, 125_000, 1e6);
  const buses = Object.entries(isRedundant ? REDUNDANT : { can: 'The CAN bus' });
  const suffixes = isRedundant ? ['A', 'B'] : [''];
  return {
    name: 'can',
    isPerNode: true,
    design(node, spacecraft) {
      const nodes = spacecraft.nodes.flatMap(({ computers }) => computers);
      const lines = device({
        kind: 'shared',
        simulate: ({ world, site }) =>
          buses.map(([name, about]) =>
            site.shared(name, () => new CanLines(world, { name, about, nodes, bitsPerSecond })),
          ),
        open: (models, life, { computer }) => models.map((each) => each.port(life, computer)),
        leads: {
          signals: suffixes.flatMap((suffix) => [`tx${suffix}`, `rx${suffix}`]),
          plug: (models, life, { computer }) =>
            Object.fromEntries(
              models.flatMap((each, index) =>
                Object.entries(each.leads(life, computer)).map(([signal, lead]) => [
                  signal + (suffixes[index] ?? ''),
                  lead,
                ]),
              ),
            ),
        },
        take(source) {
          const adapters = buses.map(([name]) => source.serial(name, ADAPTER_BAUD));
          return () => adapters.map((uart) => slcanBus(uart, { bitRate: bitsPerSecond }));
        },
      });
      const isHub = node === spacecraft.hub;
      if (!isRedundant) {
        const served = spacecraft.nodes.flatMap(({ parts }) =>
          parts.flatMap(({ serves = [] }) => serves),
        );
        const waiver = {
          after: ['can.*'],
          breaks: [
            'takes-commands',
            'has-a-master',
            ...served,
            ...spacecraft.nodes.map(({ name }) => `keeps-its-${name}`),
          ],
          why: 'There is one CAN bus.',
        };
        return { devices: { can: lines }, waivers: isHub ? [waiver] : [] };
      }
      const onSpare = spacecraft.nodes
        .map(({ name }) => `${name}.canBus = b`)
        .slice(0, 2)
        .join(' and ');
      return contribute({
        devices: { can: lines },
        dictionary: entries,
        boot(_, { parameters, can }) {
          parameters.canBus.source = () => can?.activeBus ?? 0;
        },
        monitors: isHub ? ['canBus,,5 s,1,a,busChanged,'] : [],
        fmea:
          isHub && spacecraft.nodes.length > 1
            ? [`The main CAN bus breaks,can-a.open,10 s,15 s,${onSpare}`]
            : [],
      });
    },
  };
}
