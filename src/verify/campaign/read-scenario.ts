import { isSeq, type ParsedNode } from 'yaml';
import { parsePlace } from '../../astro/place-text.js';
import { InputError, quote } from '../../core/errors.js';
import { bool, coerce, u32 } from '../../core/layout/index.js';
import { DEFAULT_SEED } from '../../core/random.js';
import { parseCall, plainText } from '../../core/text.js';
import { formatDuration, type Microseconds, parseDuration } from '../../core/time.js';
import { parseUtc } from '../../core/utc.js';
import { Entries, type PlaceOf, readYaml } from '../yaml-entries.js';
import { readScenarioElements } from './read-elements.js';
import {
  type FirmwareSwap,
  type Scenario,
  SCENARIO_VERSIONS,
  type Step,
  VERBS,
} from './scenario.js';

const MOST_STEPS = 5000;
const KEYS = [
  'version',
  'mission',
  'monitors',
  'firmware',
  'seed',
  'commissioned',
  'start',
  'station',
  'elements',
  'for',
  'breaks',
  'steps',
] as const;

const readDuration = (text: string): Microseconds => parseDuration(plainText(text));

function readStep(node: ParsedNode, duration: Microseconds, placeOf: PlaceOf): Step {
  const entries = new Entries(node, ['at', ...VERBS], placeOf);
  const [verb, other] = VERBS.filter((each) => entries.node(each));
  if (verb === undefined || other !== undefined)
    throw new InputError(`${placeOf(node)}: a step needs just one of ${VERBS.join(', ')}`);
  const at = entries.required('at', (text) => {
    if (readDuration(text) <= duration) return readDuration(text);
    throw new InputError(`the run ends before then, at ${formatDuration(duration)}`);
  });
  const text = entries.required(verb, (given) => {
    parseCall(plainText(given));
    return plainText(given);
  });
  return { at, verb, text, place: placeOf(entries.node(verb) ?? node) };
}

function readSteps(node: ParsedNode, duration: Microseconds, placeOf: PlaceOf): Step[] {
  if (!isSeq(node))
    throw new InputError(`${placeOf(node)}: steps must be a list, each beginning "- at:"`);
  if (node.items.length > MOST_STEPS)
    throw new InputError(`${placeOf(node)}: there are over ${MOST_STEPS} steps`);
  return node.items.map((item) => readStep(item, duration, placeOf));
}

function readSha256(text: string): string {
  if (/^[\da-f]{64}$/i.test(text)) return text.toLowerCase();
  throw new InputError(`${quote(text)} is not 64 digits of hex`);
}

function readFirmware(node: ParsedNode, version: number, placeOf: PlaceOf): FirmwareSwap[] {
  const { withFirmware } = SCENARIO_VERSIONS;
  if (version < withFirmware)
    throw new InputError(`${placeOf(node)}: firmware needs "version: ${withFirmware}"`);
  if (!isSeq(node))
    throw new InputError(`${placeOf(node)}: firmware must be a list, each beginning "- node:"`);
  return node.items.map((item) => {
    const entries = new Entries(item, ['node', 'file', 'sha256'], placeOf);
    return {
      node: entries.required('node', plainText),
      file: entries.required('file', String),
      sha256: entries.optional('sha256', readSha256),
    };
  });
}

/** Checks the form of a scenario. Its steps are checked against the mission when it is staged. */
export function readScenario(text: string, source: string): Scenario {
  const { plain, withFirmware } = SCENARIO_VERSIONS;
  const format = { what: 'scenario', version: plain, newest: withFirmware };
  const { root, placeOf, version } = readYaml(text, source, format);
  const entries = new Entries(root, KEYS, placeOf);
  const duration = entries.required('for', readDuration);
  const [steps, elements] = [entries.node('steps'), entries.node('elements')];
  const firmware = entries.node('firmware');
  return {
    mission: entries.required('mission', String),
    monitors: entries.optional('monitors', String),
    firmware: firmware && readFirmware(firmware, version, placeOf),
    seed: entries.optional('seed', (given) => coerce(u32, given)) ?? DEFAULT_SEED,
    isCommissioned: entries.optional('commissioned', (given) => coerce(bool, given)) ?? false,
    start: entries.optional('start', parseUtc),
    station: entries.optional('station', parsePlace),
    elements: elements && readScenarioElements(elements, placeOf),
    duration,
    breaks: entries.optional('breaks', plainText),
    steps: steps ? readSteps(steps, duration, placeOf) : [],
  };
}
