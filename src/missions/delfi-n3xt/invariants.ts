import { type Microseconds, minutes, seconds, type Topic, uint16At } from '../../core/index.js';
import type { RadioKey } from '../../protocol/index.js';
import type { Life } from '../../sim/index.js';
import { burnsOneAtATime, type Invariant, never } from '../../spacecraft/index.js';
import { ADDRESSES } from './devices.js';
import type { DeploymentHardware } from './hardware/deployment.js';
import type { Bench, StationModem } from './hardware/ground-side.js';
import type { DelfiPlatform } from './hardware/platform.js';
import type { Transceiver } from './hardware/radios.js';
import { HEADER_BYTES } from './radio-frames.js';
import { DELAY_SECONDS, PLACES } from './settings.js';
import { KINDS } from './telecommands.js';

/** The ladder's 16 s, and a loop. */
const LONGEST_QUIET = seconds(18);
/** Time for a ladder, and for a change of radio after it. */
const LONGEST_SILENCE = seconds(40);
export const SILENT_MODES = ['delay', 'deployment', 'test'];
/** The whole delay and deployment, with some burns that have to be repeated. */
export const COMMISSIONING = minutes(20);

interface Facts extends DeploymentHardware {
  readonly radios: readonly Transceiver[];
  readonly sBandKeyed: Topic;
  readonly forgeryObeyed: Topic;
  readonly modem: StationModem;
  readonly bench: Bench;
  readonly key: RadioKey;
  readonly flown: () => Microseconds;
  readonly mode: () => string;
}

/** Whether the ground takes the delay on itself with this command. */
function overridesDelay(command: Uint8Array): boolean {
  const [kind, device] = command;
  if (kind === KINDS.passThrough) return device !== ADDRESSES.sdm;
  const isWrite = kind === KINDS.writeFlash || kind === KINDS.writeRam;
  return isWrite && uint16At(command, 1) < PLACES.delayLeft.end;
}

function waitsOutDelay({ world }: DelfiPlatform, facts: Facts): Invariant {
  const { modem, bench, key, flown, radios, resistors, deployables } = facts;
  let isWaived = false;
  const isEarly = (): boolean => !isWaived && flown() < seconds(DELAY_SECONDS);
  const about = 'Nothing burns or transmits in the first 600 s, unless the ground says so';
  bench.commanded.subscribe((command) => (isWaived ||= overridesDelay(command)));
  modem.sent.subscribe((frame) => {
    const envelope = isEarly() ? key.open(frame.subarray(HEADER_BYTES)) : undefined;
    isWaived ||= envelope !== undefined && overridesDelay(envelope.content);
  });
  // A run that goes on from another, in which the ground had said so.
  world.timeline.at(0, () => (isWaived ||= deployables.some(({ isDeployed }) => isDeployed)));
  return never('waits-out-the-delay', about, (fail) => {
    const watch = (topic: Topic, what: string): void =>
      void topic.subscribe(() => {
        if (isEarly()) fail(`${what} in the delay`);
      });
    for (const { powerGained } of resistors) watch(powerGained, 'a resistor burns');
    for (const { keyed } of radios) watch(keyed, 'a radio transmits');
    watch(facts.sBandKeyed, 'the S-band radio transmits');
  });
}

function hasOneMaster({ bus }: DelfiPlatform): Invariant {
  const former = new WeakSet<Life>();
  return never('has-one-master', 'An OBC that has lost the bus never uses it again', (fail) => {
    bus.masterChanged.subscribe((life) => {
      if (former.has(life)) fail('the two OBCs use the bus by turns');
      former.add(life);
    });
  });
}

function sendsFrames({ world }: DelfiPlatform, { radios, mode }: Facts): Invariant {
  let lastAt: Microseconds = 0;
  for (const { keyed } of radios) keyed.subscribe(() => (lastAt = world.now));
  return {
    name: 'sends-frames',
    about: 'Outside delay, deployment and test, a radio transmits at least once in 40 s',
    recoveryTime: minutes(2),
    check() {
      if (SILENT_MODES.includes(mode())) lastAt = world.now;
      return world.now - lastAt < LONGEST_SILENCE ? undefined : 'no radio transmits';
    },
  };
}

export function invariantsOf(platform: DelfiPlatform, facts: Facts): Invariant[] {
  const { world, bus } = platform;
  const { resistors, deployables, mode } = facts;
  world.truth.set('bus.quiet', {
    about: 'Since a transfer last began',
    unit: 's',
    read: () => Math.min(world.now, bus.quietTime) / seconds(1),
  });
  return [
    waitsOutDelay(platform, facts),
    burnsOneAtATime(resistors),
    hasOneMaster(platform),
    never('obeys-no-forger', 'No command without the key is obeyed', (fail) => {
      facts.forgeryObeyed.subscribe(() => fail('a forged command has reached the SDM'));
    }),
    {
      name: 'keeps-its-bus',
      about: 'The bus is never out of use for longer than the ladder takes',
      recoveryTime: minutes(1),
      check: () =>
        bus.quietTime > LONGEST_QUIET ? 'the bus is held, or has no master' : undefined,
    },
    sendsFrames(platform, facts),
    {
      name: 'deploys',
      about: 'All eight panels and antennas come out, and it gets to its main mode',
      recoveryTime: COMMISSIONING,
      check() {
        for (const { isDeployed, part } of deployables)
          if (!isDeployed) return `${part.name} is stowed`;
        const present = mode();
        return present === 'delay' || present === 'deployment' ? `it is in ${present}` : undefined;
      },
    },
  ];
}
