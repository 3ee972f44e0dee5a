import { beforeAll, describe, expect, it } from 'vitest';
import { toHex } from '../../src/core/bytes.js';
import { Random } from '../../src/core/random.js';
import { ms } from '../../src/core/time.js';
import { compileCommand, presentValues } from '../../src/ground/commands.js';
import { amended } from '../../src/upsat-bus/dialect/packet.js';
import { upsat } from '../../src/missions/upsat/index.js';
import { ask, refusals } from '../support/rig.js';
import {
  BEFORE_A_PASS,
  catalogue,
  dateIn,
  download,
  flying,
  scriptFor,
  toRadio,
} from '../support/upsat-data.js';

const photo = (seed, size = 2047) => toHex(new Random(seed).bytes(size));

describe('service 13, part by part', () => {
  const protocol = upsat.createProtocol();
  const packetOf = (name, args) => compileCommand(protocol, { name, args }).packet;
  let sat;
  let heard = [];

  /** Straight to the station, while the courier stays on the umbilical and hears nothing. */
  function tell(name, args, wait = '2s') {
    heard = [];
    if (name) sat.station.command(amended(packetOf(name, args), { ack: 0 }));
    sat.run(wait);
    return heard.map(({ name, values: { unit, part } }) => [name, unit, part].join(' ').trim());
  }

  beforeAll(async () => {
    sat = await flying(BEFORE_A_PASS);
    toRadio(sat);
    sat.mend('umbilical');
    sat.station.live.subscribe((bytes) => {
      const packet = protocol.decode(bytes);
      if (packet.service === 13) heard.push({ ...packet, at: sat.now });
    });
  });

  it('UP-16: takes parts in order, one transfer at a time, and runs the command once', () => {
    const content = photo(1, 500);
    const whole = amended(packetOf('uploadFile', { store: 'photos', content }), { peerId: 6 });
    const part = (unit, part) => ({
      unit,
      part,
      content: whole.slice(192 * part, 192 * (part + 1)),
    });
    expect(tell('firstUplinkPart', part(7, 0))).toEqual(['partReceived 7 0']);
    expect(tell('firstUplinkPart', part(8, 0))).toEqual(['uplinkAborted 8']);
    expect(tell('lastUplinkPart', part(7, 2))).toEqual(['uplinkAborted 7']);
    tell('firstUplinkPart', part(7, 0));
    expect(tell(undefined, {}, '5s')).toEqual([]);
    expect(tell(undefined, {}, '1s')).toEqual(['uplinkAborted 7']);
    tell('firstUplinkPart', part(7, 0));
    tell('abortUplink', { unit: 7 });
    expect(tell('firstUplinkPart', part(9, 0))).toEqual(['partReceived 9 0']);
    for (const [place, index] of [
      ['middle', 1],
      ['middle', 1],
      ['last', 2],
      ['last', 2],
    ])
      expect(tell(`${place}UplinkPart`, part(9, index))).toEqual([`partReceived 9 ${index}`]);
    expect([download(sat, 'photos', 1), download(sat, 'photos', 2)]).toEqual([[content], []]);
  });

  it('UP-17: sends a burst, then repeats until confirmed or timed out', () => {
    ask(sat, 'uploadFile', { store: 'photos', content: photo(1, 500) });
    const burst = () => tell('downloadFiles', { store: 'photos' }, '3s');
    expect(burst()).toEqual([
      'firstDownlinkPart 1 0',
      'middleDownlinkPart 1 1',
      'lastDownlinkPart 1 2',
    ]);
    expect(Math.abs(heard[1].at - heard[0].at - ms(200))).toBeLessThan(ms(10));
    expect(tell('repeatPart', { unit: 1, part: 1 }, '11s')).toEqual(['middleDownlinkPart 1 1']);
    expect(tell('repeatPart', { unit: 1, part: 0 }, '13s')).toEqual(['firstDownlinkPart 1 0']);
    expect(tell('repeatPart', { unit: 1, part: 0 })).toEqual(['downlinkAborted 1']);
    burst();
    tell('confirmDownlink', { unit: 2, parts: 2 });
    expect(tell('repeatPart', { unit: 2, part: 2 })).toEqual(['lastDownlinkPart 2 2']);
    tell('confirmDownlink', { unit: 2, parts: 3 });
    expect(tell('repeatPart', { unit: 2, part: 2 })).toEqual(['downlinkAborted 2']);
  });
});

describe('with the ground’s side, by radio', () => {
  it.each([1, 2])(
    'UP-16, UP-17: 2 KB go up once and come down with 3 frames in 10 lost (seed %i)',
    async (seed) => {
      const sat = await flying({ ...BEFORE_A_PASS, seed });
      toRadio(sat);
      sat.inject('station.interference rate=0.3');
      ask(sat, 'uploadFile', { store: 'photos', content: photo(seed) });
      for (let round = 0; round < 3; round++)
        expect(download(sat, 'photos')).toEqual([photo(seed)]);
      expect(ask(sat, 'eps.reportHousekeeping', { structure: 'statistics' })[0].in).toHaveLength(7);
      expect(refusals(sat, 'uploadFile', { store: 1, content: photo(seed, 300) })).toEqual([
        'data-length',
      ]);
      sat.mend('umbilical');
      sat.run('5s');
      expect(ask(sat, 'listFiles', { store: 'photos' })[0].files).toHaveLength(1);
    },
  );

  it('UP-21: a long script goes up, runs, and its science comes down', async () => {
    const sat = await flying(BEFORE_A_PASS);
    toRadio(sat);
    const lines = [
      'power-on wait=1s',
      `load-parameters data=${photo(1, 250)} wait=1s`,
      'science wait=55s',
      'power-off',
    ];
    ask(sat, 'uploadFile', { store: 'script1', content: scriptFor([dateIn(sat, 15)], lines) });
    sat.run('80s');
    expect(catalogue(sat).science.files).toBe(7);
    expect(download(sat, 'science', 1, 9).at(-1).slice(44)).toBe(sat.truth('probe.lastResponse'));
  });

  it('UP-13: a command in parts does not pass the firewall, and one out of a pass times out', async () => {
    const sat = await flying({ ...BEFORE_A_PASS, isRadioOnly: true });
    expect(sat.ground.send('uploadFile', { store: 12, content: photo(1) }).status).toBe('timeout');
    expect(sat.ground.send('downloadFiles', { store: 12 }).status).toBe('timeout');
    toRadio(sat);
    const off = compileCommand(sat.ground.protocol, {
      name: 'eps.powerOff',
      args: { device: 'comms' },
    });
    const content = amended(off.packet, { peerId: 6 });
    const verdicts = [];
    sat.ground.packets.subscribe(
      (packet) => packet.service === 1 && verdicts.push(presentValues(packet)),
    );
    sat.ground.submit('firstUplinkPart', { unit: 1, part: 0, content: content.slice(0, 8) });
    sat.ground.submit('lastUplinkPart', { unit: 1, part: 1, content: content.slice(8) });
    sat.run('5s');
    expect(verdicts).toMatchObject([{ status: 'firewalled' }]);
  });
});
