import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { fromHex, toHex } from '../../src/core/bytes.js';
import { decode, encode, Reader, Writer } from '../../src/core/layout/index.js';
import { morseBeacon, readMorseBeacon } from '../../src/upsat-bus/dialect/morse-beacon.js';
import { fromQb50Seconds, qb50Time } from '../../src/upsat-bus/dialect/numbers.js';
import { closePacket, openPacket, parsePacket } from '../../src/upsat-bus/dialect/packet.js';
import {
  framer,
  GROUND,
  GROUND_WOD,
  SATELLITE,
  switchCommand,
} from '../../src/upsat-bus/dialect/radio.js';
import { encodeWodFrame, parseWodFrame } from '../../src/upsat-bus/dialect/wod-frame.js';
import { WOD_SCALES, wodSet } from '../../src/upsat-bus/dialect/wod.js';
import { COUNTS_PER_VOLT } from '../../src/upsat-bus/eps/dictionary.js';
import { measureCurrents, measureVoltage } from '../../src/upsat-bus/eps/flight/readings.js';
import { upsat } from '../../src/missions/upsat/index.js';
import { hdlc } from '../../src/protocol/framing/escaped.js';
import { parseAx25 } from '../../src/protocol/radio/ax25.js';
import { RadioKey } from '../../src/protocol/radio/envelope.js';
import { descramble, fcs, findFrames, fromNrzi } from '../../src/protocol/radio/line-code.js';
import { BEFORE_A_PASS, flying } from '../support/upsat-data.js';
import { exchange, report, toPass } from '../support/upsat.js';

const read = (name) => JSON.parse(readFileSync(`../shared/vectors/${name}.json`, 'utf8'));
const vectors = read('upsat');
const ofKind = (kind) => vectors.filter((each) => each.kind === kind);
const named = (name) => vectors.find((each) => each.name === name);
const packets = ofKind('packet').flatMap((each) => [each, ...(each.replies ?? [])]);
const valuesOf = ({ hex }) => upsat.createProtocol().decode(fromHex(hex)).values;
const show = (bytes) => upsat.createProtocol().createViewer().show(bytes);

test('every kind of vector has a test', () => {
  const kinds = ['packet', 'wod', 'script', 'ax25', 'cw', 'rf-switch'];
  expect(new Set(vectors.map(({ kind }) => kind))).toEqual(new Set(kinds));
});

test.each(packets)(
  'UP-02 UP-03 $name decodes to its fields, and back',
  ({ hex, framed, fields }) => {
    const bytes = fromHex(hex);
    expect(toHex(hdlc.encode(bytes))).toBe(framed);
    // Its status is compared with the replies, below.
    if ('rejectedWithStatus' in fields) return;
    const { type, appId, peerId, seqCount, ack, service, subtype, data } = fields;
    const header = {
      isCommand: type === 'TC',
      appId,
      peerId,
      sequenceCount: seqCount,
      ack,
      service,
      subtype,
    };
    expect(parsePacket(bytes)).toEqual({ ok: true, ...header, data: fromHex(data) });
    const writer = new Writer();
    openPacket(writer, header);
    writer.put(fromHex(data));
    expect(toHex(closePacket(writer))).toBe(hex);
    // The data of this one are a ramp, and no files.
    if (data.startsWith('00010203')) return;
    const { layout, values, dataOffset, name } = upsat.createProtocol().decode(bytes);
    expect(name).toMatch(/^[a-z]/);
    expect(toHex(encode(layout, values))).toBe(hex.slice(2 * dataOffset, -4));
  },
);

describe('the replies of UPSat’s own code', () => {
  /** Where ours differ on purpose, what we send: each is a defect that the mission's page lists. */
  const MENDED = {
    'ping EPS from umbilical, ack 1': ([pong]) => [pong, '0802c0010009100101071802c200000d'],
    'ping COMMS from ground, ack 1': ([pong]) => [pong, '0804c0010009100101061804c300000d'],
    'TC(15,1) is refused': () => ['0801c0000009100101071801ca000004'],
  };
  const afterBoot = ofKind('packet').filter(({ state }) => state === 'fresh boot');

  test.each(afterBoot)('UP-07 $name', async ({ name, hex, sentVia, replies }) => {
    const sat = await flying(BEFORE_A_PASS);
    let ours = [];
    if (sentVia === 'umbilical') ours = exchange(sat, fromHex(hex)).map((each) => each.hex);
    else {
      toPass(sat);
      sat.inject('comms.reset');
      sat.run('6s');
      sat.station.live.subscribe((packet) => ours.push(toHex(packet)));
      sat.station.modem.send(framer(GROUND, SATELLITE)(fromHex(hex)));
      sat.run('2s');
    }
    const theirs = replies.map((each) => each.hex);
    expect(ours).toEqual(MENDED[name]?.(theirs) ?? theirs);
  });

  test('UP-14 time is set, and told as a date and in seconds', async () => {
    const run = vectors.filter(({ name }) => name.startsWith('time:'));
    const ours = exchange(await flying(), ...run.map(({ hex }) => fromHex(hex)));
    expect(run).toHaveLength(3);
    expect(ours.map(({ hex }) => hex)).toEqual(run.map(({ replies }) => replies[0].hex));
  });

  test('UP-08 our reports have their headers and sizes', async () => {
    const sat = await flying();
    const run = vectors.filter(({ name }) => name.endsWith(' health'));
    expect(run).toHaveLength(5);
    for (const { hex, replies } of run)
      expect(exchange(sat, fromHex(hex))[0].hex.slice(0, 22)).toBe(replies[0].hex.slice(0, 22));
  });
});

describe('UP-08 reports hold what UPSat’s code was given', () => {
  const replyTo = (name) => {
    const [reply] = named(name).replies;
    return [valuesOf(reply), reply.fields.inputs];
  };

  test('the EPS’s health, which our EPS works out alike from the same counts', () => {
    const [values, inputs] = replyTo('EPS health');
    expect(values).toMatchObject({
      cpuCelsius: inputs.cpuTempC,
      batteryCelsius: inputs.batteryTempC,
    });
    const ours = {};
    const parameters = new Proxy(
      {},
      { get: (_, name) => ({ set: (value) => (ours[name] = value) }) },
    );
    const rail = (counts, volts) => ({
      readWatts: () => (volts * counts) / 1360,
      isTripped: () => false,
    });
    const board = {
      battery: { readVolts: () => inputs.batteryAdc / COUNTS_PER_VOLT, readAmps: () => 0 },
      rails: {
        obc: rail(inputs.bus3v3Adc, 3.3),
        adcs: rail(0, 0),
        comms: rail(0, 0),
        science: rail(inputs.bus5vAdc, 5),
      },
    };
    measureVoltage({ parameters }, board);
    measureCurrents({ parameters }, board);
    for (const name of ['batteryVolts', 'bus3v3Amps', 'bus5vAmps'])
      expect(ours[name]).toBeCloseTo(values[name], 6);
  });

  test('the EPS’s extended health', () => {
    const [values, inputs] = replyTo('EPS extended health');
    expect(values).toMatchObject({ tick: inputs.tickMs, modes: 0x40, rails: 0x40 });
    ['top', 'bottom', 'left', 'right'].forEach((panel, index) => {
      expect(values[`${panel}Volts`] * COUNTS_PER_VOLT).toBeCloseTo(inputs.panelVoltage[index]);
      expect(values[`${panel}Amps`] * 1000).toBeCloseTo(inputs.panelCurrent[index]);
      expect(values[`${panel}Duty`]).toBe(inputs.panelDuty[index]);
    });
  });

  test('those of COMMS', () => {
    const [health, { tempC }] = replyTo('COMMS health');
    expect(health).toEqual({ celsius: tempC });
    const [values, inputs] = replyTo('COMMS extended health');
    expect(values).toMatchObject({
      tick: inputs.tickMs,
      transmitter: inputs.rfKey,
      pattern: inputs.pattern,
      framesSent: inputs.txFrames,
      framesReceived: inputs.rxFrames,
      lastReceiveError: inputs.lastRxError,
    });
  });

  test('the OBC’s', () => {
    const [values, inputs] = replyTo('OBC extended health');
    const { idleTick, housekeepingTick, scienceTick, scheduleTick } = values;
    expect([idleTick, housekeepingTick, scienceTick, scheduleTick]).toEqual(inputs.otherTaskMs);
    expect(values).toMatchObject({
      tick: inputs.tickMs,
      clock: inputs.qb50Seconds,
      resetSource: inputs.resetSource,
      boots: inputs.boots,
      commsBoots: inputs.commsBoots,
      epsBoots: inputs.epsBoots,
      backupCell: inputs.vbat,
      linkTick: inputs.uartTaskMs,
      cardError: inputs.sdLastError,
      isCardOn: inputs.sdEnabled,
      scienceStart: inputs.suInitTime,
      lastScript: inputs.lastScript,
      runsOnTime: inputs.onTimeCount,
      runsLate: inputs.lateCount,
    });
  });

  test('UP-10 extended WOD has each node’s part in its place', () => {
    const { obc, comms, adcs, eps } = valuesOf(
      named('extended WOD on air after that cycle, ADCS silent'),
    );
    expect([obc.tick, comms.tick, adcs.tick]).toEqual([120_000, 90_000, 0]);
    expect(eps).toEqual(replyTo('EPS extended health')[0]);
  });
});

test('UP-09 the OBC’s report of WOD becomes the frame that UPSat puts on the air', () => {
  const wod = valuesOf(named('WOD report OBC to COMMS after one cycle'));
  expect(wod.sets[0]).toMatchObject({ commsCelsius: 23.5, cpuCelsius: 21, batteryCelsius: 12 });
  expect(toHex(encodeWodFrame(wod))).toBe(named('WOD on air after that cycle').hex);
});

test.each(ofKind('wod').filter(({ fields }) => fields.datasets))(
  'UP-09 $name',
  ({ hex, fields }) => {
    const time = fromQb50Seconds(fields.time);
    const sets = fields.datasets.map((raw) => wodSet.read(new Reader(Uint8Array.from(raw))));
    expect(toHex(encodeWodFrame({ time, sets }))).toBe(hex);
    const marked = sets.map((set, index) => ({ ...set, isNormal: fields.modeBits[index] === 1 }));
    expect(parseWodFrame(fromHex(hex))).toEqual({ time, sets: marked });
  },
);

test.each(ofKind('ax25'))('$name', ({ hex, fields }) => {
  const frame = fromHex(hex).subarray(0, -2);
  expect(fcs(frame)).toBe(Buffer.from(fields.fcs, 'hex').readUInt16LE());
  const line = Uint8Array.from(
    [...fromHex(fields.onAir)].flatMap((byte) =>
      [7, 6, 5, 4, 3, 2, 1, 0].map((bit) => (byte >> bit) & 1),
    ),
  );
  expect(findFrames(fromNrzi(descramble(line))).map(toHex)).toEqual([toHex(frame)]);
  if (fields.source === SATELLITE.callsign) {
    const destination = fields.destinationSsid === 14 ? GROUND_WOD : GROUND;
    expect(toHex(framer(SATELLITE, destination)(fromHex(fields.info)))).toBe(toHex(frame));
    expect(toHex(parseAx25(frame).info)).toBe(fields.info);
  } else expect(toHex(upsat.createProtocol().createViewer().unwrap(frame).info)).toBe(fields.info);
});

test.each(ofKind('cw'))('UP-11 $name', ({ hex, fields }) => {
  const text = morseBeacon({
    voltsRaw: fields.wodVoltageRaw,
    ampsRaw: fields.wodCurrentRaw,
    celsius: fields.commsTempC,
    uptimeHours: fields.uptimeHours,
    uptimeMinutes: fields.uptimeMinutes,
    sendFailures: fields.txFrames,
    receiveFailures: fields.rxFrames,
    lastError: fields.lastError,
  });
  // UPSat's letter for the failures is Z unless there were three in receiving, which is a defect.
  expect(fields.rxFrames < 3 ? `${text.slice(0, 10)}Z${text[11]}` : text).toBe(fields.text);
  expect(show(fromHex(hex)).values).toEqual({ text: fields.text, ...readMorseBeacon(fields.text) });
});

test.each(ofKind('rf-switch'))('UP-27 $name', async ({ hex, fields }) => {
  expect(toHex(encode(switchCommand, decode(switchCommand, fromHex(hex)).value))).toBe(hex);
  const secret = new Uint8Array(32).fill(1);
  const sat = await flying({ ...BEFORE_A_PASS, radioSecurity: { key: new RadioKey(secret) } });
  toPass(sat);
  if (!fields.enabledBefore) sat.ground.send('transmitterOff', { secret: toHex(secret) });
  const isEnabled = () => report(sat, 'comms', 'extendedHealth').transmitter === 'on';
  expect(isEnabled()).toBe(fields.enabledBefore);
  sat.station.modem.send(framer(GROUND, SATELLITE)(fromHex(hex)));
  sat.run('2s');
  expect(isEnabled()).toBe(fields.enabledAfter);
});

test('UP-09 QB50’s epoch and scales agree with real frames of ON01SE', () => {
  const frames = read('real-frames').filter(({ kind }) => kind === 'qb50-scaling');
  expect(frames).toHaveLength(2);
  const { volts, batteryAmps, busAmps, celsius } = WOD_SCALES;
  for (const { hex, fields } of frames) {
    const reader = new Reader(fromHex(hex).subarray(20));
    expect(qb50Time.read(reader)).toBe(1000 * Date.parse(fields.time));
    reader.take(1);
    const ours = [volts, batteryAmps, busAmps, busAmps, celsius, celsius, celsius].map((each) =>
      each.read(reader),
    );
    const names = [
      'batteryV',
      'batteryA',
      'bus3v3A',
      'bus5vA',
      'commsTempC',
      'epsTempC',
      'batteryTempC',
    ];
    names.forEach((name, index) => expect(ours[index]).toBeCloseTo(fields[name], 3));
    expect(show(fromHex(hex))).toMatchObject({
      name: 'qb50Beacon',
      values: { batteryVolts: fields.batteryV },
    });
  }
});
