import { expect, test } from 'vitest';
import { fromHex, toHex } from '../../core/bytes.js';
import { complete } from '../../sim/memories/power-cuts.js';
import { slcanBus } from './slcan.js';

function adapter(options, hasRoom = true) {
  const rig = { sent: '', heard: [], hasRoom };
  const uart = {
    write(bytes) {
      if (rig.hasRoom) rig.sent += Buffer.from(bytes).toString();
      return rig.hasRoom;
    },
    onReceive: (receive) => (rig.say = (text) => receive(Buffer.from(text))),
  };
  const bus = slcanBus(uart, options);
  bus.onReceive(
    (id) => id !== 0x111,
    (id, frame) => rig.heard.push(`${id.toString(16)} ${toHex(frame)}`),
  );
  rig.send = (id, ...frames) => complete(bus.transmit(id, frames.map(fromHex)));
  return rig;
}

test('opens at its bit rate, and writes frames as python-can does', () => {
  const rig = adapter({ bitRate: 500_000 });
  expect(rig.send(0x5a, '11aaff', '')).toBe(true);
  expect(rig.sent).toBe('\rC\rS6\rO\rt05A311AAFF\rt05A0\r');
  expect(() => adapter({ bitRate: 800_000 })).toThrow('bitRate 800000 is none of 10000');
  expect(() => rig.send(0x800, '')).toThrow('11-bit id');
});

test('gives up on a UART with no room, and opens when there is some', () => {
  const rig = adapter({}, false);
  expect(rig.send(1, '02')).toBe(false);
  rig.hasRoom = true;
  expect([rig.send(1, '02'), rig.sent]).toEqual([true, '\rC\rS8\rO\rt001102\r']);
});

test('hears frames in any pieces, among answers, time stamps and damage', () => {
  const rig = adapter();
  const damaged = ['t4563112', 't8000', 't1239', 't12310g', 'xt1230', `t1238${'0'.repeat(9999)}`];
  const foreign = ['T12ABCDEF2AA55', 'r1230', 'z', 't1110'];
  const text = `\r\x07t4563112233\r${[...damaged, ...foreign].join('\r')}\rt7ff80102030405060708EA5F\r`;
  for (const character of text) rig.say(character);
  expect(rig.heard).toEqual(['456 112233', '7ff 0102030405060708']);
});
