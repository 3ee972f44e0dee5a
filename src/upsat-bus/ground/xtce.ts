import { prefixed } from '../../core/layout/index.js';
import { describePrimaryHeader } from '../../ground/pus/xtce-reports.js';
import { type HeaderField, XtceCommands } from '../../ground/xtce/commands.js';
import { fixedValue } from '../../ground/xtce/data-types.js';
import type { SpaceSystem } from '../../ground/xtce/space-system.js';
import { parameterEntry, XtceTelemetry } from '../../ground/xtce/telemetry.js';
import { PRIMARY_HEADER_BYTES, UNSEGMENTED } from '../../protocol/space-packet.js';
import { HOUSEKEEPING_SERVICE } from '../dialect/housekeeping.js';
import { APP } from '../dialect/ids.js';
import { qb50Time } from '../dialect/numbers.js';
import { EMPTY_PACKET_BYTES } from '../dialect/packet.js';
import { labelOf, type Profile } from '../dialect/service.js';
import { WOD_FIELDS, WOD_SETS } from '../dialect/wod.js';

const REPORT_HEADER = { version: 4, acknowledge: 4, service: 8, subtype: 8, destinationId: 8 };
/** The length field counts from 0, and takes in the secondary header and the trailer. */
const DATA_BYTES_LESS_LENGTH = PRIMARY_HEADER_BYTES + 1 - EMPTY_PACKET_BYTES;

/** The link fills in the count and the length, and adds a zero and the checksum. */
const commandHeader = (apid: number): HeaderField[] => [
  { name: 'ccsds_versionAndType', bits: 5, value: 0b00011 },
  { name: 'ccsds_apid', bits: 11, value: apid },
  { name: 'ccsds_sequence', bits: 16, value: UNSEGMENTED << 14 },
  { name: 'ccsds_length', bits: 16, value: 0 },
  { name: 'pus_version', bits: 4, value: 1 },
  { name: 'pus_acknowledge', bits: 4, value: 1 },
];

function describeCommands({ dictionary, messages }: Profile): XtceCommands {
  const commands = new XtceCommands();
  const name = commands.add({
    name: 'pus_command',
    about: 'A command in UPSat’s dialect of PUS-A',
    isAbstract: true,
    header: commandHeader(dictionary.apid),
  });
  for (const message of messages) {
    const { selector, layout } = message;
    if (message.direction !== 'command') continue;
    commands.add({
      ...message,
      about: `${labelOf(message)} ${message.about}`,
      base: { name, assigned: {} },
      header: [
        { name: 'pus_service', bits: 8, value: message.service },
        { name: 'pus_subtype', bits: 8, value: message.subtype },
        { name: 'pus_sourceId', bits: 8, value: APP.ground },
      ],
      layout: selector.length === 0 ? layout : prefixed(Uint8Array.from(selector), layout),
    });
  }
  return commands;
}

function describeReports({ dictionary, messages }: Profile): XtceTelemetry {
  const telemetry = new XtceTelemetry(dictionary.parameters.values());
  const header = Object.entries(REPORT_HEADER).map(([field, bits]) =>
    telemetry.bits(`pus_${field}`, bits),
  );
  const [, , service = '', subtype = ''] = header;
  const report = telemetry.container({
    name: 'pus_report',
    about: 'A report in UPSat’s dialect of PUS-A',
    entries: header.map(parameterEntry),
    base: {
      name: '../ccsds_packet',
      when: [
        ['../ccsds_apid', dictionary.apid],
        ['../ccsds_isCommand', 0],
      ],
    },
  });
  const structure = telemetry.bits('pus_structure', 8);
  let housekeeping: string | undefined;
  for (const message of messages) {
    if (message.direction !== 'report') continue;
    const { name, layout, selector } = message;
    const ofType = {
      name: report,
      when: [
        [service, message.service],
        [subtype, message.subtype],
      ],
    } as const;
    // Only the reports of service 3 share a subtype, and their first byte tells them apart.
    const [id] = selector;
    if (id !== undefined)
      housekeeping ??= telemetry.container({
        name: 'housekeeping',
        entries: [parameterEntry(structure)],
        base: ofType,
      });
    const size = {
      parameter: '../ccsds_length',
      plusBytes: DATA_BYTES_LESS_LENGTH - selector.length,
    };
    telemetry.container({
      name,
      about: `${labelOf(message)} ${message.about}`,
      entries: telemetry.message(name, layout.fields, size, {
        holdsSamples: message.service === HOUSEKEEPING_SERVICE,
      }),
      base:
        housekeeping !== undefined && id !== undefined
          ? { name: housekeeping, when: [[structure, id]] }
          : ofType,
    });
  }
  return telemetry;
}

/** It travels outside any packet, so it is a root container of its own. */
function addWodFrame(telemetry: XtceTelemetry): void {
  const whole = { parameter: 'ccsds_length', plusBytes: 0 };
  const mode = telemetry.bits('wod_isNormal', 1, 'QB50’s mode bit');
  const containerRef = telemetry.container({
    name: 'wod_set',
    about: 'One minute’s values, in 57 bits',
    entries: [parameterEntry(mode), ...telemetry.message('wod', WOD_FIELDS, whole)],
  });
  telemetry.container({
    name: 'wod_frame',
    about: 'QB50 whole-orbit data, newest first: all of an AX.25 frame to GND-14',
    entries: [
      ...telemetry.message('wod', { time: qb50Time }, whole),
      { tag: 'ContainerRefEntry', reference: { containerRef }, repeat: fixedValue(WOD_SETS) },
    ],
  });
}

/** The reports and commands of every node that speaks UPSat's dialect, and the WOD frame. */
export function describeDialect(
  profiles: readonly Profile[],
): Pick<SpaceSystem, 'telemetry' | 'children'> {
  const telemetry = describePrimaryHeader();
  addWodFrame(telemetry);
  const children = profiles.map((profile) => ({
    name: profile.dictionary.name,
    telemetry: describeReports(profile),
    commands: describeCommands(profile),
  }));
  return { telemetry, children };
}
