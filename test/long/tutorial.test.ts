import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { flatsat, temporaryFolder, withFlatsatInstalled } from '../support/cli.js';

/** Applies a block whose first line names the file, and whose hunks stand between `@@` lines. */
function applyDiff(folder, block) {
  const [header, ...lines] = block.trimEnd().split('\n');
  const path = join(folder, header.replace('--- ', ''));
  let text = readFileSync(path, 'utf8');
  for (const hunk of lines.join('\n').split('\n@@\n')) {
    const without = (mark) =>
      hunk
        .split('\n')
        .filter((line) => !line.startsWith(mark))
        .map((line) => `${line.slice(1)}\n`)
        .join('');
    expect(text.split(without('+')), `${header}: ${without('+')}`).toHaveLength(2);
    text = text.replace(without('+'), () => without('-'));
  }
  writeFileSync(path, text);
}

/** Runs each `$` line. The lines below it must be among what it prints. */
function runCommands(folder, block) {
  for (const part of block.split(/^\$ flatsat /m).slice(1)) {
    const [command, ...expected] = part.trimEnd().split('\n');
    const { stdout, stderr } = flatsat(command.split(' '), { cwd: folder });
    // A long judgement tells of its progress.
    expect(stderr.replace(/^\d+ of \d+ .*\n/gm, '')).toBe('');
    expect(stdout.split('\n')).toEqual(expect.arrayContaining(expected));
  }
}

it.each(['tutorial', 'tutorial-bench'])(
  '%s.md works as written, and ends with sound types and a passing test',
  (page) => {
    const folder = withFlatsatInstalled();
    const blocks = [...readFileSync(`docs/${page}.md`, 'utf8').matchAll(/^```(\w+)\n(.*?)^```/gms)];
    expect(blocks.length).toBeGreaterThan(4);
    for (const [, kind, block] of blocks)
      (kind === 'diff' ? applyDiff : runCommands)(folder, block);
    const inMine = (...args) =>
      spawnSync(process.execPath, args, { cwd: join(folder, 'mine'), encoding: 'utf8' });
    expect(inMine(resolve('node_modules/typescript/bin/tsc'))).toMatchObject({
      stdout: '',
      status: 0,
    });
    expect(inMine('--import', 'flatsat/register', '--test', 'mission.test.ts').status).toBe(0);
  },
);

describe('a mission by its path', () => {
  function mine(change?) {
    const folder = temporaryFolder();
    flatsat(['init', 'mine'], { cwd: folder });
    const edit = (file, from, to) => {
      const path = join(folder, 'mine', file);
      writeFileSync(path, readFileSync(path, 'utf8').replace(from, to));
    };
    change?.(edit);
    return { folder, run: (...args) => flatsat(args, { cwd: folder }) };
  }

  it('is not written over by a second init', () => {
    const { folder, run } = mine((edit) => edit('flight.ts', '//', '// mine'));
    expect(run('init', 'mine')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/already has.*flight\.ts/),
    });
    expect(readFileSync(join(folder, 'mine/flight.ts'), 'utf8')).toMatch(/^\/\/ mine/);
  });

  it.each([
    [
      'dictionary.ts',
      'id: 1, type: bool',
      'id: 0, type: bool',
      /mine\/dictionary\.ts:\d+: .*both have id 0/,
    ],
    ['hardware.ts', 'bus,', 'bus: undefined,', /mine\/hardware\.ts:\d+: Cannot read/],
    [
      'flight.ts',
      'mcp9808(board.i2c)',
      'mcp9809(board.i2c)',
      /mine\/flight\.ts:\d+: mcp9809 is not defined/,
    ],
    ['index.ts', 'export default mission', '', /default export must be the mission/],
    ['monitors.csv', 'boardSensorOk', 'bordSensorOk', /monitors\.csv.*row 2.*"boardSensorOk"/],
  ])('is refused with the place of a mistake in %s', (file, from, to, message) => {
    const { status, stderr } = mine((edit) => edit(file, from, to)).run('verify', 'mine');
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
    expect(stderr.trim()).not.toContain('\n');
  });
});

it('the orbit template has at most 150 lines of TypeScript, its test aside', () => {
  const files = readdirSync('templates/orbit').filter((file) => /(?<!\.test)\.ts$/.test(file));
  const lines = files.flatMap((file) =>
    readFileSync(join('templates/orbit', file), 'utf8').split('\n'),
  );
  expect(files).toContain('index.ts');
  expect(lines.length).toBeLessThanOrEqual(150);
});
