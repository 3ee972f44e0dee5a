import {
  fixedSizeOf,
  type HeaderField,
  type MissionProtocol,
  parameterEntry,
  XtceCommands,
  XtceTelemetry,
} from '../../../ground/index.js';
import type { Command } from '../commands.js';
import type { Profile } from '../dictionary.js';
import { ENDPOINTS, HEADER_BYTES } from '../wire.js';

/** Of the packet and its first message, in bits. */
const HEADER = {
  source: 8,
  destination: 8,
  length: 16,
  isImmediate: 1,
  isPriority: 1,
  commandDestination: 4,
  id: 10,
  commandSource: 4,
  blockIndex: 4,
  dataLength: 8,
};

/** Where the arguments have no fixed size, the two lengths are arguments too. */
function headerOf({ id, args, immediate }: Command, destination: number): HeaderField[] {
  const sizeBytes = fixedSizeOf(args);
  const isFixed = !Number.isNaN(sizeBytes);
  const values: Record<keyof typeof HEADER, number | undefined> = {
    source: ENDPOINTS.ground,
    destination,
    length: isFixed ? HEADER_BYTES + sizeBytes : undefined,
    isImmediate: Number(immediate === true),
    isPriority: 0,
    commandDestination: destination,
    id,
    commandSource: ENDPOINTS.ground,
    blockIndex: 0,
    dataLength: isFixed ? sizeBytes : undefined,
  };
  return Object.entries(HEADER).map(([field, bits]) => ({
    name: `icp_${field}`,
    bits,
    value: values[field as keyof typeof HEADER],
  }));
}

function describeCommands({ commands, endpoint }: Profile): XtceCommands {
  const described = new XtceCommands();
  for (const command of commands.values()) {
    const { name, about, args: layout, dangerous } = command;
    described.add({ name, about, layout, dangerous, header: headerOf(command, endpoint) });
  }
  return described;
}

function describeReports({ dictionary, reports, endpoint }: Profile): XtceTelemetry {
  const telemetry = new XtceTelemetry(dictionary.parameters.values());
  const size = { parameter: '../icp_dataLength', plusBytes: 0 };
  for (const { name, id, about, layout } of reports.values()) {
    telemetry.container({
      name,
      about,
      entries: telemetry.message(name, layout.fields, size, { holdsSamples: true }),
      base: {
        name: '../icp_packet',
        when: [
          ['../icp_source', endpoint],
          ['../icp_id', id],
        ],
      },
    });
  }
  return telemetry;
}

/** A container is a packet with its first message. XTCE has no way to say that others follow. */
export function describeIcp(profiles: readonly Profile[]): ReturnType<MissionProtocol['describe']> {
  const telemetry = new XtceTelemetry();
  const entries = Object.entries(HEADER).map(([field, bits]) =>
    parameterEntry(telemetry.bits(`icp_${field}`, bits)),
  );
  telemetry.container({ name: 'icp_packet', about: 'An ICP packet and its first header', entries });
  const children = profiles.map((profile) => ({
    name: profile.name,
    telemetry: describeReports(profile),
    commands: describeCommands(profile),
  }));
  return { telemetry, children };
}
