import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { fromHex, toHex } from '../../src/core/bytes.js';
import { coerce, encode } from '../../src/core/layout/index.js';
import { seconds } from '../../src/core/time.js';
import { parseUtc } from '../../src/core/utc.js';
import { compileCommand, presentValues } from '../../src/ground/commands.js';
import { parseScriptText } from '../../src/upsat-bus/data/script-text.js';
import { decodeScript, encodeScript, probeBytesOf } from '../../src/upsat-bus/data/script.js';
import { qb50Seconds } from '../../src/upsat-bus/dialect/numbers.js';
import { amended } from '../../src/upsat-bus/dialect/packet.js';
import { upsat } from '../../src/missions/upsat/index.js';
import { BEFORE_A_PASS, flying, toRadio } from '../support/upsat-data.js';

const vectors = JSON.parse(readFileSync('../shared/vectors/upsat.json', 'utf8'));
const named = (pattern) => vectors.filter(({ name }) => pattern.test(name));
const protocol = upsat.createProtocol();
const hexOf = (entries) => entries.map(({ hex }) => hex);

/** Sends packets as they are, and gives those that come back for their source within `wait`. */
function exchanger(sat, wait) {
  let heard = [];
  sat.ground.packets.subscribe(({ bytes }) => heard.push(bytes));
  return (packet) => {
    heard = [];
    sat.ground.transmit(packet);
    sat.run(wait);
    return heard.filter((bytes) => bytes[9] === packet[9]).map(toHex);
  };
}

/** It gets no answer, so it moves no sequence count. */
const quietly = (name, args) =>
  amended(compileCommand(protocol, { name, args }).packet, { ack: 0 });

describe('UPSat’s own packets of services 11, 13 and 15', () => {
  const entries = named(/^(schedule|store|large \w+)\b/).flatMap((each) => [each, ...each.replies]);

  it('are all here', () => expect(entries).toHaveLength(36));

  it.each(entries)('$name decodes, and encodes again from what people see', ({ hex, fields }) => {
    const packet = protocol.decode(fromHex(hex));
    const {
      appId: apid,
      seqCount: sequenceCount,
      service,
      subtype,
      releaseTime,
      interval,
    } = fields;
    expect(packet).toMatchObject({ ok: true, apid, sequenceCount, service, subtype });
    expect(packet.name).not.toMatch(/^T[CM]\[/);
    expect(toHex(encode(packet.layout, coerce(packet.layout, presentValues(packet))))).toBe(
      fields.data,
    );
    if (releaseTime)
      expect([qb50Seconds(packet.values.at), packet.values.interval]).toEqual([
        releaseTime,
        seconds(interval),
      ]);
  });
});

describe('our replies are those of UPSat’s code', () => {
  const start = parseUtc('2017-05-18T08:23:50Z');

  it('UP-15: to the schedule’s commands, but that one with no interval is taken', async () => {
    const exchange = exchanger(await flying({ start }), '500ms');
    for (const { name, hex, replies } of named(/^schedule:/)) {
      const heard = exchange(fromHex(hex));
      if (!name.includes('interval 0')) expect(heard, name).toEqual(hexOf(replies));
      else {
        expect(heard.map((each) => protocol.decode(fromHex(each)).name)).toEqual(['accepted']);
        exchange(quietly('deleteScheduled', { node: 'obc', key: 0x32 }));
      }
    }
  });

  it('UP-18: to the stores’ commands', async () => {
    const sat = await flying({ start });
    const exchange = exchanger(sat, '500ms');
    // UPSat raised no events, so its log was empty. Here the last boot event is still on its way.
    sat.run('500ms');
    exchange(quietly('formatCard'));
    for (const { name, hex, replies } of named(/^store:/))
      expect(exchange(fromHex(hex)), name).toEqual(hexOf(replies));
  });

  it('UP-16, UP-17: to large transfers by radio', async () => {
    const sat = await flying(BEFORE_A_PASS);
    toRadio(sat);
    sat.mend('umbilical');
    for (const node of ['obc', 'comms']) sat.inject(`${node}.reset`);
    sat.run('6s');
    const heard = [];
    sat.station.live.subscribe((packet) => heard.push(toHex(packet)));
    for (const { name, hex, replies } of named(/^large (up|down)link/)) {
      sat.station.command(fromHex(hex));
      sat.run('3s');
      expect(heard.splice(0), name).toEqual(hexOf(replies));
    }
  });
});

it('UP-21: the script that UPSat’s loader ran reads as it did there, and the example builds to it', () => {
  const { hex, fields } = vectors.find(({ kind }) => kind === 'script');
  const script = decodeScript(fromHex(hex));
  const { serial, swVersion: toolVersion, scriptType: type, model } = fields;
  expect(script).toMatchObject({ serial, toolVersion, type, model });
  expect(qb50Seconds(script.start)).toBe(fields.startTime);
  expect(script.times).toEqual(
    fields.timesTable.slice(0, -1).map(([s, min, h, index]) => ({
      at: seconds(s + 60 * min + 3600 * h),
      sequence: index - 64,
    })),
  );
  expect(
    script.sequences.map((commands) => ({
      sentToUnit: commands
        .map(probeBytesOf)
        .filter(([id]) => id < 0xf0)
        .map(toHex),
      waitsMs: commands.map(({ wait }) => wait / 1000),
    })),
  ).toEqual(Object.values(fields.runs));
  const example = readFileSync('examples/science/daily.txt', 'utf8');
  expect(toHex(encodeScript(parseScriptText(example)))).toBe(hex);
});
