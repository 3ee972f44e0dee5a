import { expect, test } from 'vitest';
import { linkBudget } from '../../src/astro/link-budget.js';
import { fromHex, NO_BYTES } from '../../src/core/bytes.js';
import { BAND } from '../../src/missions/tt-sat/comms/hardware.js';
import { GROUND, SATELLITE } from '../../src/upsat-bus/dialect/radio.js';
import { encodeAx25, parseAx25 } from '../../src/protocol/radio/ax25.js';
import * as code from '../../src/protocol/radio/line-code.js';
import { flatsat } from '../support/cli.js';
import { flyingInAPass } from '../support/tt-sat.js';

/** Through stuffing, NRZI and the scrambler and back, with one bit flipped if its place is given. */
function overTheAir(frame, flipped) {
  const flags = Array.from({ length: 4 }, () => [...code.FLAG_BITS]).flat();
  const line = code.scramble(
    code.toNrzi(Uint8Array.from([...flags, ...code.stuff(frame), ...flags])),
  );
  if (flipped !== undefined) line[flipped] ^= 1;
  return code.findFrames(code.fromNrzi(code.descramble(line)));
}

test.each([
  [{ type: 'I', pollFinal: true, number: 7, nextExpected: 1 }, 0x3e],
  [{ type: 'RR', pollFinal: false, nextExpected: 5 }, 0xa1],
  [{ type: 'RNR', pollFinal: false, nextExpected: 0 }, 0x05],
  [{ type: 'REJ', pollFinal: true, nextExpected: 2 }, 0x59],
  [{ type: 'SABM', pollFinal: true }, 0x3f],
  [{ type: 'DISC', pollFinal: true }, 0x53],
  [{ type: 'UA', pollFinal: true }, 0x73],
  [{ type: 'UI', pollFinal: false }, 0x03],
])(
  'TT-13: a frame with %j crosses the line code, and its FCS refuses a wrong bit',
  (control, byte) => {
    const info = ['I', 'UI'].includes(control.type) ? fromHex('7effff7e') : NO_BYTES;
    const frame = {
      source: SATELLITE,
      destination: GROUND,
      repeaters: [],
      isResponse: false,
      control,
      info,
    };
    const bytes = encodeAx25(frame);
    expect(bytes[14]).toBe(byte);
    expect(overTheAir(bytes).map(parseAx25)).toMatchObject([frame]);
    expect(overTheAir(bytes, 70)).toEqual([]);
  },
);

test('TT-13: all four nodes answer by radio, in AX.25 UI frames', async () => {
  const sat = await flyingInAPass();
  const frames = [];
  sat.station.modem.heard.subscribe(({ frame }) => frames.push(frame));
  for (const node of ['obc', 'eps', 'adcs', 'comms'])
    expect(sat.ground.send(`${node}.ping`).completed, node).toBe(true);
  expect(frames.length).toBeGreaterThanOrEqual(8);
  for (const frame of frames)
    expect(parseAx25(frame)).toMatchObject({
      ok: true,
      source: SATELLITE,
      control: { type: 'UI' },
    });
});

test('TT-15: the mission’s downlink, and budget link, give the original’s figures at 450 km', () => {
  const { pathLossDb, receivedDbm, marginDb } = linkBudget(BAND.down, 450);
  expect([pathLossDb, receivedDbm, marginDb].map((each) => each.toFixed(1))).toEqual([
    '138.2',
    '-80.2',
    '36.8',
  ]);

  const link = '--frequency 433 --altitude 450 --power 1 --tx-gain 0 --rx-gain 33.1 --losses 5.05';
  const { stdout } = flatsat(['budget', 'link', ...link.split(' '), '--sensitivity', '-100']);
  expect(stdout).toMatch(/^path loss .* -138\.2 .*^received .* -80\.2 .*^margin .* 19\.8 /ms);
});
