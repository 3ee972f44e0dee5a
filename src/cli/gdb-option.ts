import type { Option } from 'commander';
import { InputError, lookUp, within } from '../core/errors.js';
import { GdbSocket } from '../host/gdb-socket.js';
import { GdbStub } from '../sim/cortex-m/inside/gdb-stub.js';
import { microcontrollersOf } from '../sim/cortex-m/microcontroller.js';
import type { World } from '../sim/world.js';
import { parsedOption, wholeNumber } from './options.js';
import { EXIT, note } from './output.js';

export interface GdbOptions {
  readonly gdb?: { readonly node?: string; readonly port: number };
}

export const gdbOption = (): Option =>
  parsedOption('--gdb <[node=]port>', 'wait for GDB on this port of 127.0.0.1', (text) => {
    const at = text.indexOf('=');
    const port = wholeNumber(0, 65_535)(text.slice(at + 1));
    return { node: at < 0 ? undefined : text.slice(0, at), port };
  });

/** Call it before the flight. Returns what tells GDB of its end, or nothing without `--gdb`. */
export async function serveGdb(
  world: World,
  { gdb }: GdbOptions,
): Promise<(() => Promise<void>) | undefined> {
  if (!gdb) return undefined;
  const computers = new Map(microcontrollersOf(world).map((each) => [each.part.name, each]));
  const { chip } = within('--gdb', () => {
    const [first, other] = computers.keys();
    if (first === undefined) throw new InputError('no node runs firmware');
    if (gdb.node === undefined && other !== undefined)
      throw new InputError(`several nodes run firmware; say which, as in ${first}=${gdb.port}`);
    return lookUp('node with firmware', gdb.node ?? first, computers);
  });
  const socket = await GdbSocket.listen(gdb.port);
  const stub = new GdbStub(chip, socket, () => {
    note('GDB has ended the flight');
    process.exit(EXIT.interrupted);
  });
  note(`waiting for GDB: target remote 127.0.0.1:${socket.port}`);
  return () => {
    stub.end(chip.exitStatus ?? 0);
    return socket.close();
  };
}
