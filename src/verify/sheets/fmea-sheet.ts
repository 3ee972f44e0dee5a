import { foldName, InputError, lookUp } from '../../core/errors.js';
import { parseCall, parseNumber } from '../../core/text.js';
import { days, formatDuration, type Microseconds } from '../../core/time.js';
import { qualify } from '../../ground/protocol.js';
import { isFunctionName, WATCHDOG } from '../happenings.js';
import { watchFunction } from '../watch-function.js';
import type { Mission } from '../../spacecraft/mission.js';
import { Simulation } from '../../spacecraft/simulation.js';
import { withDecimalPoints } from '../../ground/sheets/calls.js';
import { type Condition, lookUpQualified, parseCondition } from './conditions.js';
import type { Row } from '../../ground/sheets/row.js';
import { partSheet, type Sheet } from '../../ground/sheets/sheet.js';
import { pagesOf, readTable, uniqueIds } from '../../ground/sheets/table.js';

const COLUMNS = [
  'id',
  'failure mode',
  'inject',
  'detect within',
  'recover within',
  'expect',
] as const;
const OPTIONAL = [
  'detected by',
  'at',
  'requirement',
  'severity',
  'failure rate',
  'waiver',
] as const;
const MOST_FAILURES = 1000;
const LONGEST_TIME = days(30);

type Column = (typeof COLUMNS)[number] | (typeof OPTIONAL)[number];

/** For `at`: the flight begins with the fault, before deployment. */
export const EJECTION = 'ejection';

/** One row of an FMEA. */
export interface Failure {
  readonly id: string;
  readonly mode: string;
  /** Injected together. None for a row that no simulator can try. */
  readonly faults: readonly string[];
  /** Why it has none here, though its sheet names some. */
  readonly unfit?: string;
  /** A time from the start, or when these first hold. Without it, at the end of the warm-up. */
  readonly at?: Microseconds | typeof EJECTION | readonly Condition[];
  /** One name of each list must detect it. */
  readonly detectedBy?: readonly (readonly string[])[];
  /** Nothing for a failure that the design rides out unnoticed. */
  readonly detectWithin?: Microseconds;
  readonly recoverWithin?: Microseconds;
  readonly expect: readonly Condition[];
  readonly requirements?: readonly string[];
  /** In failures per 10⁹ hours. */
  readonly rateFit?: number;
  /** Why the team accepts that it leaves the satellite degraded or lost. */
  readonly waiver?: string;
  /** Its cells in all but the six columns that every sheet has, by heading. */
  readonly columns: Readonly<Record<string, string>>;
}

/** An FMEA, checked against a mission. */
export interface FmeaSheet {
  readonly source: string;
  /** The worksheets that were read, of a workbook that has several. */
  readonly pages?: readonly string[];
  readonly failures: readonly Failure[];
}

const partsOf = (text: string, separator: RegExp): string[] =>
  text.split(separator).filter((part) => part !== '');

const AND = /\s*(?:[;,]|&&?|\band\b)\s*/i;

function readTime(row: Row<Column>, column: Column, text: string): Microseconds {
  const time = row.duration(column, text.replace(/^<=?\s*/, ''));
  if (time > LONGEST_TIME)
    throw new InputError(`it may be at most ${formatDuration(LONGEST_TIME)}`);
  return time;
}

function readRate(row: Row<Column>, text: string): number {
  row.checkUnit('failure rate', 'FIT');
  const rate = parseNumber(row.withPoints(text), 'FIT');
  if (rate < 0) throw new InputError('it is below 0');
  return rate;
}

/** A monitor that the monitor sheet lacks is no mistake here: the row then fails. */
function readDetector(specimen: Simulation, text: string): string {
  const { protocol } = specimen.ground;
  if (isFunctionName(text)) {
    watchFunction(specimen, text);
    return text;
  }
  const [, monitorId] = /^(?:monitor\s*)?(\d{1,5})$/i.exec(text) ?? [];
  if (monitorId !== undefined) return String(Number(monitorId));
  const events = protocol.dictionaries.flatMap(({ name: node, events }) =>
    [...events.keys()].map((name) => qualify(protocol, node, name)),
  );
  return lookUpQualified('event', text, new Map([...events, WATCHDOG].map((each) => [each, each])));
}

function readFailure(specimen: Simulation, row: Row<Column>): Omit<Failure, 'id'> {
  const { faults: known } = specimen.world;
  const readFault = (text: string): string => {
    const call = parseCall(text);
    const { fields } = lookUp('fault', call.name, known.catalogue).layout;
    return known.parse(withDecimalPoints(call, fields, (value) => row.withPoints(value))).text;
  };
  const readConditions = (column: Column, text: string): Condition[] =>
    partsOf(row.withPoints(text), AND).map((part) =>
      parseCondition(specimen, part, (unit) => row.checkUnit(column, unit)),
    );
  const faults = row.optional('inject', (text) => {
    const texts = partsOf(text, /\s*;\s*|\s+and\s+/i);
    if (texts.length === 0) throw new InputError('it names no fault');
    return texts.map(readFault);
  });
  const described = {
    mode: row.prose('failure mode'),
    requirements: row.optional('requirement', (text) => partsOf(text, /\s*[;,]\s*/)),
    rateFit: row.optional('failure rate', (text) => readRate(row, text)),
    waiver: row.optional('waiver', (text) => {
      // These say that there is none, and would otherwise accept the loss of the satellite.
      return /^(no|n|false|0)$/i.test(text) ? undefined : row.prose('waiver');
    }),
    columns: row.allBut(COLUMNS),
  };
  // What its other cells say of a test on real hardware is no concern of the simulator's.
  if (!faults) return { ...described, faults: [], expect: [] };
  return {
    ...described,
    faults,
    at: row.optional('at', (text) => {
      if (foldName(text) === EJECTION) return EJECTION;
      return /[=<>]/.test(text) ? readConditions('at', text) : readTime(row, 'at', text);
    }),
    detectedBy: row.optional('detected by', (text) =>
      partsOf(text, AND).map((part) =>
        partsOf(part, /\s+or\s+/i).map((name) => readDetector(specimen, name)),
      ),
    ),
    detectWithin: row.optional('detect within', (text) => readTime(row, 'detect within', text)),
    recoverWithin: row.required('recover within', (text) => readTime(row, 'recover within', text)),
    expect: row.optional('expect', (text) => readConditions('expect', text)) ?? [],
  };
}

/** Faults and truths belong to the hardware, so some must be built to know their names. */
export const specimenOf = (mission: Mission): Simulation =>
  new Simulation(mission, { monitors: { source: '', monitors: [], actions: [] } });

/** A row that only the node's own program can have is left untested under other firmware, and says why. */
function readOrSetAside(
  specimen: Simulation,
  original: Simulation | undefined,
  row: Row<Column>,
): Omit<Failure, 'id'> {
  try {
    return readFailure(specimen, row);
  } catch (error) {
    if (!original || !(error instanceof InputError)) throw error;
    try {
      const unfit = `it does not fit this firmware: ${error.message}`;
      return { ...readFailure(original, row), faults: [], unfit };
    } catch {
      throw error;
    }
  }
}

export function readFailureSheet(sheet: Sheet, mission: Mission): FmeaSheet {
  const specimen = specimenOf(mission);
  const original = mission.original && specimenOf(mission.original);
  const unique = uniqueIds<string>();
  const rows = readTable<Column>(sheet, COLUMNS, OPTIONAL);
  const ofParts = partSheet(sheet, mission.partFmea);
  if (rows.length === 0 && !ofParts)
    throw new InputError(`${sheet.source}: there is no failure below the header`);
  if (rows.length > MOST_FAILURES)
    throw new InputError(`${sheet.source}: a sheet may hold at most ${MOST_FAILURES} failures`);
  const read = (row: Row<Column>): Failure => ({
    id: row.required('id', (text) => unique(text, row)),
    ...readOrSetAside(specimen, original, row),
  });
  const own = rows.map(read);
  const namesIn = ({ faults }: Failure): string[] => faults.map((text) => parseCall(text).name);
  const tried = new Set(own.flatMap(namesIn));
  const added = (ofParts ? readTable<Column>(ofParts, COLUMNS, OPTIONAL) : []).map(read);
  const failures = [...own, ...added.filter((each) => !tried.has(namesIn(each)[0] ?? ''))];
  return { source: sheet.source, pages: pagesOf(sheet, rows), failures };
}
