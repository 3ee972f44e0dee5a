import { formatUtc, lookUp, minutes, seconds, type Siblings, toHex } from '../../../core/index.js';
import { type CommandRecord, trySending } from '../../../ground/index.js';
import {
  type CampaignPlan,
  type Flight,
  type Invariant,
  staysOff,
  unlessBrief,
} from '../../../spacecraft/index.js';
import {
  dataOf,
  encodeScript,
  parseScriptText,
  SCRIPT_SLOTS,
} from '../../../upsat-bus/flight/index.js';

/** WOD and extended WOD come by turns, each once a minute. */
const LONGEST_IDLE_SECONDS = 65;
const AHEAD = seconds(30);
/** The parameters make the script too long for one normal packet. */
const SEQUENCE = `S1:
  power-on wait=2s
  load-parameters data=${'a5'.repeat(200)} wait=2s
  science wait=1min
  power-off`;
/** The sequence may run long after the last fault: each day, and by a clock that has jumped. */
const LONGEST_USE = seconds(90);

const soon = ({ world }: Flight): string =>
  formatUtc(world.start + world.now + AHEAD).replace(/\.\d+/, '');

/** It takes over at once, and runs the probe for a minute. The slots take turns, by the clock. */
function uploadScript(flight: Flight): void {
  const start = soon(flight);
  const text = `start ${start}\nat ${start.slice(11)} run S1\n${SEQUENCE}`;
  const store = 1 + (Math.floor(flight.world.now / seconds(1)) % SCRIPT_SLOTS.length);
  const content = toHex(encodeScript(parseScriptText(text)));
  trySending(flight.ground, `uploadFile store=${store} content=${content}`);
}

function storeCommand(flight: Flight): void {
  trySending(flight.ground, `scheduleCommand at=${soon(flight)} command=obc.reportUtc`);
}

function keepsLogging({ world }: Flight): Invariant {
  const idle = lookUp('truth', 'card.idle', world.truth);
  const isRunning = lookUp('truth', 'obc.running', world.truth);
  let downAt = 0;
  return {
    name: 'keeps-logging',
    about: 'While the OBC runs, its card is written every minute',
    recoveryTime: minutes(3),
    check() {
      if (isRunning.read() !== true) downAt = world.now;
      const isOverdue = world.now - downAt > seconds(LONGEST_IDLE_SECONDS);
      return isOverdue && Number(idle.read()) > LONGEST_IDLE_SECONDS ? 'it lies idle' : undefined;
    },
  };
}

/** A probe that has had no command was switched on at the EPS, which the OBC cannot know. */
function restsItsProbe({ world }: Flight): Invariant {
  const commands = lookUp('truth', 'probe.commands', world.truth);
  let whenOff = commands.read();
  lookUp('part', 'science-rail', world.parts).options.powerLost?.subscribe(() => {
    whenOff = commands.read();
  });
  return {
    name: 'rests-its-probe',
    about: 'A probe that a script has used is switched off again',
    recoveryTime: minutes(10),
    check: unlessBrief(world, LONGEST_USE, () =>
      commands.read() === whenOff ? undefined : 'it is still on',
    ),
  };
}

function keepsItsScripts({ ground }: Flight): Invariant {
  const stored = new Set<number>();
  let problem: string | undefined;
  ground.tracker.updates.subscribe(({ command: { type, packet }, completed }) => {
    if (completed && type.name === 'uploadFile') stored.add(dataOf(packet)[0] ?? 0);
  });
  ground.packets.subscribe(({ name, values }) => {
    if (name !== 'catalogue') return;
    const scripts = values.scripts as readonly Siblings[];
    const lost = [...stored].find((slot) => scripts[slot - 1]?.isValid === false);
    if (lost !== undefined) problem ??= `script ${lost} is gone`;
  });
  return {
    name: 'keeps-its-scripts',
    about: 'A script that has been acknowledged stands in every later catalogue',
    recoveryTime: 0,
    check: () => problem,
  };
}

function releasesOnce({ ground }: Flight): Invariant {
  const asked = new Set<CommandRecord>();
  let answers = 0;
  ground.tracker.updates.subscribe((record) => {
    // An operator may ask for the date directly, too.
    if (['scheduleCommand', 'reportUtc'].includes(record.command.type.name)) asked.add(record);
  });
  ground.packets.subscribe(({ name }) => {
    if (name === 'utc') answers++;
  });
  return {
    name: 'releases-once',
    about: 'No stored command runs twice',
    recoveryTime: 0,
    check: () => (answers > asked.size ? `${asked.size} sent, and ${answers} run` : undefined),
  };
}

/** The part of a campaign that is about card, schedule, probe and camera. */
export const dataCampaign = {
  commands: [
    'takePicture',
    'obc.powerCycle',
    'reportCatalogue',
    'reportSchedule',
    'deleteFiles store=science mode=all',
    'deleteFiles store=wod mode=remount',
    (random) => `downloadFiles store=${1 + random.below(13)}`,
    (random) => `listFiles store=${8 + random.below(5)}`,
  ],
  activities: { uploadScript, storeCommand },
  invariants: (flight) =>
    [keepsLogging, restsItsProbe, keepsItsScripts, releasesOnce].map((make) => make(flight)),
  limits: [
    {
      after: ['card.dead', ...staysOff('card-switch')],
      breaks: ['keeps-logging'],
      why: 'There is one card.',
    },
    {
      after: [
        'science-rail.stuck-on',
        'eps.dead',
        'eps-uart.*',
        'obc.dead',
        ...staysOff('obc-rail'),
      ],
      breaks: ['rests-its-probe'],
      why: 'The probe has one switch, which the EPS opens when the OBC asks.',
    },
  ],
} satisfies CampaignPlan;
