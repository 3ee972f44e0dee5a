import { InputError, unknownName, within, lookUp, matchName } from '../../core/errors.js';
import { minutes } from '../../core/time.js';
import { type MissionLinks, signedRadio } from '../../ground/links.js';
import { PusProtocol } from '../../ground/pus/pus-protocol.js';
import type { PusProfile } from '../../protocol/pus/profile.js';
import type { FlyableNode } from '../flyable.js';
import type { Mission } from '../mission.js';
import { type AssembledNode, assembleNodes } from './assemble.js';
import { buildSpacecraft, prefixOf } from './build.js';
import type { SpacecraftDeclaration } from './declaration.js';
import type { OpenPorts } from './device.js';
import { campaignOf, FMEA_HEADER, MONITOR_HEADER, partFmeaOf, partMonitorsOf } from './judging.js';
import { Outline } from './outline.js';
import { massesOf } from './site.js';
import { umbilicalSpecOf } from './umbilical.js';
import { openAll } from './wiring.js';
import { SPACECRAFT } from './field-rules.js';

/** Long enough to have found the Sun. A minute of it passes in a second. */
const IN_ORBIT = { isInOrbit: true, warmUp: minutes(3), liveSpeed: 60 };

/** A mission that was declared. Its nodes, with their dictionaries and devices, can be read as data. */
export interface DeclaredMission extends Mission {
  readonly declaration: SpacecraftDeclaration;
  readonly nodes: readonly AssembledNode[];
}

function checkSurroundings(declaration: SpacecraftDeclaration): void {
  const { orbit, body, stations = [], power, masses } = declaration;
  if (orbit && !body) throw new InputError('an orbit needs a "body"');
  if (orbit && stations.length === 0)
    throw new InputError('an orbit needs one of "stations" at least');
  if (!orbit && (power ?? masses))
    throw new InputError(`"${power ? 'power' : 'masses'}" needs an "orbit"`);
  if (body && typeof power?.panels === 'function') power.panels(body);
  const lumps = massesOf(declaration);
  const names = ['structure', ...Object.keys(lumps)];
  for (const [name, { conductsTo }] of Object.entries(lumps)) {
    const unknown = Object.keys(conductsTo).find((other) => !names.includes(other));
    if (unknown !== undefined)
      throw new InputError(`${name}: ${unknownName('thermal mass', unknown, names).message}`);
  }
}

/** A part's name in the simulator is also that of its faults, so it must be the only one. */
function checkPartNames(nodes: readonly AssembledNode[]): void {
  const owners = new Map<string, string>(
    nodes.flatMap(({ computers }) => computers.map((name) => [name, `the node ${name}`] as const)),
  );
  const devices = new Set<unknown>();
  for (const node of nodes) {
    for (const { name, device } of node.devices) {
      const owner = owners.get(name);
      if (device.kind === 'setting' || device.kind === 'shared') continue;
      if (owner !== undefined && !(['uart', 'wire'].includes(device.kind) && devices.has(device)))
        throw new InputError(`${owner} and a device of ${node.name} are both named ${name}`);
      owners.set(name, `a device of ${node.name}`);
      devices.add(device);
    }
  }
}

function checkKeyParameters(names: readonly string[], nodes: readonly AssembledNode[]): void {
  const known = nodes.flatMap(({ name, profile }) =>
    [...profile.dictionary.parameters.keys()].flatMap((each) => [`${name}.${each}`, each]),
  );
  const unknown = names.find((name) => matchName(name, known) === undefined);
  if (unknown !== undefined) throw unknownName('key parameter', unknown, known);
}

function flyableOf(node: AssembledNode): FlyableNode {
  type Taken = ReadonlyMap<string, (ports: OpenPorts) => unknown>;
  return {
    watchdogTimeout: node.watchdogTimeout,
    ports(source): { taken: Taken } {
      const lacking = node.devices
        .filter(({ device }) => !('take' in device))
        .map(({ key }) => key);
      if (lacking.length > 0)
        throw new InputError(
          `${node.name} cannot fly on Linux, which has no port for its ${lacking.join(', ')}`,
        );
      const taken = node.devices.flatMap(({ key, name, device }) => {
        const open = device.take?.(source, name);
        return open ? [[key, open] as const] : [];
      });
      return { taken: new Map(taken) };
    },
    boot(board, policy) {
      const { taken } = board as typeof board & { taken: Taken };
      const ports = openAll(node.devices, ({ key }, open) => taken.get(key)?.(open));
      node.boot({ ...board, ...ports }, policy);
    },
  };
}

function linksOf({ declaration, hub }: Outline, nodes: readonly AssembledNode[]): MissionLinks {
  const [radio] = nodes.flatMap(({ contributions, profile: { tailoring } }) =>
    contributions.flatMap(({ callsigns }) =>
      callsigns ? signedRadio({ callsigns, maxPacketBytes: tailoring.maxPacketBytes }) : [],
    ),
  );
  const { profile } = lookUp('node', hub.name, new Map(nodes.map((node) => [node.name, node])));
  return {
    umbilical: umbilicalSpecOf(profile),
    radio,
    station: declaration.stations?.[0]?.station,
  };
}

function define(declaration: SpacecraftDeclaration): DeclaredMission {
  SPACECRAFT(declaration);
  checkSurroundings(declaration);
  const { name, about = `The satellite ${name}`, orbit, monitors, fmea } = declaration;
  const outline = new Outline(declaration);
  const nodes = assembleNodes(outline);
  checkPartNames(nodes);
  const all = nodes.flatMap(({ contributions }) => contributions);
  const profiles = nodes.map(({ profile }) => profile) as [PusProfile, ...PusProfile[]];
  const links = linksOf(outline, nodes);
  const keyParameters = nodes.flatMap((node) =>
    node.contributions.flatMap(({ keyParameters = [] }) =>
      keyParameters.map((each) => prefixOf(outline, node.name) + each),
    ),
  );
  checkKeyParameters(declaration.keyParameters ?? keyParameters, nodes);
  return {
    ...{ name, about, declaration, nodes, links },
    ...(orbit && IN_ORBIT),
    keyParameters: declaration.keyParameters ?? keyParameters,
    monitorSheets: monitors ?? { standard: MONITOR_HEADER },
    failureSheets: fmea ?? { standard: FMEA_HEADER },
    ...(declaration.areSheetsWhole !== true && {
      partMonitors: partMonitorsOf(nodes),
      partFmea: partFmeaOf(nodes),
    }),
    firmware: all.find(({ firmwareContract }) => firmwareContract)?.firmwareContract,
    chips: Object.fromEntries(nodes.flatMap(({ name, chip }) => (chip ? [[name, chip.chip]] : []))),
    firmwareNodes: nodes.flatMap(({ name, image }) => (image ? name : [])),
    campaign: campaignOf(outline, nodes),
    flyable: Object.fromEntries(
      nodes.filter(({ image }) => !image).map((node) => [node.name, flyableOf(node)]),
    ),
    createProtocol: () => new PusProtocol(profiles, links.radio?.callsigns?.satellite),
    build: (world, setup) => buildSpacecraft(outline, nodes, world, setup),
  };
}

/**
 * Turns a declaration into a mission that every command of `flatsat` takes. A mistake in it is
 * refused here, by name.
 *
 * @example
 * export default defineSpacecraft({
 *   name: 'mine',
 *   body: cubesat('2U'),
 *   orbit: sunSynchronous({ altitudeKm: 550 }),
 *   stations: [station({ name: 'Tartu', latitudeDeg: 58.26, longitudeDeg: 26.46 })],
 *   power: { battery: lithiumIon({ series: 2, parallel: 1 }), panels: bodyPanels() },
 *   buses: { can: can({ isRedundant: true }) },
 *   nodes: {
 *     obc: node({ parts: [modes(), timeMaster(), operations()] }),
 *     eps: node({ parts: [mppt(), loadShedding(), deployer(), supervisor()] }),
 *     comms: node({ parts: [uhfRadio()] }),
 *   },
 * });
 */
export function defineSpacecraft(declaration: SpacecraftDeclaration): DeclaredMission {
  return within(`the declaration of ${declaration.name}`, () => define(declaration));
}
