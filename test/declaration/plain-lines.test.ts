import { expect, test } from 'vitest';
import { simulate } from '../../src/index.js';
import { analogInput, node, wire } from '../../src/parts/index.js';
import { twoUnit } from '../support/declared.js';

test('a wire joins two nodes, and falls only with the one that drives it', async () => {
  const line = wire();
  const boards = {};
  const nodeOf = (name) =>
    node({ devices: { line }, boot: (board) => void (boards[name] = board) });
  const nodes = { camera: nodeOf('camera'), logger: nodeOf('logger') };
  const sat = await simulate(twoUnit({ nodes }), { isCommissioned: true });
  sat.run('1min');
  boards.camera.line.set(true);
  const levels = ['logger.reset', 'line.cut until=2s', 'line.cut until=1ms', 'camera.reset'].map(
    (fault) => {
      sat.inject(fault);
      sat.run('1s');
      const level = boards.logger.line.read();
      sat.run('2s');
      return level;
    },
  );
  expect(levels).toEqual([true, false, true, false]);
});

test('a voltage follows its truth, sticks and jumps, for flight code and for a pin', async () => {
  let [input, truth] = [undefined, 1.25];
  const sense = analogInput({ volts: () => () => truth });
  const camera = node({ devices: { sense }, boot: (board) => void (input = board.sense) });
  const sat = await simulate(twoUnit({ nodes: { camera } }), { isCommissioned: true });
  sat.run('1min');
  const seen = [input.read()];
  truth = 2;
  for (const fault of ['sense.offset by=3', 'sense.stuck at=0.5']) {
    sat.inject(fault);
    sat.run('1s');
    seen.push(input.read());
  }
  expect([...seen, sense.leads.plug(input).volts.readVolts()]).toEqual([1.25, 3.3, 0.5, 0.5]);
  expect(() => analogInput({ volts: 'high' })).toThrow(/volts/);
});
