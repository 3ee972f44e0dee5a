import { describe, expect, it } from 'vitest';
import { fromHex } from '../src/core/bytes.js';
import { frameFor } from '../src/ground/ground.js';
import { fdirBench, reference } from '../src/missions/index.js';
import { simulate } from '../src/missions/simulate.js';
import { monitorLoad } from '../src/ground/sheets/monitor-load.js';
import { monitorSheetOf } from '../src/ground/sheets/monitor-sheet.js';
import { flatsat } from './support/cli.js';

/** Sends the bytes as another ground would, and gives the failures that come back. */
function uplink(sat, packets) {
  const { umbilical } = sat.spacecraft.links;
  const heard = [];
  sat.ground.packets.subscribe(
    ({ meaning }) => meaning.verification && heard.push(meaning.verification),
  );
  for (const packet of packets) {
    umbilical.write(frameFor(umbilical, packet));
    sat.run('500ms');
  }
  expect(heard.filter(({ failure }) => failure)).toEqual([]);
  expect(heard.filter(({ stage }) => stage === 'completed')).toHaveLength(packets.length);
}

const rulesOf = (sat, node) =>
  ['reportMonitors', 'reportActions'].map((name) =>
    sat.ground.send(`${node}.${name}`).replies.map(({ values }) => values),
  );

describe('a monitor sheet as a telecommand load', () => {
  it('turns a bench with the published sheet into one that survives a drifting sensor', async () => {
    const { stdout } = flatsat([
      'export',
      'load',
      'fdir-bench',
      '--monitors',
      'hardened',
      '--replace',
    ]);
    const loaded = await simulate(fdirBench, { monitors: 'published' });
    const born = await simulate(fdirBench, { monitors: 'hardened' });
    for (const sat of [loaded, born]) sat.run('5s');
    expect(rulesOf(loaded, 'obc')).not.toEqual(rulesOf(born, 'obc'));
    uplink(loaded, stdout.trim().split('\n').map(fromHex));
    expect(rulesOf(loaded, 'obc')).toEqual(rulesOf(born, 'obc'));
    loaded.inject('sensor1.offset by=-30');
    loaded.run('20s');
    expect([loaded.ground.value('t1Status'), loaded.violations]).toEqual(['DISABLED', []]);
  });

  it('loads each node of the reference with the rules that it boots with', async () => {
    const sheet = monitorSheetOf(reference);
    const load = monitorLoad(reference.createProtocol(), sheet, { replaces: true });
    const sat = await simulate(reference, { isCommissioned: true });
    sat.run('3min');
    const before = ['obc', 'eps', 'adcs'].map((node) => rulesOf(sat, node));
    uplink(
      sat,
      load
        .filter(({ type }) => ['obc', 'eps', 'adcs'].includes(type.node))
        .map(({ packet }) => packet),
    );
    expect(['obc', 'eps', 'adcs'].map((node) => rulesOf(sat, node))).toEqual(before);
  });
});
