import { type Microseconds, minutes, seconds, type Sequence, sleep } from '../../core/index.js';
import { type CommandRecord, Exchange, GroundTask, updateFirmware } from '../../ground/index.js';
import { packImage } from '../../protocol/index.js';
import type { CampaignPlan, Flight, Invariant, Waiver } from '../../spacecraft/index.js';

const ANSWER_TIME = seconds(2);

/** It passes its self-test, does well for 10 s, and then fails for good. */
const BAD_FIRMWARE = `let calls = 0;
export function temperature({ t1, t2 }) {
  if (++calls > 40) throw new Error('worn out');
  return Number.isNaN(t1) ? t2 : Number.isNaN(t2) ? t1 : (t1 + t2) / 2;
}`;

function uploadBadFirmware({ world, ground }: Flight): void {
  const image = packImage({ target: 'fdir-bench', version: '0.0.1', source: BAD_FIRMWARE });
  const update = updateFirmware(new Exchange(ground, ANSWER_TIME), image, {
    now: () => world.now,
    bytesPerSecond: 8000,
    patience: ANSWER_TIME,
    goal: 'confirmed',
    soakTime: seconds(1),
  });
  new GroundTask(world.timeline, update);
}

/** The value only ever rises, so an older one in its place shows. */
function* saveSetting({ world, ground }: Flight): Sequence {
  const value = Math.min(255, 20 + Math.floor(world.now / seconds(1)));
  const exchange = new Exchange(ground, ANSWER_TIME);
  exchange.send('setParameters', { parameters: [{ parameterId: 'fallbackResets', value }] });
  yield* sleep(ANSWER_TIME);
  exchange.send('saveConfiguration');
}

function keepsWhatItSaved({ world, ground }: Flight): Invariant {
  const reading = ground.reading('fallbackResets');
  let resetAt = -Infinity;
  let set: CommandRecord | undefined;
  let saved: { value: number; at: Microseconds } | undefined;
  world.resets.subscribe(({ at }) => (resetAt = at));
  ground.tracker.updates.subscribe((record) => {
    const { name } = record.command.type;
    if (!record.completed || record.origin !== 'ground') return;
    if (name === 'setParameters') set = record;
    // A reset between the two would rightly have brought the older value back.
    if (name !== 'saveConfiguration' || !set || set.at <= resetAt || set.at >= record.at) return;
    const [{ value }] = set.command.args.parameters as [{ value: number }];
    saved = { value, at: world.now };
  });
  return {
    name: 'keeps-what-it-saved',
    about: 'A setting whose saving was acknowledged outlasts all resets',
    recoveryTime: 0,
    check: () =>
      saved && reading.receivedAt > saved.at && Number(reading.value) < saved.value
        ? `fallbackResets was saved as ${saved.value}, and is ${Number(reading.value)}`
        : undefined,
  };
}

export const campaign: CampaignPlan = {
  duration: minutes(5),
  faults: {
    // The FMEA has sensors that read wrong for a while, and for good.
    'sensor*.drift': { lasts: 'either' },
    // Further off is plain to any range check, and drifts get there anyway.
    'sensor*.offset': { lasts: 'either', args: { by: [-60, 60] } },
  },
  commands: ['restartSensor', 'restartSensors', 'retrySensors', 'restartSystem'],
  activities: {
    'upload-bad-firmware': uploadBadFirmware,
    'save-setting': (flight) => new GroundTask(flight.world.timeline, saveSetting(flight)),
  },
  probe: { commands: ['reportParameters parameterIds=fallbackResets'], within: minutes(1) },
  invariants: (flight) => [keepsWhatItSaved(flight)],
};

export const waivers: readonly Waiver[] = [
  {
    after: ['obc.dead'],
    breaks: ['reports-temperature', 'survives-single-failure', 'takes-commands'],
    why: 'The bench has one computer.',
  },
  {
    after: ['fram.dead'],
    breaks: ['keeps-what-it-saved'],
    why: 'The configuration is kept on one chip.',
  },
];
