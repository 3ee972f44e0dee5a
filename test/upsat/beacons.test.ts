import { describe, expect, test } from 'vitest';
import { toHex } from '../../src/core/bytes.js';
import { encode } from '../../src/core/layout/index.js';
import { minutes, ms, seconds } from '../../src/core/time.js';
import { presentValues } from '../../src/ground/commands.js';
import { fieldsOf } from '../../src/host/server/packet-fields.js';
import { readMorseBeacon } from '../../src/upsat-bus/dialect/morse-beacon.js';
import { parsePacket } from '../../src/upsat-bus/dialect/packet.js';
import { framer, GROUND, SATELLITE, switchCommand } from '../../src/upsat-bus/dialect/radio.js';
import { parseWodFrame, WOD_FRAME_BYTES } from '../../src/upsat-bus/dialect/wod-frame.js';
import { UpsatViewer } from '../../src/upsat-bus/ground/viewer.js';
import { parseAx25 } from '../../src/protocol/radio/ax25.js';
import { RadioKey } from '../../src/protocol/radio/envelope.js';
import { ask, refusals } from '../support/rig.js';
import { BEFORE_A_PASS, download, flying, toRadio } from '../support/upsat-data.js';
import { exchange, gapsOf, ofType, packetOf, report, tap, toPass } from '../support/upsat.js';

const isWod = ({ frame }) => parseAx25(frame).destination.ssid === 14;
const infoOf = ({ frame }) => parseAx25(frame).info;

test('UP-08 TC[3,21] gives structures 1 to 9, in UPSat’s sizes', async () => {
  const sat = await flying();
  const sizesOf = (appId) => {
    const sizes = {};
    for (let id = 1; id <= 9; id++) {
      const [reply] = exchange(sat, packetOf({ appId, service: 3, subtype: 21 }, `0${id}`));
      if (reply) sizes[reply.data[0]] = reply.data.length - 1;
    }
    return sizes;
  };
  expect([1, 2, 3, 4].map(sizesOf)).toEqual([
    { 2: 50, 3: 16, 4: 228, 5: 196, 9: 200 },
    { 1: 6, 2: 34, 3: 16, 8: 20, 9: 200 },
    { 2: 83, 3: 16, 6: 18, 7: 40, 9: 200 },
    { 1: 1, 2: 29, 3: 16, 9: 200 },
  ]);
});

describe('whole-orbit data', () => {
  test('UP-09 is polled, logged and sent each minute, as 232 bytes outside any packet', async () => {
    const sat = await flying(BEFORE_A_PASS);
    const toEps = tap(sat, 'eps-uart');
    const frames = toPass(sat);
    sat.run('3min');
    const polls = ofType(toEps, 3, 21).filter(({ data }) => data[0] === 1);
    expect(new Set(gapsOf(polls.map(({ at }) => at)))).toEqual(new Set([minutes(1)]));
    const info = infoOf(frames.filter(isWod).at(-1));
    expect(info).toHaveLength(232);
    expect(parsePacket(info).ok).toBe(false);
    const { time, sets } = parseWodFrame(info);
    expect(sat.world.start + sat.now - time).toBeLessThan(minutes(2));
    expect(sets).toHaveLength(32);
    const filled = sets.filter(({ batteryVolts }) => batteryVolts > 3).length;
    expect(Math.abs(filled - sat.now / minutes(1))).toBeLessThan(2);
    expect(sets[0].batteryVolts).toBeCloseTo(sat.spacecraft.orbit.battery.volts, 0);
    expect(sets[0].batteryCelsius).toBeCloseTo(sat.truth('battery.celsius'), -0.6);
    const [logged] = download(sat, 'wod', filled);
    expect(logged).toHaveLength(2 * 228);
    expect(logged.slice(0, 8)).toBe(toHex(info.subarray(0, 4)));
  });

  test('UP-09 has zeros for a silent node, and keeps its sets through a reset', async () => {
    const sat = await flying();
    sat.run('3min');
    sat.inject('eps-uart.cut until=1min');
    sat.run('150s');
    const before = report(sat, 'obc', 'wod').sets;
    expect(before.slice(0, 3).map(({ batteryVolts }) => batteryVolts !== 'NaN')).toEqual([
      true,
      false,
      true,
    ]);
    expect(before[1]).toMatchObject({ batteryAmps: 'NaN', bus3v3Amps: 'NaN', cpuCelsius: 'NaN' });
    expect(before[1].commsCelsius).toBeGreaterThan(0);
    const [reply] = sat.ground.send('obc.reportHousekeeping', { structure: 'wod' }).replies;
    const { bytes, values } = reply;
    expect(values.sets[1]).toMatchObject({ batteryAmps: -1, bus3v3Amps: 0, cpuCelsius: -15 });
    expect(fieldsOf(reply).find(({ name }) => name === 'sets[1].batteryAmps').value).toBe('NaN');
    const { sets } = new UpsatViewer(sat.ground.protocol).show(bytes).values;
    expect(sets[0]).toEqual(before[0]);
    expect(sets[1]).toMatchObject({ batteryAmps: 'NaN', commsCelsius: before[1].commsCelsius });
    expect(new Set(Object.values(sets.at(-1)))).toEqual(new Set(['NaN']));
    sat.inject('obc.reset');
    sat.run('1min');
    expect(report(sat, 'obc', 'wod').sets.slice(1)).toEqual(before.slice(0, -1));
  });

  test('a silent node’s part of extended WOD is shown as no reading, and so is WOD without the OBC', async () => {
    const sat = await flying();
    sat.inject('eps-uart.cut');
    sat.run('2min');
    const [reply] = sat.ground.send('obc.reportHousekeeping', { structure: 'extendedWod' }).replies;
    const { eps, ...others } = presentValues(reply);
    expect(new Set(Object.values(eps))).toEqual(new Set(['NaN']));
    for (const part of Object.values(others)) expect(part.tick).toBeGreaterThan(0);
    expect(others.comms.sendFailures).toBe(0);
    const fields = fieldsOf(reply).filter(({ name }) => name.startsWith('eps.'));
    expect(new Set(fields.map(({ value }) => value))).toEqual(new Set(['NaN']));
    const empty = presentValues(sat.ground.protocol.decode(new Uint8Array(WOD_FRAME_BYTES)));
    expect([empty.time, empty.sets[0].batteryVolts]).toEqual(['NaN', 'NaN']);
  });

  test('UP-10 takes turns with extended WOD, a beacon every 30 s', async () => {
    const sat = await flying(BEFORE_A_PASS);
    const frames = toPass(sat);
    sat.run('4min');
    expect(frames).toHaveLength(8);
    for (const gap of gapsOf(frames.map(({ at }) => at)))
      expect(Math.abs(gap - seconds(30))).toBeLessThan(ms(500));
    expect(gapsOf(frames.map((each) => Number(isWod(each)))).map(Math.abs)).toEqual(
      Array(7).fill(1),
    );
    const extended = infoOf(frames.find((each) => !isWod(each)));
    expect(extended.length).toBeLessThanOrEqual(210);
    const { name, values } = sat.ground.protocol.decode(extended);
    expect(name).toBe('extendedWod');
    for (const node of ['obc', 'comms', 'adcs', 'eps'])
      expect(ms(values[node].tick)).toBeGreaterThan(frames[0].at - minutes(1));
  });
});

test('UP-11 Morse goes out every 5 minutes at 20 words a minute, with or without the OBC', async () => {
  const sat = await flying();
  const sent = [];
  const listen = (count) => {
    for (const end = sent.length + count; sent.length < end;) {
      sat.runUntil(() => sat.truth('cw.messages') > sent.length, '6min');
      sent.push({ at: sat.now, text: sat.truth('cw.text') });
    }
  };
  listen(2);
  const [low, high] = readMorseBeacon(sent[1].text).batteryMillivolts.split(' to ').map(Number);
  expect(1000 * sat.spacecraft.orbit.battery.volts).toBeCloseTo((low + high) / 2, -2.7);
  sat.inject('obc.dead');
  listen(2);
  expect(sent[3].text).toMatch(/^UPSAT00[A-Z]{5}$/);
  expect(sat.truth('cw.wordsPerMinute')).toBe(20);
  // Each is heard when it ends, and texts differ in length.
  for (const gap of gapsOf(sent.map(({ at }) => at)))
    expect(Math.abs(gap - minutes(5))).toBeLessThan(seconds(3));
});

test('UP-12 a pattern chooses the slots of extended WOD, and outlasts a reset', async () => {
  const sat = await flying(BEFORE_A_PASS);
  expect(refusals(sat, 'setPattern', { pattern: 0x1f })).toEqual(['data']);
  ask(sat, 'setPattern', { pattern: 0x48 });
  const frames = toPass(sat);
  sat.inject('comms.reset');
  sat.run('250s');
  expect(frames.map((each) => Number(!isWod(each)))).toEqual([0, 0, 0, 1, 0, 0, 1, 0]);
});

test('UP-13 COMMS refuses to let the radio switch off a vital subsystem, now or later', async () => {
  const sat = await flying(BEFORE_A_PASS);
  toRadio(sat);
  for (const device of ['obc', 'comms'])
    expect(refusals(sat, 'eps.powerOff', { device })).toEqual(['firewalled']);
  const inner = packetOf({ appId: 2, service: 8, subtype: 1 }, '0004');
  const scheduling = `010100000104ffffff7f3c000000${toHex(inner)}`;
  const heard = [];
  sat.station.live.subscribe((packet) => heard.push(parsePacket(packet)));
  sat.station.command(packetOf({ service: 11, subtype: 4, ack: 1 }, scheduling));
  sat.run('2s');
  expect(ofType(heard, 1, 2).map(({ data }) => data[4])).toEqual([55]);
  ask(sat, 'eps.powerOff', { device: 'adcs' });
  const running = () => ['obc', 'comms', 'adcs'].map((node) => sat.truth(`${node}.running`));
  expect(running()).toEqual([true, true, false]);

  // Nobody on the air may speak as a node.
  const asObc = packetOf({ appId: 2, peerId: 1, service: 8, subtype: 1 }, '0103');
  sat.station.modem.send(framer(GROUND, SATELLITE)(asObc));
  sat.run('2s');
  expect(running()).toEqual([true, true, false]);
  sat.mend('umbilical.cut');
  ask(sat, 'eps.powerOff', { device: 'comms' });
  expect(running()).toEqual([true, false, false]);
});

test('UP-26 UP-27 only the secret silences the transmitter, and no reboot or upset undoes that', async () => {
  const secret = new Uint8Array(32).map((_, index) => 7 * index);
  const sat = await flying({ ...BEFORE_A_PASS, radioSecurity: { key: new RadioKey(secret) } });
  toPass(sat);
  const send = (command) => {
    sat.station.modem.send(framer(GROUND, SATELLITE)(encode(switchCommand, command)));
    sat.run('2s');
  };
  const emissionsIn = (duration) => {
    const count = () => sat.truth('radio.framesSent') + sat.truth('cw.messages');
    const before = count();
    sat.run(duration);
    return count() - before;
  };
  send({ transmitter: 'off', secret: secret.with(31, 0) });
  expect(refusals(sat, 'transmitterOff', { secret: '00'.repeat(32) })).toEqual(['denied']);
  expect(emissionsIn('31s')).toBeGreaterThan(0);
  send({ transmitter: 'off', secret });
  sat.run('10s');
  // Each of the three copies in turn, and then the whole word in one.
  const upsets = [[0], [512], [1024], [0, 1, 2, 3]];
  for (const addresses of upsets) {
    for (const address of addresses) sat.inject(`comms-memory.upset address=${address} bit=2`);
    sat.inject('comms.power-cut until=1s');
    expect(emissionsIn('55s')).toBe(0);
  }
  expect(report(sat, 'comms', 'extendedHealth').transmitter).toBe('off');
  send({ transmitter: 'on' });
  expect(emissionsIn('31s')).toBeGreaterThan(0);
});
