import { describe, expect, test } from 'vitest';
import { ms, seconds, toSeconds } from '../../src/core/time.js';
import { BootCounter } from '../../src/flight/boot/boot-count.js';
import {
  TICK,
  timerSetting,
  WATCHDOG,
  watchdogSetting,
} from '../../src/missions/delfi-n3xt/clocks.js';
import { DEPLOYABLES, SUBSYSTEMS } from '../../src/missions/delfi-n3xt/devices.js';
import { norFlash } from '../../src/sim/memories/models.js';
import { delfi } from '../support/delfi.js';
import { bareMemory, complete, sweepPowerCuts } from '../support/storage.js';

const fresh = () => delfi({ isCommissioned: false });
const powered = (sat) => SUBSYSTEMS.filter((name) => sat.truth(`${name}.powered`));
const reach = (sat, mode, limit = '20min') => {
  expect(sat.runUntil(() => sat.mode() === mode, limit)).toBe(true);
  return toSeconds(sat.now);
};

describe('the first quarter of an hour', () => {
  test('DN-05 DN-07 DN-08 DN-09 boots, waits 600 s in silence, deploys in order, and then transmits', () => {
    const sat = fresh();
    sat.run('1s');
    expect([sat.mode(), powered(sat)]).toEqual(['boot', ['obc-a', 'obc-b']]);
    const begun = reach(sat, 'delay');
    sat.run('1s');
    expect(powered(sat)).toEqual(['obc-a', 'obc-b', 'dab-a', 'ptrx', 'stx', 'sdm']);
    expect([sat.truth('ptrx.rate'), sat.truth('stx.transmitting')]).toEqual([2400, false]);
    expect(reach(sat, 'deployment') - begun).toBeCloseTo(600, 1);
    expect(sat.truth('deployed')).toBe(0);
    for (const [index, name] of DEPLOYABLES.entries()) {
      sat.run('16s');
      expect([sat.truth(`${name}.deployed`), sat.truth('deployed')]).toEqual([true, index + 1]);
    }
    expect(reach(sat, 'main') - begun).toBeCloseTo(600 + 16 * 16 + 2, 1);
    expect(sat.truth('ptrx.framesSent')).toBe(0);
    sat.run('5s');
    expect(sat.truth('ptrx.framesSent')).toBeGreaterThan(3);
    const vectors = new Set(sat.named('status').map(({ values }) => values.attempted));
    expect([...vectors]).toEqual(Array.from({ length: 17 }, (_, count) => 2 ** count - 1));
    expect([sat.last('frameOne').deployBits, sat.violations]).toEqual([0xff, []]);
  });

  test('DN-08 a reset at 2 min 30 s leaves 8 minutes', () => {
    const sat = fresh();
    sat.run('150s');
    sat.inject('satellite.power-cut until=1s');
    sat.run('1s');
    const resumed = reach(sat, 'delay');
    expect(reach(sat, 'deployment') - resumed).toBeCloseTo(480, 1);
  });

  test('DN-05 DN-08 DN-09 a telecommand ends the delay, and the secondary resistors do what the primary cannot', () => {
    const sat = fresh();
    sat.inject('antenna-yp.primary-open');
    sat.run('5s');
    expect(sat.ground.send('skipDelay').completed).toBe(true);
    reach(sat, 'deployment', '3s');
    sat.run('150s');
    sat.inject('obc-a.reset');
    sat.run('5s');
    expect([sat.mode(), sat.truth('deployed'), sat.ground.value('attempted')]).toEqual([
      'deployment',
      7,
      0xff,
    ]);
    reach(sat, 'main', '150s');
    expect([sat.truth('deployed'), sat.violations]).toEqual([8, []]);
  });

  test('DN-09 a telecommand arms it again, and the second board stands in for the first', () => {
    const sat = delfi();
    sat.inject('dab-a.dead');
    sat.run('3s');
    expect(sat.ground.send('rearmDeployment').completed).toBe(true);
    sat.run('60s');
    expect([sat.mode(), sat.truth('dab-a.powered'), sat.truth('dab-b.powered')]).toEqual([
      'deployment',
      false,
      true,
    ]);
    expect(reach(sat, 'main')).toBeLessThan(20 + 18 * 16);
  });

  test('DN-09 a new master that has not heard of the last burn waits for it to end', () => {
    const sat = delfi();
    sat.run('2s');
    sat.ground.send('rearmDeployment');
    sat.run('20s');
    // Its vector is in its own flash, and not yet in the other's, when the second burn begins.
    const cells = sat.world.memories.get('obc-a-flash');
    const stop = cells.changed.subscribe(() => (stop(), sat.inject('obc-a.dead', sat.now + ms(8))));
    sat.run('1min');
    expect([sat.truth('bus.master'), sat.violations]).toEqual(['obc-b', []]);
  });

  test('the invariant of silence is broken by a satellite whose flash says that it has waited', () => {
    const [sat, done] = [fresh(), delfi()];
    const bytes = done.world.memories.get('obc-a-flash').read(0, 512);
    sat.world.memories.get('obc-a-flash').finish({ offset: 0, length: 512, bytes });
    sat.run('5s');
    expect(sat.violations).toMatchObject([{ invariant: 'waits-out-the-delay' }]);
  });

  test('the invariant of one burn at a time is broken by a pass-through', () => {
    const sat = delfi();
    sat.run('2s');
    for (const data of ['b400ff', 'b401fe'])
      sat.ground.send('passThrough', { device: 'dab-a', data });
    expect(sat.violations).toMatchObject([{ invariant: 'burns-one-at-a-time' }]);
  });
});

describe('DN-06 the boot counter', () => {
  const model = norFlash({ sizeBytes: 1024, blockBytes: 512, pageBytes: 64 });

  test('counts each boot once up to 65535, with fewer than one erase in 256', () => {
    const flash = bareMemory(model);
    const counter = new BootCounter(flash);
    for (let boot = 1; boot <= 65_535; boot++) {
      complete(counter.increment());
      if (boot % 97 === 0 && counter.count !== boot) expect(counter.count).toBe(boot);
    }
    expect([counter.count, flash.cells.erases]).toEqual([65_535, 136]);
  });

  test('loses nothing to a cut during the erase', () => {
    const report = sweepPowerCuts({
      memories: { flash: model },
      *prepare({ flash }) {
        for (let boot = 0; boot < 2 * 481; boot++) yield* new BootCounter(flash).increment();
      },
      operate: ({ flash }) => new BootCounter(flash).increment(),
      recover: ({ flash }) => new BootCounter(flash).count,
      check: (count) => expect([962, 963]).toContain(count),
    });
    expect(report).toEqual({ failures: [], cutPoints: 18 });
  });

  test('goes up by one in the frames at each kind of reset', () => {
    const sat = delfi();
    const counts = ['obc-a.reset', 'obc-a.hard-fault', 'satellite.power-cut until=1s'].map(
      (fault) => {
        sat.inject(fault, sat.now + seconds(2.1));
        sat.run('9s');
        return sat.ground.value('bootCounter');
      },
    );
    expect(counts).toEqual([2, 3, 4]);
  });
});

describe('the loop', () => {
  test('DN-10 begins every 2 s with a general call, whatever fails to answer, and sends no frame twice', () => {
    const sat = delfi();
    sat.run('4s');
    for (const device of ['sdm', 'eps-a', 'dssb-stx', 'thermometer1']) sat.inject(`${device}.dead`);
    sat.ground.submit('testBitErrors loops=3');
    sat.inject('i2c.flip-acknowledge address=29 skip=60', '20s');
    sat.run('1min');
    expect(sat.calls).toHaveLength(32);
    sat.calls.forEach((at, index) =>
      expect(Math.abs(at - sat.calls[0] - 2 * index)).toBeLessThan(0.001),
    );
    // The radio sent what it had taken of the frame whose acknowledgement was lost.
    expect(sat.ground.counts).toMatchObject({ damaged: 1, missed: 1 });
  });

  test('DN-19 the settings follow from the two crystals', () => {
    expect(TICK).toEqual({ divider: 16, counts: 50_000, period: ms(100) });
    expect(WATCHDOG).toEqual({ divider: 8, counts: 32_768, period: seconds(8) });
    expect(watchdogSetting(ms(100))).toEqual({ divider: 8, counts: 512, period: ms(125) });
    expect(() => timerSetting(seconds(1))).toThrow('No timer setting');
    expect(() => watchdogSetting(seconds(9))).toThrow('No watchdog setting');
  });

  test('DN-19 the watchdog resets an OBC 8 s after its last loop began', () => {
    const sat = delfi();
    const loopAt = sat.afterCall();
    sat.inject('obc-a.hang');
    sat.run('10s');
    expect(sat.resets).toMatchObject([{ node: 'obc-a', cause: 'watchdog' }]);
    expect(toSeconds(sat.resets[0].at) - loopAt).toBeCloseTo(8, 2);
  });

  test('an error in the loop is a crash, so that campaigns see it', () => {
    const sat = delfi();
    sat.run('3s');
    sat.world.clocks.get('obc-a').set(NaN);
    sat.run('1s');
    expect(sat.resets).toMatchObject([{ cause: 'hard-fault', detail: 'loop has failed' }]);
  });

  test('DN-25 a subsystem that is wrongly off, or wrongly on, is put right in the next loop', () => {
    const sat = delfi();
    const before = (sat.afterCall(), powered(sat));
    sat.inject('dssb-sdm.reset');
    expect(sat.truth('sdm.powered')).toBe(false);
    sat.afterCall();
    expect(powered(sat)).toEqual(before);
    sat.ground.submit('passThrough device=dssb-thruster data=5a01fe');
    expect(sat.runUntil(() => sat.truth('thruster.powered'), '5s')).toBe(true);
    sat.afterCall('3s');
    expect([powered(sat), sat.ground.value('powerCorrections')]).toEqual([before, 2]);
  });
});

test('DN-05 DN-26 the test interface watches and commands from the next boot, until it is removed', () => {
  const sat = fresh();
  sat.inject('test-interface.plugged-in');
  sat.inject('station.down');
  sat.run('12min');
  expect([sat.mode(), sat.ground.value('delayLeft'), sat.truth('deployed')]).toEqual([
    'test',
    600,
    0,
  ]);
  expect(sat.ground.send('setPower subsystem=thruster on=true').completed).toBe(true);
  sat.run('4s');
  expect(sat.last('frameOne').thrusterStatus).toEqual(Uint8Array.of(1, 2, 3, 4, 5));
  expect(sat.truth('ptrx.framesSent')).toBe(0);
  sat.mend('test-interface');
  reach(sat, 'boot', '3s');
  reach(sat, 'delay', '3s');
  sat.inject('test-interface.plugged-in');
  sat.run('10s');
  expect(sat.mode()).toBe('delay');
});
