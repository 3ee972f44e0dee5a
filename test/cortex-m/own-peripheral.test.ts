import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { withFlatsatInstalled } from '../support/cli.js';
import { binaryOf, SPIN } from './programs.js';

test('the manual’s peripheral interrupts on time', () => {
  const [, example] = /```ts\n([^]*?)```/.exec(readFileSync('docs/chips.md', 'utf8'));
  const folder = withFlatsatInstalled();
  writeFileSync(join(folder, 'spin.bin'), binaryOf([SPIN]));
  writeFileSync(
    join(folder, 'main.mts'),
    `${example}
    import { readFileSync } from 'node:fs';
    import { Microcontroller, readProgram, World } from 'flatsat/sim';
    const world = new World(1, 0);
    const image = readProgram(readFileSync('spin.bin'));
    const { core } = new Microcontroller(world, { name: 'obc', about: '', chip, image }).chip;
    world.timeline.runUntil(100);
    core.bus.write(0x4000_7400, 4, (500 << 16) | 1);
    for (const time of [599, 602]) {
      world.timeline.runUntil(time);
      console.log(core.nvic.pending.join() || 'none');
    }`,
  );
  const printed = execFileSync(process.execPath, ['--import', 'flatsat/register', 'main.mts'], {
    cwd: folder,
  });
  expect(String(printed)).toBe(`none\n${16 + 54}\n`);
});
