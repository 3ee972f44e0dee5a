import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, it } from 'vitest';
import { withFlatsatInstalled } from '../support/cli.js';

const MISTAKES = `import { bool, u8 } from 'flatsat';
import { i2cDevice, mpu6000, node, powerSwitch } from 'flatsat/parts';

node({
  devices: { lamp: powerSwitch(), imu: i2cDevice(mpu6000) },
  dictionary: {
    parameters: { level: { type: u8, about: '' } },
    functions: { light: { about: '', args: { on: bool } } },
  },
  boot(board, node) {
    // @ts-expect-error There is no such device.
    board.heater.set(true);
    // @ts-expect-error The chip has no such input.
    board.imu.measure('pressure');
    // @ts-expect-error It is a number.
    node.parameters.level.set('high');
    // @ts-expect-error The argument is "on".
    node.provide({ light: ({ isOn }) => board.lamp.set(isOn) });
  },
});
`;

it('the manual’s examples have sound types and run, and types flow from a declaration into its boot', () => {
  const folder = withFlatsatInstalled();
  const examples = ['library', 'declaration'].flatMap((page) =>
    [...readFileSync(`docs/${page}.md`, 'utf8').matchAll(/^```ts\n(.*?)^```/gms)].map(
      ([, code]) => code,
    ),
  );
  expect(examples.length).toBeGreaterThan(9);
  const imports = [...examples, MISTAKES].map((code, index) => {
    writeFileSync(join(folder, `example${index}.ts`), code);
    return `await import('./example${index}.js');`;
  });
  writeFileSync(join(folder, 'all.ts'), [...imports, 'export {};'].join('\n'));
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  cpSync('templates/common/tsconfig.json', join(folder, 'tsconfig.json'));
  const node = (...args) => spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
  expect(node(resolve('node_modules/typescript/bin/tsc'))).toMatchObject({ stdout: '', status: 0 });
  expect(node('--import', 'flatsat/register', 'all.ts')).toMatchObject({ stderr: '', status: 0 });
});
