import { describe, expect, test } from 'vitest';
import { CanLines } from '../../../src/sim/buses/can.js';
import { Life } from '../../../src/sim/life.js';
import { World } from '../../../src/sim/world.js';
import { DEFAULT_START } from '../../../src/spacecraft/simulation.js';
import { forF405, onABench } from './bench.js';

const [TXFP, RFLM, NART, ABOM] = [4, 8, 0x10, 0x40];
// The first mailbox is on the wire before the others are filled. After it, the lowest id goes first.
const HEARD = [
  '402 in 0 by 4: 1 aa',
  '123 in 1 by 0: 2 bbcc',
  '1abcdef0 in 1 by 1: 4 4030201',
  '300? in 0 by 1: 5 0',
  '5aa in 1 by 2: 0 0',
];

function onABus() {
  const world = new World(1, DEFAULT_START);
  const nodes = ['obc', 'eps', 'peer'];
  const bus = new CanLines(world, { name: 'can', about: '', nodes, bitsPerSecond: 1e6 });
  return {
    addChip: (name, ...flags) =>
      onABench(forF405('can.c', ...flags), {
        world,
        name,
        plug(life) {
          const { tx, rx } = bus.leads(life, name);
          return flags.includes('-DUNIT=2') ? { PB12: rx, PB13: tx } : { PB8: rx, PB9: tx };
        },
      }),
    /** As flight code in TypeScript has the bus. */
    addPeer() {
      const port = bus.port(new Life(() => false, expect.unreachable), 'peer');
      const heard = [];
      port.onReceive(
        () => true,
        (id, frame) => heard.push(`${id.toString(16)} ${Buffer.from(frame).toString('hex')}`),
      );
      return {
        heard,
        send: (id, ...bytes) =>
          port
            .transmit(
              id,
              bytes.map((byte) => Uint8Array.of(byte)),
            )
            .next(),
      };
    },
  };
}

describe('bxCAN', () => {
  test('two chips share a bus with a node in TypeScript, which sees only plain frames', () => {
    const { addChip, addPeer } = onABus();
    const [obc, eps, peer] = [addChip('obc', '-DSENDS=6'), addChip('eps', '-DUNIT=2'), addPeer()];
    obc.run('20ms');
    expect(eps.lines().sort()).toEqual([...HEARD].sort());
    expect(eps.lines().slice(0, 3)).toEqual(HEARD.slice(0, 3));
    expect(peer.heard).toEqual(['402 aa', '123 ccbb', '300 00']);
    peer.send(0x12f, 1, 2, 3, 4, 5);
    obc.run('20ms');
    expect(obc.lines()).toEqual([1, 2, 3, 4, 5].map((byte) => `12f in 0 by 0: 1 ${byte}`));
    expect([obc.chip.lacks.size, eps.chip.lacks.size]).toEqual([0, 0]);
  });

  test('in silent loop-back it hears only itself, and under TXFP in the order of asking', () => {
    const { addChip, addPeer } = onABus();
    const obc = addChip('obc', '-DSENDS=3', `-DMODE=${TXFP}`, '-DTIMING=0xc0000000');
    const peer = addPeer();
    obc.run('20ms');
    expect([obc.lines(), peer.heard]).toEqual([[HEARD[0], HEARD[2], HEARD[1]], []]);
  });

  test.each([
    [0, 4],
    [RFLM, 3],
  ])('with MCR at %i, a FIFO that overruns ends with frame %i', (mode, last) => {
    const { addChip, addPeer } = onABus();
    const obc = addChip('obc', '-DDEAF', `-DMODE=${mode}`);
    obc.run('5ms');
    addPeer().send(0x400, 1, 2, 3, 4);
    obc.run('20ms');
    expect(obc.lines()).toEqual([
      'fifo 1b',
      ...[1, 2, last].map((byte) => `400 in 0 by 2: 1 ${byte}`),
    ]);
  });

  test.each([
    [0, 'flags 2, code 3', 2],
    [NART, '', 0],
  ])('with MCR at %i and nobody to acknowledge, it shows %j', (mode, shown, frames) => {
    const { addChip, addPeer } = onABus();
    const obc = addChip('obc', '-DSENDS=3', `-DMODE=${mode}`);
    obc.run('30ms');
    expect(obc.lines()).toEqual([shown]);
    const peer = addPeer();
    obc.run('10ms');
    expect(peer.heard).toHaveLength(frames);
  });

  test.each([
    [0, 'flags 6', 0],
    [ABOM, 'flags 0', 2],
  ])('with MCR at %i, a bus that was held leaves it at %s', (mode, flags, frames) => {
    const { addChip, addPeer } = onABus();
    const [obc, peer] = [addChip('obc', '-DSENDS=3', `-DMODE=${mode}`), addPeer()];
    obc.run('1500us');
    obc.inject('can.stuck-dominant until=20ms');
    obc.run('19ms');
    expect(obc.lines().at(-1)).toBe('flags 6, code 5');
    obc.run('10ms');
    expect([obc.lines().at(-1).slice(0, 7), peer.heard.length]).toEqual([flags, frames]);
  });

  test('at the wrong bit rate it goes bus-off, and nobody hears it', () => {
    const { addChip, addPeer } = onABus();
    const [obc, peer] = [addChip('obc', '-DSENDS=3', '-DTIMING=1'), addPeer()];
    obc.run('20ms');
    expect([obc.lines().at(-1), peer.heard]).toEqual(['flags 6, code 5', []]);
  });
});
