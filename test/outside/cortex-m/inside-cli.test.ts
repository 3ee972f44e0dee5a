import { spawn } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { flatsat, follow, startFlatsat, until, withFlatsatInstalled } from '../../support/cli.js';
import { forF405 } from './bench.js';

const LACK = 'obc uses the register at 0x50050000 of DCMI';

/** A satellite of one node, which answers no command. */
function satellite(...flags) {
  const [cwd, file] = [withFlatsatInstalled(), forF405('inside.c', '-g', ...flags)];
  writeFileSync(
    join(cwd, 'sat.mjs'),
    `import { readFileSync } from 'node:fs';
import { defineSpacecraft } from 'flatsat';
import { node } from 'flatsat/parts';
const firmware = readFileSync(${JSON.stringify(file)});
const obc = node({ chip: 'stm32f405', firmware, detections: ['repair'] });
export default defineSpacecraft({ name: 'sat', about: 'Under test', nodes: { obc } });`,
  );
  const argsOf = (line) => line.replace(' ', ' ./sat.mjs ').split(' ');
  return {
    file,
    run: (line) => flatsat(argsOf(line), { cwd }),
    start: (line) => startFlatsat(argsOf(line), { cwd }),
    write: (name, text) => writeFileSync(join(cwd, name), text),
    read: (name) => readFileSync(join(cwd, name), 'utf8'),
  };
}

describe('reports', () => {
  const HEADING = 'id,failure mode,inject,detected by,detect within,recover within,expect\n';

  test('a sheet names functions and variables, and every report tells what is not modelled', () => {
    const { run, write, read } = satellite('-DORDER=4');
    const row = 'F-1,,obc.ram-upset address=order bit=3,never_called(),1 s,5 s,celsius > 0';
    write('f.csv', HEADING + row);
    const files = '--lcov f.info --junit f.xml --report f.html';
    const { rows, firmware } = run(`verify --failures f.csv --watch 1min --json ${files}`).json();
    expect(rows[0].detectedBy).toEqual(['never_called()']);
    expect(rows[0].reasons).toContain('expected obc.celsius > 0, but it is -40');
    expect(firmware[0].notModelled).toHaveLength(1);
    for (const name of ['f.xml', 'f.html']) expect(read(name)).toContain(LACK);
    expect(read('f.info')).toMatch(/inside\.c\n[^]*FNDA:0,repair\nFNDA:1,never_called\n/);
  });

  test('a function that is not there is refused', () => {
    const { run, write } = satellite();
    write('f.csv', `${HEADING}F-1,,obc.reset,mend(),1 s,5 s,`);
    expect(run('verify --failures f.csv')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/f\.csv.*unknown function of obc "mend"/),
    });
  });

  test('sim gives source lines, and its summary leaves the variables out', () => {
    const { run, read } = satellite('-DORDER=2');
    expect(run('sim --for 10ms --out out').stdout).toMatch(/\(store\+0x2, inside\.c:\d+\)/);
    const { truth } = JSON.parse(read('out/summary.json'));
    expect(Object.keys(truth).filter((name) => name.startsWith('obc.'))).toEqual([
      'obc.boots',
      'obc.running',
    ]);
  });
});

describe('GDB', () => {
  async function debug({ file, start }, line, commands) {
    const flight = start(`${line} --gdb 0`);
    const [remote] = await flight.waitFor(/target remote 127\.0\.0\.1:\d+(?=\n)/);
    const script = [remote, ...commands].flatMap((command) => ['-ex', command]);
    return {
      flight,
      gdb: follow(spawn('gdb-multiarch', ['-q', '-nx', '-batch', file, ...script])),
    };
  }

  test('stops at breakpoints and at a fault, and the history stays the same', async () => {
    const sat = satellite();
    const line = 'sim --for 1s --inject obc.ram-upset\taddress=order\tbit=1@500ms';
    const { flight, gdb } = await debug(sat, line, [
      ...['break on_tick', 'ignore 1 100', 'continue', 'print ticks', 'delete', 'next'],
      ...['x/x 0x40023800', 'continue', 'backtrace', 'continue'],
    ]);
    await Promise.all([gdb.exited, flight.exited]);
    expect(gdb.output()).toMatch(
      /^reset \(\)[^]*\$1 = 100\n\d+\s+ticks\+\+;[^]*SIGSEGV[^]*#0 .* store [^]*#5 .* main [^]*exited normally/,
    );
    expect(gdb.output()).toContain('Cannot access memory at address 0x40023800');
    const [trace] = /trace \w+/.exec(sat.run(line).stdout);
    expect(flight.output()).toContain(trace);
  });

  test('interrupts a flight, sets registers and memory, and ends it', async () => {
    const { flight, gdb } = await debug(satellite(), 'run --for 1h', [
      ...['tbreak main', 'continue', 'set var celsius = 7', 'set $s1 = 1.5', 'continue'],
      ...['print celsius', 'print $s1', 'kill'],
    ]);
    await flight.waitFor(/00:00:0[1-9]\.\d+ +telemetry/);
    gdb.child.kill('SIGINT');
    await gdb.exited;
    expect(gdb.output()).toMatch(/SIGINT[^]*\$1 = 7\n\$2 = 1\.5\n/);
    expect(await flight.exited).toBe(130);
  });

  test('a flight that waits for it can still be ended', async () => {
    const flight = satellite().start('sim --for 1s --gdb 0');
    await flight.waitFor(/waiting for GDB/);
    await until(() => !flight.child.kill('SIGINT'));
    expect(flight.child.signalCode).toBe('SIGINT');
  });
});
