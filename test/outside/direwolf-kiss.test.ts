import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { fromHex } from '../../src/core/bytes.js';
import { USUAL_CALLSIGNS } from '../../src/parts/radio/uhf-radio.js';
import { reference } from '../../src/missions/reference/index.js';
import { Lanes } from '../../src/protocol/radio/lanes.js';
import { flatsat, startFlatsat, temporaryFolder, until } from '../support/cli.js';
import { framesIn } from '../support/direwolf.js';

const decode = (bytes) => reference.createProtocol().decode(bytes);

test('atest finds every frame of an exported pass, and each holds a sound packet', () => {
  const path = join(temporaryFolder(), 'pass.wav');
  const { frames } = flatsat([
    'export',
    'wav',
    'reference',
    '--out',
    path,
    '--for',
    '15s',
    '--json',
  ]).json();
  const heard = framesIn(path).map((hex) => new Lanes(USUAL_CALLSIGNS).read(fromHex(hex)));
  expect(heard).toHaveLength(frames);
  expect(new Set(heard.map(({ lane }) => lane))).toEqual(new Set(['beacon', 'live', 'stored']));
  expect(heard.filter(({ info }) => !decode(info).ok)).toEqual([]);
});

test('kissutil receives the beacon, and gets a signed ping answered', async () => {
  const [scratch, outbox] = [temporaryFolder(), temporaryFolder()];
  const key = join(scratch, 'radio.key');
  writeFileSync(key, `${'c0'.repeat(32)}\n`);
  const flight = startFlatsat([
    ...['run', 'reference', '--no-console', '--json', '--radio-key', key, '--speed', '5'],
    ...['--start', '2027-01-01', '--skip', '483min', '--link', 'radio=kiss://127.0.0.1:0'],
  ]);
  const [, port] = await flight.waitFor(/radio on kiss:\/\/127\.0\.0\.1:(\d+)/);
  const tool = spawn('kissutil', ['-h', '127.0.0.1', '-p', port, '-f', outbox, '-v']);
  await once(tool, 'spawn');
  onTestFinished(() => tool.kill());
  let output = '';
  tool.stdout.on('data', (bytes) => (output += bytes.toString('latin1')));
  await until(() => output.includes('FLTSAT>CQ:'));

  writeFileSync(join(scratch, 'ping'), flatsat(['sign', 'ping', '--radio-key', key]).stdout);
  renameSync(join(scratch, 'ping'), join(outbox, 'ping'));
  // The PUS header of TM[17,2], as kissutil writes it.
  await until(() => /FLTSAT>GROUND:.{6,40} <0x11><0x02>/s.test(output));
});
