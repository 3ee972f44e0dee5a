import { expect, test } from 'vitest';
import { toHex } from '../../src/core/bytes.js';
import { Random } from '../../src/core/random.js';
import { frameFor } from '../../src/ground/ground.js';
import { fdirBench, simulate } from '../../src/index.js';
import { benchProfile as profile } from '../support/declared.js';
import { mutate, mutatedCommands, retainedBytes } from '../support/mutation.js';
import { withCrc } from '../support/packets.js';
import { ask } from '../support/rig.js';
import { monitorRows } from '../support/sheets.js';

const SERVICES = [3, 5, 8, 12, 17, 19, 20];
const COUNTERS = ['commandsAccepted', 'commandsRefused', 'framesDamaged'];
const RESTART = toHex(Buffer.from('restartSystem'));

test('a million random and mutated commands cause no exception, reset or growth, and each is counted', async () => {
  // With no action ever enabled, every command that the node counts is one of ours.
  const only = ({ service, name }) => SERVICES.includes(service) && name !== 'enableActions';
  const pool = [...mutatedCommands(profile, { rounds: 100, only })]
    .map(({ packet }) => packet)
    .filter((packet) => packet.length >= 13 && !toHex(packet).includes(RESTART));
  const sat = await simulate(fdirBench, { monitors: monitorRows() });
  const { umbilical } = sat.spacecraft.links;
  const random = new Random(1);
  const sources = [
    () => random.bytes(random.below(40)),
    () => mutate(random.pick(pool), random),
    () => random.pick(pool),
    () => {
      const body = random.pick(pool).slice(0, -2);
      if (body.length > 11) body[11 + random.below(body.length - 11)] = random.below(256);
      return withCrc(toHex(body));
    },
  ];
  const send = (count) => {
    for (let sent = 0; sent < count; sent++) {
      const frame = frameFor(umbilical, random.pick(sources)());
      while (!umbilical.write(frame)) sat.run('50ms');
    }
    sat.run('5s');
    return retainedBytes();
  };
  sat.run('1s');
  const early = send(200_000);
  expect(send(800_000) - early).toBeLessThan(2e6);

  ask(sat, 'reportParameters', { parameterIds: [...COUNTERS, 'taskErrors'] });
  const [accepted, refused, damaged] = COUNTERS.map((name) => sat.ground.value(name));
  expect(accepted + refused + damaged).toBe(1_000_001);
  expect(Math.min(accepted, refused)).toBeGreaterThan(200_000);
  expect([sat.ground.value('taskErrors'), sat.resets]).toEqual([0, []]);
});
