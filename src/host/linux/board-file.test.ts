import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { fdirBench } from '../../missions/index.js';
import { parseBoardFile } from './board-file.js';
import { needsOf } from './needs.js';

const example = (name) =>
  readFileSync(new URL(`../../../examples/linux/${name}.yaml`, import.meta.url), 'utf8');
const parse = (text) => parseBoardFile(text, '/etc/board.yaml', needsOf(fdirBench.flyable.obc));
const GOOD = `version: 1
serial:
  umbilical: /dev/ttyUSB0
i2c:
  i2c1: /dev/i2c-1
  i2c2: none
switches:
  switch1: { chip: 0, line: 17 }
  switch2: { chip: gpiochip0, line: 27, activeLow: yes }
analog:
  mcu-sensor: { file: temp, scale: 0.001 }
watchdog:
  timeout: 5 s
`;

test('a board file gives each port its device, with paths from its own folder', () => {
  const { stateFolder, watchdog, ports } = parse(GOOD);
  const devices = Object.values(ports).flatMap((all) =>
    [...all.values()].map((each) => each.device),
  );
  expect(stateFolder).toBe('/etc/flight-state');
  expect(watchdog).toEqual({ timeout: 5e6, startup: 30e6 });
  expect(devices).toEqual([
    { scheme: 'serial', path: '/dev/ttyUSB0' },
    1,
    undefined,
    { chip: 0, line: 17, activeLow: false },
    { chip: 0, line: 27, activeLow: true },
    { file: '/etc/temp', scale: 0.001, offset: 0 },
  ]);
  expect(parse(GOOD.replaceAll('\n', '  \r\n'))).toEqual(parse(GOOD));
});

test.each(['desktop', 'raspberry-pi'])('the example %s fits the bench', (name) => {
  expect(parse(example(name)).ports.serial.get('umbilical').device).toBeDefined();
});

test.each([
  ['version: 1', 'version: 2\nspi: {}', 'line 1: it is for a newer Flatsat'],
  ['version: 1', '', '"version: 1" is missing'],
  ['umbilical', 'umbilicle', 'line 3: unknown port "umbilicle"; did you mean "umbilical"?'],
  ['  i2c2: none\n', '', 'line 5: under "i2c:" the node needs "i2c2: /dev/i2c-1", or "i2c2: none"'],
  ['i2c2', 'i2c1', 'line 6: "i2c1" is given twice'],
  ['/dev/ttyUSB0', 'serial:///dev/ttyUSB0?baud=fast', /line 3: .* the baud rate must be/],
  ['/dev/ttyUSB0', 'udp://127.0.0.1:5000', 'line 3: a node’s serial line takes a device'],
  ['/dev/i2c-1', '/dev/spidev0.0', 'line 5: "/dev/spidev0.0" is no bus'],
  ['line: 27', 'line: 17', /line 9: line 17 of chip 0 is taken already, at .* line 8/],
  ['line: 17', 'pin: 17', 'line 8: unknown key "pin"'],
  ['line: 17', 'line: -1', 'line 8: line: '],
  ['0.001', 'milli', 'line 11: scale: '],
  ['5 s', '5', 'line 13: timeout: "5" is not a duration'],
  ['5 s', '1 ms', 'line 13: timeout: "1 ms" is not from 100 ms to 1 h'],
  ['  i2c2', '\ti2c2', /line \d: it is no YAML/],
])('with %j as %j it is refused at its line', (right, wrong, problem) => {
  expect(() => parse(GOOD.replace(right, wrong))).toThrow(problem);
});

test('a port’s name can lead nowhere outside the state folder', () => {
  const node = { ports: (take) => take.memory('../flash') };
  expect(() => needsOf(node)).toThrow('"../flash" is no name for a port');
});
