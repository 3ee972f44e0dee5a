import { lookUp } from '../../core/errors.js';
import { hours, minutes, seconds } from '../../core/time.js';
import { SILENCE } from '../../sim/condition.js';
import { type CampaignPlan, type Flight, staysOff } from '../../spacecraft/campaign-plan.js';
import type { Invariant } from '../../spacecraft/invariants.js';
import { LONGEST_CYCLE, unlessBrief } from '../../spacecraft/invariant-checks.js';

/** The silence after ejection, or the rest that a node is given, and some minutes more. */
const LONGEST_WAIT = minutes(35);
/** Above this no load is shed. */
const AMPLE_CHARGE = 60;

function keepsWorking({ world }: Flight, name: string, parts: readonly string[]): Invariant {
  const charge = lookUp('truth', 'battery.charge', world.truth);
  const watched = parts.map((part) => ({
    part: lookUp('part', part, world.parts),
    hang: lookUp('fault', `${part}.hang`, world.faults.catalogue),
  }));
  return {
    name,
    about: `While the battery is over ${AMPLE_CHARGE} %, ${parts.join(' and ')} must have power and not hang`,
    recoveryTime: LONGEST_WAIT,
    check: unlessBrief(world, LONGEST_CYCLE, () => {
      const down = watched.find(
        ({ part, hang }) => hang.active ?? part.options.isPowered?.() === false,
      );
      return down !== undefined && Number(charge.read()) > AMPLE_CHARGE
        ? `${down.part.name} is off or hangs`
        : undefined;
    }),
  };
}

function opensAnAntenna({ world }: Flight): Invariant {
  const antennas = [1, 2].map((each) => lookUp('truth', `antenna${each}.deployed`, world.truth));
  const charge = lookUp('truth', 'battery.charge', world.truth);
  return {
    name: 'opens-an-antenna',
    about: `While the battery is over ${AMPLE_CHARGE} %, an antenna is out`,
    recoveryTime: LONGEST_WAIT,
    check: () =>
      antennas.some((each) => each.read() === true) || Number(charge.read()) <= AMPLE_CHARGE
        ? undefined
        : 'both antennas are stowed',
  };
}

/** From when the order may have arrived, until one that was sent later has lifted it. */
function isToldToBeSilent({ ground }: Flight): () => boolean {
  let orderId = 0;
  ground.tracker.updates.subscribe(({ id, command, completed, steps }) => {
    const { name } = command.type;
    if (name === 'stopTransmitting' && steps.length === 0) orderId = Math.max(orderId, id);
    else if (name === 'startTransmitting' && completed && id > orderId) orderId = 0;
  });
  return () => orderId > 0;
}

export const campaign: CampaignPlan = {
  duration: minutes(60),
  faults: {
    'body.tumble': { args: { rate: [0, 20] } },
    'thermal.cold-soak': { args: { to: [1, 10] } },
    'antenna*': { isOfEjection: true },
    'deployer-channel.*': { isOfEjection: true },
    'intruder.replay': { args: { after: [0, minutes(10)] } },
  },
  commands: [
    'obc.setMode',
    'obc.setMode mode=science',
    'obc.restartSensor',
    'eps.switchObc',
    'eps.powerCycle',
    'eps.burnAgain',
    'adcs.restartUnit',
    'payload.restartUnit',
    'comms.restartRadios',
    'comms.stopTransmitting',
    'comms.startTransmitting',
    (random) => `${random.pick(['obc', 'eps', 'adcs', 'comms', 'payload'])}.resetNode`,
  ],
  probe: {
    commands: ['obc.ping', 'eps.ping'],
    within: minutes(2),
    needs: 'keeps-power',

    // The command-loss timer takes a day with power, and a flat battery adds its own hours.
    longestRadioOutage: hours(31),
    isSilent: isToldToBeSilent,
  },
  invariants: (flight) => [
    keepsWorking(flight, 'keeps-its-radio', ['comms', 'uhf']),
    keepsWorking(flight, 'keeps-its-adcs', ['adcs']),
    keepsWorking(flight, 'keeps-its-payload', ['payload']),
    opensAnAntenna(flight),
  ],
  limits: [
    {
      after: ['eps.dead'],
      breaks: [
        'takes-commands',
        'keeps-its-link',
        'opens-an-antenna',
        'keeps-its-radio',
        'keeps-its-adcs',
        'keeps-its-payload',
        'stays-detumbled',
        'chip-never-freezes',
        'keeps-power',
        'keeps-time',
      ],
      why: 'The EPS has no twin. Without it nothing is switched, deployed or taken over.',
    },
    {
      after: [
        'comms.dead',
        ...staysOff('comms-channel'),
        ...staysOff('uhf-switch'),
        'uhf.dead',
        'uhf.mute',
        'uhf.weak',
      ],
      breaks: ['keeps-its-radio', 'keeps-its-link'],
      why: 'There is one COMMS node, and one UHF radio.',
    },
    {
      after: ['uhf-switch.stuck-on + uhf.deaf'],
      breaks: ['keeps-its-link'],
      why: 'A deaf receiver looks like a quiet ground, for which only its own switch is cycled.',
    },
    {
      after: ['comms-channel.stuck-on'],
      breaks: ['quiet-after-ejection'],
      why: 'One switch stands between the battery and COMMS.',
    },
    {
      after: ['s-band-switch.stuck-on'],
      breaks: ['stays-silent'],
      why: 'S-band sends a carrier whenever it has power, and the switch before its own also feeds the receiver.',
    },
    {
      after: ['battery.drained'],
      breaks: ['stays-detumbled'],
      isPermanent: true,
      why: 'The ADCS stays shed until a flat battery has charged, which can take over 6 hours.',
    },
    {
      after: ['battery.leak'],
      breaks: ['keeps-power', 'keeps-its-link', 'stays-detumbled'],
      why: 'No switch stands between the battery and a leak.',
    },
    {
      after: ['antenna*-switch.stuck-on'],
      breaks: ['burns-one-at-a-time'],
      why: 'A resistor whose switch is stuck burns whenever the deployer has power, which is never early.',
    },
    {
      after: staysOff('deployer-channel'),
      breaks: ['opens-an-antenna', 'keeps-its-link'],
      why: 'All four resistors hang on one channel.',
    },
    {
      after: ['adcs.dead', ...staysOff('adcs-channel')],
      breaks: ['keeps-its-adcs', 'stays-detumbled'],
      why: 'There is one ADCS node.',
    },
    {
      after: ['torquers.dead', 'torquers-switch.stuck-off', 'torquers.reversed'],
      breaks: ['stays-detumbled'],
      why: 'Only the torquers can stop a tumble.',
    },
    {
      after: ['obc-*.clock-drift', 'gps.wrong-time'],
      breaks: ['keeps-time'],
      why: 'Two clocks that part slowly, or by under 5 s, cannot tell which of them is wrong.',
    },
    {
      after: ['obc-a.clock-jump', 'obc-a.clock-upset'],
      before: seconds(4),
      isPermanent: true,
      breaks: ['keeps-time'],
      why: 'When all nodes wake together they take the OBC’s time, and without GPS nothing tells that it is wrong.',
    },
    {
      after: ['obc-*', 'eps'].flatMap((node) => [
        `eps.power-cut + ${node}.clock-jump`,
        `eps.power-cut + ${node}.clock-upset`,
      ]),
      before: SILENCE,
      isPermanent: true,
      breaks: ['keeps-time'],
      why: 'Before deployment, the clocks of EPS and OBC have no witness but each other.',
    },
    {
      after: ['battery.drained + obc-*.clock-jump', 'battery.drained + obc-*.clock-upset'],
      isPermanent: true,
      breaks: ['keeps-time'],
      why: 'After a flat battery, too, all take the OBC’s time, and GPS is shed until the battery has charged.',
    },
    {
      after: ['payload.dead', ...staysOff('payload-channel')],
      breaks: ['keeps-its-payload'],
      why: 'There is one payload.',
    },
  ],
};
