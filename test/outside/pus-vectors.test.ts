import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { fromHex, toHex } from '../../src/core/bytes.js';
import { crc16 } from '../../src/core/crc.js';
import { decode, encode, Writer } from '../../src/core/layout/index.js';
import { parseUtc } from '../../src/core/utc.js';
import { benchProfile as profile } from '../support/declared.js';
import {
  beginTelecommand,
  beginTelemetry,
  parseTelecommand,
  parseTelemetry,
} from '../../src/protocol/pus/packets.js';
import { beginPacket, finishPacket, parseSpacePacket } from '../../src/protocol/space-packet.js';
import { cds, cdsFields } from '../../src/protocol/time/cds.js';
import { cucFields } from '../../src/protocol/time/cuc.js';
import { CCSDS_EPOCH } from '../../src/protocol/time/epochs.js';

// Made by us-irs/spacepackets-py and pxntus/puslib.
const vectors = JSON.parse(readFileSync('../shared/vectors/pus-c.json', 'utf8'));

function timeCodeOf(time) {
  if (time.code === 'CDS')
    return { codec: cdsFields(), counters: { day: time.days, msOfDay: time.msOfDay, belowMs: 0 } };
  const format = {
    coarseBytes: time.coarseOctets,
    fineBytes: time.fineOctets,
    implicit: time.pField === null,
    epoch: time.epoch === '1958' ? CCSDS_EPOCH : undefined,
  };
  return { codec: cucFields(format), counters: { coarse: time.coarse, fine: time.fine } };
}

function rebuilt(begin, data, hasCrc = true) {
  const writer = new Writer();
  begin(writer);
  writer.put(data);
  return finishPacket(writer, hasCrc);
}

/** Through the message's own layout, where the bench has one. */
function recodedData({ service, subtype, data }, report) {
  const message = profile.find(service, subtype);
  if (!message) return data;
  const { value } = decode(message.layout, data);
  if (report) {
    expect(value.requestId).toBe(parseInt(report.requestId, 16));
    expect([value.stepId, value.code, value.data && toHex(value.data)]).toEqual([
      report.stepId,
      report.failureCode,
      report.failureData,
    ]);
  }
  return encode(message.layout, value);
}

function expectCommon(packet, fields) {
  const { apid, sequenceCount, serviceType, messageSubtype, data } = fields;
  expect([
    packet.apid,
    packet.sequenceCount,
    packet.service,
    packet.subtype,
    toHex(packet.data),
  ]).toEqual([apid, sequenceCount, serviceType, messageSubtype, data]);
}

function recodePlain(bytes, fields) {
  const crc = 'crc' in fields;
  const packet = parseSpacePacket(bytes, { crc });
  expectCommon(packet, fields);
  expect(packet.sequenceFlags).toBe(fields.sequenceFlags);
  if (fields.time) recode.time(packet.data.subarray(1), fields.time);
  return rebuilt((writer) => beginPacket(writer, packet), packet.data, crc);
}

const recode = {
  tc(bytes, fields) {
    const packet = parseTelecommand(bytes);
    expectCommon(packet, fields);
    expect(packet).toMatchObject({ acknowledge: fields.ackFlags, sourceId: fields.sourceId });
    return rebuilt((writer) => beginTelecommand(writer, packet), recodedData(packet));
  },
  tm(bytes, fields) {
    const { codec, counters } = timeCodeOf(fields.time);
    const packet = parseTelemetry(bytes, { time: codec, telemetryCrc: true });
    expectCommon(packet, fields);
    expect(packet).toMatchObject({
      timeStatus: fields.timeReferenceStatus,
      messageCount: fields.messageTypeCounter,
      destinationId: fields.destinationId,
      time: counters,
    });
    return rebuilt(
      (writer) => beginTelemetry(writer, packet, codec),
      recodedData(packet, fields.report),
    );
  },
  time(bytes, fields) {
    const { codec, counters } = timeCodeOf(fields);
    const { value } = decode(codec, bytes);
    expect(value).toEqual(counters);
    if (fields.code === 'CDS') expect(decode(cds(), bytes).value).toBe(parseUtc(fields.calendar));
    return encode(codec, value);
  },
  crc(bytes, fields) {
    expect(crc16(bytes)).toBe(fields.crc);
    return bytes;
  },
  'time-packet': recodePlain,
  'space-packet': recodePlain,
};

test.each(vectors)(
  '$name decodes to its fields, and encodes to its bytes',
  ({ kind, hex, fields }) => {
    expect(toHex(recode[kind](fromHex(hex), fields))).toBe(hex);
  },
);
