import { type Fields, list, noted, u8 } from '../../core/layout/index.js';
import type { Dictionary, Housekeeping } from '../../protocol/dictionary.js';
import { eventRecord } from './events.js';
import { LAST_APP_ID } from './ids.js';
import { u16le, withNames } from './numbers.js';
import {
  command,
  defineService,
  type Message,
  report,
  selectedBy,
  type Service,
} from './service.js';

export const HOUSEKEEPING_SERVICE = 3;
const REPORT_SUBTYPE = 23;

export const STRUCTURE = {
  health: 1,
  extendedHealth: 2,
  events: 3,
  wod: 4,
  extendedWod: 5,
  scienceHeader: 6,
  tle: 7,
  limits: 8,
  statistics: 9,
  /** Not UPSat's: what its reports have no room for. */
  diagnostics: 10,
  /** Not UPSat's: the heartbeat of `tt-sat`. */
  status: 11,
} as const;

const counts = list(LAST_APP_ID, list(LAST_APP_ID, u16le));

/** TM[3,23] for one structure. */
export function structureReport<const Of extends Fields>(
  id: number,
  about: string,
  fields: Of,
): ReturnType<typeof report<Of>> {
  return selectedBy([id], report(REPORT_SUBTYPE, about, fields));
}

/** What every node has of service 3. */
export const housekeepingService = defineService(HOUSEKEEPING_SERVICE, {
  reportHousekeeping: command(21, 'Ask for a report', { structure: withNames(u8, STRUCTURE) }),
  events: structureReport(STRUCTURE.events, 'The node’s last events, oldest first', {
    events: list('rest', eventRecord),
  }),
  statistics: structureReport(STRUCTURE.statistics, 'Packets since boot, modulo 65,536', {
    framingDrops: u16le,
    unpackDrops: u16le,
    in: noted(counts, 'By sender, then by addressee, each from id 1'),
    out: noted(counts, 'By sender, then by addressee, each from id 1'),
  }),
});

function fieldsOf({ parameters }: Housekeeping): Fields {
  return Object.fromEntries(parameters.map(({ name, type }) => [name, type]));
}

/** A report for each of a dictionary's structures, whose fields are the node's parameters. */
export function parameterReports(
  dictionary: Dictionary,
): Service & Readonly<Record<string, Message<'report'>>> {
  const specs = [...dictionary.housekeeping].map(
    ([name, each]) => [name, structureReport(each.id, each.about, fieldsOf(each))] as const,
  );
  return defineService(HOUSEKEEPING_SERVICE, Object.fromEntries(specs));
}

/** One of those, for a node that reads another's reports. */
export function parameterReport(dictionary: Dictionary, name: string): Message<'report'> {
  const message = parameterReports(dictionary)[name];
  if (!message) throw new RangeError(`${dictionary.name} has no report named ${name}`);
  return message;
}
