import { expect, test } from 'vitest';
import { toHex } from '../../src/core/bytes.js';
import { hours, minutes, seconds, toSeconds } from '../../src/core/time.js';
import { compileCommand } from '../../src/ground/commands.js';
import { Exchange } from '../../src/ground/transfer/exchange.js';
import { updateFirmware } from '../../src/ground/transfer/update-firmware.js';
import { USUAL_CALLSIGNS } from '../../src/parts/radio/uhf-radio.js';
import { reference } from '../../src/missions/reference/index.js';
import { simulate } from '../../src/missions/simulate.js';
import { packImage } from '../../src/protocol/firmware/image.js';
import { RadioKey } from '../../src/protocol/radio/envelope.js';
import { Lanes } from '../../src/protocol/radio/lanes.js';
import { beforePasses } from '../support/passes.js';
import { ask } from '../support/rig.js';
import { runToEnd } from '../support/run-to-end.js';

const lanes = new Lanes(USUAL_CALLSIGNS);

async function fly({ lead = seconds(60), ...options } = {}) {
  const { passes, ...orbit } = beforePasses(lead);
  const sat = await simulate(reference, { ...orbit, isCommissioned: true, ...options });
  const frames = [];
  sat.station.modem.heard.subscribe(({ frame, isFast }) =>
    frames.push({ at: sat.now, isFast, ...lanes.read(frame) }),
  );
  return { sat, passes, frames, runTo: (time) => sat.run(time - sat.now) };
}

test('RF-12 with no umbilical, it is heard and commanded in a pass, and at no other time', async () => {
  const { sat, passes, frames, runTo } = await fly({ isRadioOnly: true });
  const [pass] = passes;
  expect(sat.ground.send('ping').status).toBe('timeout');
  expect(sat.ground.counts.received).toBe(0);
  runTo(pass.start + minutes(2));
  for (const node of ['obc', 'eps', 'adcs', 'comms', 'payload'])
    expect(sat.ground.send(`${node}.ping`).status).toBe('completed');
  runTo(pass.end + minutes(1));
  expect(sat.ground.send('ping').status).toBe('timeout');
  expect(frames.every(({ at }) => at >= pass.start && at <= pass.end)).toBe(true);
  expect(sat.ground.value('obc.mode')).toBe('nominal');
  expect(sat.violations).toEqual([]);
});

test('RF-12 the beacon comes every 10 s, with both OBCs dead and the receiver deaf', async () => {
  const { sat, passes, frames, runTo } = await fly({ isRadioOnly: true });
  runTo(passes[0].start - seconds(5));
  for (const fault of ['obc-a.dead', 'obc-b.dead', 'uhf.deaf']) sat.inject(fault);
  runTo(passes[0].start + minutes(4));
  expect(new Set(frames.map(({ lane }) => lane))).toEqual(new Set(['beacon']));
  expect(toSeconds(frames.at(-1).at - frames.at(-2).at)).toBeCloseTo(10, 1);
  expect(sat.ground.value('comms.isInContact')).toBe(false);
});

test('RF-12 S-band is used in nominal mode, while it points at the Earth', async () => {
  const { sat, passes, frames, runTo } = await fly({ lead: minutes(45) });
  runTo(Math.round((passes[0].start + passes[0].end) / 2));
  sat.run('20s');
  expect(frames.filter(({ isFast }) => isFast).length).toBeGreaterThan(5);
  expect(sat.truth('body.nadirError')).toBeLessThan(30);
  ask(sat, 'setMode', { mode: 'safe' });
  sat.run('10s');
  expect(toSeconds(sat.now) - sat.truth('s-band.lastSent')).toBeGreaterThan(8);
});

test('RF-13 all that was stored comes down once, over two lossy passes and a take-over', async () => {
  const { sat, passes, runTo } = await fly({ lead: minutes(5) });
  const [made, replayed] = [[], []];
  // The umbilical stays in, to tell what was made. Housekeeping is stored only in part.
  const keep = (list) => (packet) => packet.service !== 3 && list.push(toHex(packet.bytes));
  const everything = [];
  sat.ground.packets.subscribe(keep(made));
  sat.ground.replayed.subscribe(keep(replayed));
  sat.ground.replayed.subscribe(({ bytes }) => everything.push(toHex(bytes)));
  sat.run('5s');
  for (let count = 0; count < 300; count++) sat.ground.send('eps.ping');
  sat.inject('station.interference rate=0.3');
  sat.inject('obc-a.dead', passes[0].start + seconds(100));
  sat.inject('comms.reset', passes[0].start + seconds(140));
  sat.inject('station.down until=20min', passes[0].start + seconds(170));
  runTo(passes[0].end);
  expect(replayed.length).toSatisfy((count) => count > 100 && count < made.length - 100);
  runTo(passes[1].end);
  expect(replayed.toSorted()).toEqual(made.toSorted());
  expect(new Set(everything).size).toBe(everything.length);
});

test('RF-14 under the user’s key, false and old commands are dropped and counted', async () => {
  const key = RadioKey.parse('5a'.repeat(32));
  const { sat, passes, runTo } = await fly({
    isRadioOnly: true,
    radioSecurity: { key, form: 'encrypted' },
  });
  const { packet } = compileCommand(sat.ground.protocol, { name: 'eps.ping' });
  const envelope = { form: 'signed', sender: 1, counter: 9, content: packet };
  const sound = key.seal(envelope);
  const put = (info) => {
    sat.station.write(sat.station.framing.encode(lanes.frame('command', info)));
    sat.run('2s');
  };
  runTo(passes[0].start + minutes(2));
  for (const info of [packet, new RadioKey().seal(envelope), sound.with(7, 10), sound]) put(info);
  expect(sat.ground.send('powerCycle', { channel: 'comms' }).failures).toEqual([]);
  put(sound);
  sat.run('15s');
  expect(sat.truth('comms.boots')).toBe(2);
  expect(sat.ground.value('comms.framesForged')).toBe(3);
  expect(sat.ground.value('comms.framesReplayed')).toBe(1);
  expect(sat.ground.value('eps.commandsAccepted')).toBe(2);
  expect(sat.ground.value('comms.hasDemoKey')).toBe(false);
});

test('RF-14 the demo key announces itself, and the umbilical needs no key', async () => {
  const { sat } = await fly();
  const logs = [];
  sat.ground.packets.subscribe(({ meaning }) => logs.push(meaning.log?.text));
  sat.run('15s');
  expect(logs).toContain('the radio has the demo key, which is public');
  expect(sat.ground.value('comms.hasDemoKey')).toBe(true);
  expect(sat.ground.send('comms.ping').completed).toBe(true);
});

test('RF-15 ordered off by radio, it stays off through resets and cuts until ordered on', async () => {
  const { sat, passes, runTo } = await fly({ isRadioOnly: true });
  runTo(passes[0].start + minutes(2));
  sat.ground.submit('stopTransmitting');
  sat.run('1s');
  const offAt = toSeconds(sat.now);
  for (const fault of ['comms.reset', 'comms.power-cut until=2s', 'comms-channel.latch-up']) {
    sat.inject(fault);
    sat.run('30s');
  }
  expect(sat.truth('comms.boots')).toBe(4);
  for (const name of ['uhf', 's-band']) expect(sat.truth(`${name}.lastSent`)).toBeLessThan(offAt);
  expect(sat.ground.send('startTransmitting').completed).toBe(true);
});

test('RF-23 firmware goes up over two lossy passes, and a bad image leaves it running', async () => {
  const { sat, passes, runTo } = await fly({ isRadioOnly: true });
  const exchange = new Exchange(sat.ground, seconds(3));
  const options = { now: () => sat.now, goal: 'confirmed', soakTime: seconds(5) };
  const update = (version, source, bytesPerSecond) =>
    runToEnd(
      sat.world.timeline,
      updateFirmware(exchange, packImage({ target: 'reference', version, source }), {
        ...options,
        bytesPerSecond,
        patience: hours(2),
      }),
    );
  sat.inject('station.interference rate=0.3');
  sat.inject('station.down until=20min', passes[0].start + minutes(2));
  runTo(passes[0].start);
  const good = `export const nextMode = ({ mode }) => mode; //${'.'.repeat(30_000)}`;
  expect(update('2.0.0', good, 600)).toMatchObject({ ok: true });
  expect(sat.now).toBeGreaterThan(passes[1].start);
  expect(update('3.0.0', 'export const nextMode = () => 7;', 600).reason).toMatch('no mode');
  sat.mend('umbilical');
  const [{ running, slots }] = ask(sat, 'reportFirmware');
  expect(slots.find(({ slot }) => slot === running).version).toBe('2.0.0');
});
