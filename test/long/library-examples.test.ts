import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, it } from 'vitest';
import { withFlatsatInstalled } from '../support/cli.js';

it('each entry point has an example in the manual, which has sound types and runs', () => {
  const folder = withFlatsatInstalled();
  const sections = readFileSync('docs/library.md', 'utf8').split(/^## /m).slice(1);
  const imports = sections.map((section, index) => {
    const [, code] = /^```ts\n(.*?)^```/ms.exec(section);
    expect(code).toContain(`from '${section.split('\n')[0]}';`);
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
