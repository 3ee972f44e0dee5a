import { stringify } from 'yaml';
import type { OrbitChoice } from '../../astro/orbit-choice.js';
import { formatPlace } from '../../astro/place-text.js';
import { parseCall } from '../../core/text.js';
import { formatDuration, type Microseconds } from '../../core/time.js';
import { formatUtc } from '../../core/utc.js';

/** Version 2 adds `firmware`. A scenario without any is written as version 1, which older copies read. */
export const SCENARIO_VERSIONS = { plain: 1, withFirmware: 2 } as const;

/** `inject` a fault, `send` a command, or `start` one of the mission's activities. */
export const VERBS = ['inject', 'send', 'start'] as const;

export interface Step {
  readonly at: Microseconds;
  readonly verb: (typeof VERBS)[number];
  /** A name and its arguments, as on the command line. */
  readonly text: string;
  /** Its file and line, if it was read from one. */
  readonly place?: string;
}

/** A file that a node runs in place of its own program. */
export interface FirmwareSwap {
  readonly node: string;
  readonly file: string;
  /** Of the file that was flown, in hex. */
  readonly sha256?: string;
}

/** All that decides one flight. */
export interface Scenario extends OrbitChoice {
  /** A built-in's name, or a path. So is `monitors`; without it, the mission's default applies. */
  readonly mission: string;
  readonly monitors?: string;
  readonly firmware?: readonly FirmwareSwap[];
  readonly seed: number;
  readonly isCommissioned: boolean;
  readonly duration: Microseconds;
  readonly steps: readonly Step[];
  /** The invariant that it was found to break. */
  readonly breaks?: string;
}

export const nameOf = ({ text }: Step): string => parseCall(text).name;

/** As YAML, below a comment of one line. */
export function formatScenario(scenario: Scenario, comment: string): string {
  const { mission, monitors, seed, isCommissioned, duration, steps, breaks } = scenario;
  const { start, station, elements } = scenario;
  const firmware = scenario.firmware?.length ? scenario.firmware : undefined;
  const fields = {
    version: SCENARIO_VERSIONS[firmware ? 'withFirmware' : 'plain'],
    mission,
    monitors,
    firmware,
    seed,
    commissioned: isCommissioned,
    start: start === undefined ? undefined : formatUtc(start),
    station: station && formatPlace(station),
    elements: elements && {
      ...elements,
      epoch: formatUtc(elements.epoch),
      decayedAt: elements.decayedAt === undefined ? undefined : formatUtc(elements.decayedAt),
    },
    for: formatDuration(duration),
    breaks,
    steps: steps.map(({ at, verb, text }) => ({ at: formatDuration(at), [verb]: text })),
  };
  return `# ${comment.replace(/[\s\p{Cc}]+/gu, ' ')}\n${stringify(fields, { lineWidth: 0 })}`;
}
