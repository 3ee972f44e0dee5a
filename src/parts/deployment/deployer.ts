import { lookUp } from '../../core/errors.js';
import { bool, u8, u16 } from '../../core/layout/index.js';
import { Deployment, deploymentState } from '../../flight/power/deployment.js';
import { IS_DEPLOYED } from '../../flight/runtime/facts.js';
import { SILENCE } from '../../sim/condition.js';
import { Deployable } from '../../sim/devices/burn-wire.js';
import { LoadSwitch } from '../../sim/devices/power-switch.js';
import { type Flight, staysOff, type Waiver } from '../../spacecraft/campaign-plan.js';
import { contribute, type Observed } from '../../spacecraft/declaration/contribution.js';
import type { NodePart } from '../../spacecraft/declaration/declaration.js';
import { device } from '../../spacecraft/declaration/device.js';
import type { Outline } from '../../spacecraft/declaration/outline.js';
import type { Place, Site } from '../../spacecraft/declaration/site.js';
import { burnsOneAtATime, watchSilence } from '../../spacecraft/invariant-checks.js';
import type { Invariant } from '../../spacecraft/invariants.js';
import { CHANNELS, switchedChannels } from '../power/channels.js';
import { AMPLE_CHARGE, LONGEST_WAIT, watchCharge } from '../power/single-nodes.js';
import { checkCount } from '../ranges.js';
import { checkOptions, NUMBER } from '../../spacecraft/declaration/rules.js';

const dictionary = {
  parameters: {
    waited: { type: u16, unit: 's', about: 'How much of the silence after ejection has passed' },
    antennasOut: { type: u8, about: 'How many antennas read as deployed' },
    isDeployed: { type: bool, about: 'Whether every antenna has had its burn' },
  },
  events: {
    antennaStuck: { severity: 'high', about: 'An antenna reads as stowed after its burn' },
    antennaBurnt: {
      severity: 'info',
      about: 'A deployment is over',
      data: { antenna: u8, isOut: bool },
    },
  },
  functions: {
    burnAgain: { about: 'Try again to deploy each antenna that reads as stowed', dangerous: true },
  },
} as const;

function addAntenna({ world, site, node }: Place, name: string): Site['antennas'][number] {
  const resistors = ['primary', 'backup'].map((which) => {
    const names = { name: `${name}-${which}-switch`, about: `Its ${which} burn resistor` };
    return new LoadSwitch(world, { ...names, node, upstream: site.channel('deployer') });
  });
  const about = 'An antenna, held by a thread';
  const deployable = new Deployable(world, {
    name,
    about,
    resistors,
    isDeployed: site.setup.isCommissioned,
  });
  site.antennas.push({ deployable, resistors });
  return { deployable, resistors };
}

const radioChannelsOf = ({ channels }: Outline): string[] =>
  channels.filter(({ use }) => use === 'essential').map(({ name }) => name);

const resistorsOf = ({ antennas }: Site): LoadSwitch[] =>
  antennas.flatMap(({ resistors }) => resistors);

function quietAfterEjection({ site }: Observed): Omit<Invariant, 'name'> {
  const supplies = [
    ...resistorsOf(site),
    ...radioChannelsOf(site.outline).map((name) => site.channel(name)),
  ];
  const findPowered = watchSilence(supplies, site.flown);
  let sent: string | undefined;
  for (const { radiated, part } of site.radios) {
    radiated.subscribe(() => {
      if (site.flown() < SILENCE) sent ??= `${part.name} has sent`;
    });
  }
  return {
    about: 'For 30 minutes nothing burns and the radios are off',
    recoveryTime: 0,
    check: () => findPowered() ?? sent,
  };
}

function opensAnAntenna(flight: Flight, names: readonly string[]): Omit<Invariant, 'name'> {
  const antennas = names.map((name) => lookUp('truth', `${name}.deployed`, flight.world.truth));
  const isAmple = watchCharge(flight);
  return {
    about: `While the battery is over ${AMPLE_CHARGE} %, an antenna is out`,
    recoveryTime: LONGEST_WAIT,
    check: () =>
      antennas.some((each) => each.read() === true) || !isAmple()
        ? undefined
        : 'every antenna is stowed',
  };
}

function waiversFor(spacecraft: Outline): Waiver[] {
  return [
    {
      after: radioChannelsOf(spacecraft).map((name) => `${name}-channel.stuck-on`),
      breaks: ['quiet-after-ejection'],
      why: 'One switch stands between the battery and the radio’s node.',
    },
    {
      after: ['antenna*-switch.stuck-on'],
      breaks: ['burns-one-at-a-time'],
      why: 'A resistor whose switch is stuck burns whenever the deployer has power, which is never early.',
    },
    {
      after: staysOff('deployer-channel'),
      breaks: ['opens-an-antenna', 'keeps-its-link'],
      why: 'All resistors hang on one channel.',
    },
  ];
}

/**
 * LEOP: keeps every load but the hub off for 30 minutes after ejection, and then burns each antenna
 * free, on its backup resistor if need be. Two antennas unless given.
 */
export function deployer(options: { readonly antennas?: number } = {}): NodePart {
  checkOptions('deployer', options, { antennas: NUMBER });
  const { antennas: count = 2 } = options;
  const names = Array.from(
    { length: checkCount('antennas', count, 2, 8) },
    (_, index) => `antenna${index + 1}`,
  );
  const antennas = device({
    kind: 'shared',
    simulate: (place) => names.map((name) => addAntenna(place, name)),
    open: (all, life) =>
      all.map(({ deployable, resistors }) => ({
        isOut: deployable.sensor,
        resistors: resistors.map((each) => each.port(life)),
      })),
  });
  return {
    name: 'deployer',
    needs: [switchedChannels()],
    channels: [{ name: 'deployer', use: 'manual' }],
    shares: [IS_DEPLOYED],
    serves: ['opens-an-antenna'],
    design: ({ name: eps }, spacecraft) =>
      contribute({
        devices: { antennas },
        dictionary,
        state: { layout: deploymentState, initial: { waitedSeconds: 0, burnt: 0 } },
        boot(board, node) {
          const { state, parameters } = node;
          const bank = node.use(CHANNELS);
          const deployment = new Deployment(node, {
            antennas: board.antennas,
            supply: bank.get('deployer'),
            state,
          });
          deployment.burnt.subscribe((news) => node.raise('antennaBurnt', news));
          bank.hold(() => !deployment.isDone);
          node.status.share(IS_DEPLOYED, () => deployment.isDone);
          parameters.waited.source = () => state.value.waitedSeconds;
          parameters.antennasOut.source = () => deployment.antennasOut;
          parameters.isDeployed.source = () => Number(deployment.isDone);
          node.provide({ burnAgain: () => deployment.burnAgain() });
        },
        monitors: [`antennasOut,isDeployed = true,5 s,2,= ${count},antennaStuck,burnAgain`],
        fmea: [
          `An antenna’s switch reads stowed,antenna1.reads-stowed,15 s,90 s,${eps}.antennasOut = ${count - 1}`,
        ],
        invariants: {
          'quiet-after-ejection': quietAfterEjection,
          'burns-one-at-a-time': ({ site }) => burnsOneAtATime(resistorsOf(site)),
        },
        judged: { 'opens-an-antenna': (flight) => opensAnAntenna(flight, names) },
        waivers: waiversFor(spacecraft),
        campaign: {
          faults: {
            'antenna*': { isOfEjection: true },
            'deployer-channel.*': { isOfEjection: true },
          },
          commands: [`${eps}.burnAgain`],
        },
      }),
  };
}
