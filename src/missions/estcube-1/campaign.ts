import { hours, lookUp, minutes, type Random, seconds, type Sequence } from '../../core/index.js';
import {
  Exchange,
  FileDownloads,
  GroundTask,
  updateFirmware,
  type UpdateOptions,
  uploadFile,
} from '../../ground/index.js';
import { packImage } from '../../protocol/index.js';
import type { World } from '../../sim/index.js';
import {
  type CampaignPlan,
  type Flight,
  type Invariant,
  staysOff,
  type Waiver,
} from '../../spacecraft/index.js';
import { HOUSEKEEPING_LOG } from './cdhs/flight/files.js';
import { firmwareContract } from './cdhs/flight/firmware.js';
import { INSTRUMENT_CAMPAIGN } from './instruments/campaign.js';

/** Three periods of the log. */
const LONGEST_GAP = minutes(3);
const SAMPLE_PERIOD = seconds(7);
/** A deaf receiver is restarted after 20 minutes of silence. */
const LONGEST_DEAFNESS = minutes(25);

/**
 * A lapse counts once it has lasted for three minutes of power on end. So a planned restart is none,
 * nor are the first minutes after a flat battery.
 */
function lasting(world: World, invariant: Invariant): Invariant {
  const { isPowered } = lookUp('part', 'eps', world.parts).options;
  let heldAt = world.now;
  world.timeline.every(SAMPLE_PERIOD, () => {
    if (isPowered?.() === false || invariant.check() === undefined) heldAt = world.now;
  });
  return {
    ...invariant,
    check: () => (world.now - heldAt > LONGEST_GAP ? invariant.check() : undefined),
  };
}

function keepsItsRadio({ world }: Flight): Invariant {
  const isIn = (fault: string): boolean => !!lookUp('fault', fault, world.faults.catalogue).active;
  const isOff = (part: string): boolean =>
    lookUp('part', part, world.parts).options.isPowered?.() === false;
  // A satellite with a flat battery cannot count its 20 minutes.
  let flatAt = -Infinity;
  world.timeline.every(SAMPLE_PERIOD, () => {
    if (isOff('eps')) flatAt = world.now;
  });
  const isDeaf = (): boolean => isIn('uhf.deaf') && world.now - flatAt > LONGEST_DEAFNESS;
  return {
    name: 'keeps-its-radio',
    about: 'While there is power, the transceiver is on and listens',
    recoveryTime: LONGEST_DEAFNESS,
    check: () =>
      isOff('uhf') || isIn('com.hang') || isIn('uhf.hang') || isDeaf()
        ? 'it is off, hangs or is deaf'
        : undefined,
  };
}

/** In the fallback it owes nothing but an answer, until an operator has had a look. */
function keepsItsLog({ world, ground }: Flight): Invariant {
  let writtenAt = world.now;
  lookUp('memory', 'flash0', world.memories).changed.subscribe(() => (writtenAt = world.now));
  return {
    name: 'keeps-its-log',
    about: 'While there is power, and outside the fallback, housekeeping reaches the flash',
    recoveryTime: minutes(5),
    check: () =>
      world.now - writtenAt > SAMPLE_PERIOD && ground.value('cdhs.mode') !== 'fallback'
        ? 'nothing has been written for 3 minutes'
        : undefined,
  };
}

const transfer =
  (work: (exchange: Exchange, options: UpdateOptions) => Sequence<unknown>) =>
  ({ world, ground }: Flight): void => {
    const pace = { now: () => world.now, bytesPerSecond: 1000, patience: minutes(2) };
    const options = { ...pace, goal: 'confirmed', soakTime: seconds(30) } as const;
    new GroundTask(world.timeline, work(new Exchange(ground, seconds(5)), options));
  };

const SOURCE = `export const answer = (text) => text; // ${'.'.repeat(4000)}`;
const image = (): Uint8Array =>
  packImage({ ...firmwareContract, version: '2.0.0', source: SOURCE });

const QUERIES = ['ping', 'getAttitude', 'eps.getHousekeeping', 'com.getStatus', 'camera.ping'];
const loop = (random: Random): string =>
  `iloop period=${random.pick([5, 20])}s commands=["${random.pick(['ilog', 'ilog2 0 3 1', 'itime'])} {${random.pick(QUERIES)}}"]`;

const WAIVERS: readonly Waiver[] = [
  {
    after: ['eps.dead'],
    breaks: ['takes-commands', 'keeps-its-link', 'has-a-master'],
    why: 'The EPS has no redundant unit, and its channels open when it stops.',
  },
  {
    after: [
      'com.dead',
      ...staysOff('com-channel'),
      'uhf-switch.stuck-*',
      'uhf.dead',
      'uhf.mute',
      'uhf.weak',
    ],
    breaks: ['takes-commands', 'keeps-its-link', 'keeps-its-radio'],
    why: 'There is one COM and one transceiver, with one switch each.',
  },
  {
    after: ['icp-cdhs-eps.*', 'icp-cdhs-camera.*'],
    breaks: ['keeps-time'],
    why: 'Packets between CDHS and the EPS never go by COM, and the camera has only one link.',
  },
  {
    after: ['flash0.dead', 'fram1.dead', 'spi.*', ...staysOff('devices-switch')],
    breaks: ['keeps-its-log'],
    why: 'The log lies on one flash, its metadata in one FRAM, and both on one bus and one switch.',
  },
  {
    after: ['cdhs-*-channel.stuck-on + cdhs-*-standby-line.cut'],
    breaks: ['one-master'],
    why: 'A processor that can be neither switched off nor told to stand by takes the buses.',
  },
  {
    after: ['battery.leak', 'converter.dead'],
    breaks: ['keeps-power', 'keeps-its-link'],
    why: 'Nothing can be switched off that would make up for it.',
  },
  {
    after: ['battery.resistance', 'battery.worn'],
    breaks: ['keeps-power', 'keeps-its-link', 'takes-commands'],
    why: 'There is one battery, and one that cannot carry the load drops the bus.',
  },
];

export const campaign: CampaignPlan = {
  faults: {
    '*.clock-drift': { args: { ppm: [-1000, 1000] } },
    '*.clock-jump': { args: { by: [-hours(24), hours(24)] } },
    '*.reset': { every: [minutes(2), minutes(30)] },
    ...INSTRUMENT_CAMPAIGN.faults,
  },
  commands: [
    loop,
    'istop timer=0',
    'iafter delay=30s commands=["com.restartRadio","ilog {getHousekeeping}"]',
    'setStartup commands=["iloop 60000 {ilog {eps.getHousekeeping}}"]',
    'set parameterId=isBuffering value=true',
    'set parameterId=packetBeaconPeriod value=60',
    'set parameterId=morseBeaconPeriod value=180',
    'saveConfig',
    'loadConfig',
    'formatVolume',
    'restartDevices',
    'enableDevices on=true',
    'reportErrorLog',
    'rollBackFirmware',
    'eps.switchCdhs',
    'eps.powerCycle',
    'eps.setChannel',
    'com.restartRadio',
    (random) => `${random.pick(['cdhs', 'eps', 'com', 'camera'])}.resetNode`,
    ...INSTRUMENT_CAMPAIGN.commands,
  ],
  activities: {
    'update-firmware': transfer((exchange, options) => updateFirmware(exchange, image(), options)),
    'upload-file': transfer((exchange, options) =>
      uploadFile(exchange, { path: '/flash1/1', content: image() }, options),
    ),
    'download-log': transfer((exchange, options) =>
      new FileDownloads().fetch(exchange, HOUSEKEEPING_LOG, options),
    ),
  },
  probe: {
    commands: ['cdhs.ping', 'com.ping'],
    within: minutes(2),
    needs: 'keeps-power',
    longestRadioOutage: hours(6),
  },
  invariants: (flight) =>
    [keepsItsRadio(flight), keepsItsLog(flight), ...INSTRUMENT_CAMPAIGN.invariants(flight)].map(
      (each) => lasting(flight.world, each),
    ),
  limits: [...WAIVERS, ...INSTRUMENT_CAMPAIGN.limits],
};
