import { InputError, lookUp, within } from '../../core/errors.js';
import { recordOf } from '../../core/records.js';
import type { Ground } from '../../ground/ground.js';
import type { Computer } from '../../sim/computer.js';
import { keepCondition } from '../../sim/condition.js';
import { Microcontroller } from '../../sim/cortex-m/microcontroller.js';
import type { LoadSwitch } from '../../sim/devices/power-switch.js';
import type { Battery } from '../../sim/power/battery.js';
import { registerLoads } from '../../sim/power/loads.js';
import { Processor } from '../../sim/processor.js';
import type { World } from '../../sim/world.js';
import type { Invariant } from '../invariants.js';
import { type Setup, type Spacecraft, deployablesOf, type InOrbit } from '../mission.js';
import type { AssembledNode } from './assemble.js';
import type { Contribution, Observed } from './contribution.js';
import type { Outline } from './outline.js';
import { plugPins } from './pin-map.js';
import { Site } from './site.js';
import { openAll } from './wiring.js';
import { BootMistake } from '../../flight/runtime/boot-mistake.js';

function supplyOf(site: Site, computer: string): LoadSwitch | Battery | undefined {
  const { eps } = site.outline;
  if (!eps) return undefined;
  return computer === eps.name ? site.battery : site.channel(computer);
}

function addDevices(
  site: Site,
  { name: node, computers, devices, hasSpare, profile }: AssembledNode,
): Record<string, unknown> {
  const models = new Map<string, unknown>();
  const modelOf = (key = ''): unknown => lookUp('device', key, models);
  for (const { key, name, device, bus, supply = '', address = 0 } of devices) {
    const wiring = {
      address,
      bus: () => modelOf(bus),
      supply: () =>
        devices.some((each) => each.key === supply && each.device.kind === 'switch')
          ? (modelOf(supply) as LoadSwitch)
          : site.channel(supply),
    };
    const nodeSupply = hasSpare ? undefined : supplyOf(site, node);
    const place = {
      world: site.world,
      site,
      name,
      node: computers[0] ?? node,
      nodeSupply,
      wiring,
      modelOf,
      profile,
    };
    models.set(
      key,
      within(`${node}: ${key}`, () => device.simulate(place)),
    );
  }
  return Object.fromEntries(models);
}

function addComputer(
  site: Site,
  node: AssembledNode,
  computer: string,
  models: Record<string, unknown>,
): Computer {
  const { about, watts, watchdogTimeout, devices, chip } = node;
  const common = { name: computer, about, supply: supplyOf(site, computer), watts };
  const image =
    site.setup.firmware?.get(node.name) ?? (node.image && within(node.name, node.image));
  if (chip && image) {
    return new Microcontroller(site.world, {
      ...{ ...common, ...chip, image, skipsWaiting: site.setup.skipsWaiting },
      plug: (life) => plugPins(chip, devices, { models, life, computer }),
    });
  }
  return new Processor(site.world, {
    ...{ ...common, watchdogTimeout },
    boot(board, life) {
      const ports = openAll(devices, ({ key, device }, open) =>
        device.open(models[key], life, { ...open, computer }),
      );
      try {
        node.boot({ ...board, ...ports }, site.setup.policyOf(node.name));
      } catch (error) {
        if (!(error instanceof BootMistake)) throw error;
        // From outside the computer, where it would be taken for a crash.
        site.world.timeline.after(0, () => {
          throw new InputError(
            `the declaration of ${site.outline.declaration.name}: ${node.name}: ${error.message}`,
          );
        });
      }
    },
  });
}

function noteMeasures({ truth }: World, prefix: string, { measures = {} }: Contribution): void {
  for (const [name, parameter] of Object.entries(measures)) {
    const known = lookUp('truth', name, truth);
    truth.set(name, { ...known, measuredBy: [...(known.measuredBy ?? []), prefix + parameter] });
  }
}

function addPowerBudget({ world, outline, battery, channels }: Site): void {
  const counted = outline.channels.filter(({ subsystem }) => subsystem !== outline.eps?.name);
  const subsystems = [...new Set(counted.map(({ subsystem }) => subsystem))].sort();
  const suppliesOf = (subsystem: string): LoadSwitch[] =>
    counted
      .filter((each) => each.subsystem === subsystem)
      .flatMap(({ name }) => channels.get(name) ?? []);
  registerLoads(world, battery, recordOf(subsystems, suppliesOf));
}

/** What the names of a node's parameters begin with on the ground. */
export const prefixOf = ({ nodes }: Outline, node: string): string =>
  nodes.length > 1 ? `${node}.` : '';

function attitudeParametersOf(
  outline: Outline,
  nodes: readonly AssembledNode[],
): InOrbit['attitudeParameters'] {
  for (const { name, contributions } of nodes) {
    const own = contributions.find((each) => each.attitudeParameters)?.attitudeParameters;
    if (!own) continue;
    const [prefix, [w, x, y, z]] = [prefixOf(outline, name), own];
    return [prefix + w, prefix + x, prefix + y, prefix + z];
  }
  return undefined;
}

/** Builds a declared spacecraft in the simulator. */
export function buildSpacecraft(
  outline: Outline,
  nodes: readonly AssembledNode[],
  world: World,
  setup: Setup,
): Spacecraft {
  const { orbit, power } = outline.declaration;
  const site = new Site(world, setup, outline, (wanted) =>
    nodes.filter(({ devices }) => devices.some(({ device }) => device === wanted)),
  );
  const seen = nodes.flatMap((node) => {
    const models = addDevices(site, node);
    for (const name of node.computers)
      site.computers.set(name, addComputer(site, node, name, models));
    for (const each of node.contributions) noteMeasures(world, prefixOf(outline, node.name), each);
    const observed = { world, site, models } as Observed;
    return node.contributions.map((contribution) => ({ contribution, observed }));
  });
  const antennas = site.antennas.map(({ deployable }) => deployable);
  const battery = power && site.battery;
  if (battery) addPowerBudget(site);
  if (orbit) {
    site.flown = keepCondition(world, {
      ...{
        space: site.space,
        battery,
        payload: site.payload,
        isCommissioned: setup.isCommissioned,
      },
      deployables: antennas,
      resistors: site.antennas.flatMap(({ resistors }) => resistors),
    });
  }
  const umbilical = site.links.get('umbilical');
  if (!umbilical) throw new InputError('it has no umbilical');
  const teller = seen.findLast(({ contribution }) => 'mode' in contribution);
  const isLed = (): boolean =>
    outline.hub.computers.some((name) => site.computers.get(name)?.isRunning);
  return {
    links: { ...Object.fromEntries(site.links), umbilical },
    orbit: orbit && {
      space: site.space,
      station: site.homeStation,
      battery,
      attitudeParameters: attitudeParametersOf(outline, nodes),
      deployables: deployablesOf('antenna', antennas),
    },
    mode() {
      if (battery?.isOn === false) return 'off';
      return teller?.contribution.mode?.(teller.observed) ?? (isLed() ? 'nominal' : 'down');
    },
    invariants: (ground: Ground): Invariant[] =>
      seen.flatMap(({ contribution: { invariants = {} }, observed }) =>
        Object.entries(invariants).map(([name, make]) => ({
          ...make({ ...observed, ground }),
          name,
        })),
      ),
  };
}
