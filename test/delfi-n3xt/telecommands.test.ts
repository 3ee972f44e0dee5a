import { describe, expect, test } from 'vitest';
import { concatBytes, fromHex, toHex } from '../../src/core/bytes.js';
import { delfiN3xt } from '../../src/missions/delfi-n3xt/index.js';
import { HEADERS } from '../../src/missions/delfi-n3xt/radio-frames.js';
import { RadioKey } from '../../src/protocol/radio/envelope.js';
import { readMonitorSheet } from '../../src/ground/sheets/monitor-sheet.js';
import { csvSheet } from '../../src/ground/sheets/sheet.js';
import { delfi, poweredUp } from '../support/delfi.js';

function flying(options) {
  const sat = delfi(options);
  sat.run('2s');
  return sat;
}

function restart(sat) {
  sat.inject('satellite.power-cut until=1s');
  sat.run('7s');
}

describe('DN-17', () => {
  test('0x01 writes flash, and 0x02 only its copy in RAM', () => {
    const sat = flying();
    const power = () => [sat.truth('thruster.powered'), sat.truth('adcs-a.powered')];
    expect([sat.sendBytes('01 0010 01'), sat.sendBytes('02 0009 01')]).toEqual(['done', 'done']);
    sat.run('2s');
    expect([power(), sat.ground.value('lastCommand')]).toEqual([[true, true], 0x02000901]);
    restart(sat);
    expect(power()).toEqual([true, false]);
  });

  test('0x04 passes bytes on, 0x80 does nothing, and 0x40 0xAA resets', () => {
    const sat = flying();
    expect([sat.sendBytes('04 22 5a01fe'), sat.truth('stx.transmitting')]).toEqual(['done', true]);
    expect([sat.sendBytes('80'), sat.ground.value('lastCommand'), sat.resets]).toEqual([
      'done',
      0x80000000,
      [],
    ]);
    expect(sat.sendBytes('40aa')).toBe('done');
    sat.run('5s');
    expect(sat.resets).toMatchObject([{ node: 'obc-a', cause: 'commanded' }]);
    expect([sat.ground.value('master'), sat.truth('stx.transmitting')]).toEqual(['obc-a', false]);
  });

  test('all else is refused, and changes nothing', () => {
    const sat = flying();
    const refusals = {
      'unknown-command': [
        '00',
        '03 0000 00',
        '40',
        '40ab',
        '40aa00',
        '8000',
        '04',
        '04 22',
        '04 80 00',
      ],
      'out-of-bounds': ['01', '01 0000', '01 0012 00', '01 0011 0000', '02 ffff 00', '02 0100 00'],
      'bad-value': ['01 0000 0259', '02 0004 02', '01 0009 02', '01 0005 0800'],
      'bus-failed': ['04 24 00'],
    };
    for (const [result, commands] of Object.entries(refusals))
      for (const hex of commands) expect([hex, sat.sendBytes(hex)]).toEqual([hex, result]);
    expect(sat.last('status')).toMatchObject({ mode: 'main', commandsAccepted: 0, taskErrors: 0 });
    expect([sat.ground.value('lastCommand'), sat.resets]).toEqual([0, []]);
    expect(sat.ground.send('writeRam address=18 data=00').failures).toEqual(['out-of-bounds']);
    expect(() => sat.ground.send('writeRam', { address: 0, data: '00'.repeat(70) })).toThrow(
      'at most 72 bytes',
    );
  });
});

test('DN-16 one telecommand is fetched in a loop, from the primary radio first', () => {
  const sat = poweredUp();
  sat.afterCall('100ms');
  const records = [1, 2, 3].map(() => sat.ground.submit('ping'));
  sat.run('16s');
  const times = records.map(({ steps }) => steps[0].at / 1e6);
  expect([times[1] - times[0], times[2] - times[1]].map(Math.round)).toEqual([2, 2]);
  // The ITRX heard them too, and its copies were not obeyed.
  expect([sat.ground.value('lastReceiver'), sat.ground.value('commandsAccepted')]).toEqual([0, 4]);
});

describe('DN-18', () => {
  const key = new RadioKey(fromHex('5a'.repeat(32)));
  const content = fromHex('04225a01fe');
  const sealed = (by, form = 'encrypted') => by.seal({ form, sender: 1, counter: 7, content });
  const isObeyed = (sat, info) => {
    sat.station.modem.send(concatBytes([HEADERS.command, info]));
    return sat.runUntil(() => sat.truth('stx.transmitting'), '4s');
  };

  test('nothing is accepted in the clear, only signed, altered, or under another key', () => {
    const sat = flying({ radioSecurity: { key, form: 'signed' } });
    const altered = sealed(key).map((byte, at) => (at === 9 ? byte ^ 1 : byte));
    for (const info of [content, sealed(key, 'signed'), altered, sealed(new RadioKey())])
      expect(isObeyed(sat, info)).toBe(false);
    expect([sat.named('verdict'), sat.ground.value('commandsRefused')]).toEqual([[], 4]);
    expect(toHex(sealed(key))).not.toContain(toHex(content));
    expect([isObeyed(sat, sealed(key)), sat.ground.send('ping').completed]).toEqual([true, true]);
  });

  test('a recording is obeyed by neither OBC', () => {
    const sat = flying({ radioSecurity: { key, form: 'encrypted' } });
    expect(isObeyed(sat, sealed(key))).toBe(true);
    sat.run('1s');
    restart(sat);
    expect(isObeyed(sat, sealed(key))).toBe(false);
    sat.inject('obc-a.dead');
    sat.run('5s');
    expect([isObeyed(sat, sealed(key)), sat.truth('bus.master')]).toEqual([false, 'obc-b']);
  });
});

test('DN-24 a damaged flash parameter gives way to its default, alone, and is reported', () => {
  const sat = flying();
  sat.ground.send('writeFlash address=thruster data=0100');
  const cells = sat.world.memories.get('obc-a-flash');
  // The third image, after commissioning and the command's counter. The SDM's byte is at 52.
  const imageBytes = 94;
  expect(cells.read(2 * imageBytes + 52, 1)[0]).toBe(0);
  sat.inject(`obc-a-flash.upset address=${2 * imageBytes + 52 + 1} bit=3`);
  sat.run('2s');
  expect(sat.truth('sdm.powered')).toBe(false);
  restart(sat);
  expect([sat.truth('thruster.powered'), sat.truth('sdm.powered')]).toEqual([true, true]);
  expect([sat.eventsOf('parameterDamaged'), sat.ground.value('damagedParameters')]).toEqual([
    [{ name: 'sdm' }],
    1,
  ]);
  restart(sat);
  expect(sat.ground.value('damagedParameters')).toBe(0);
});

test('a monitor sheet can watch a number in the frames, and set off a telecommand', () => {
  const text = `id,parameter,valid when,interval,repetitions,nominal,event,action
1,obcTemperature,,2 s,2,<= 60,20,setPower subsystem=sdm on=false`;
  const sat = flying({ monitors: readMonitorSheet(csvSheet(text, 'own.csv'), delfiN3xt) });
  const released = [];
  sat.ground.tracker.updates.subscribe(({ origin, status }) =>
    released.push(`${origin} ${status}`),
  );
  sat.run('10s');
  expect(sat.truth('sdm.powered')).toBe(true);
  sat.inject('obc-a-thermometer.offset by=70');
  sat.run('12s');
  expect([sat.truth('sdm.powered'), released.at(-1)]).toEqual([false, 'on-board completed']);
});
