import {
  concatBytes,
  encode,
  keysOf,
  maskOf,
  ms,
  type Outcome,
  Reader,
  type Refusal,
  seconds,
  type Sequence,
  toSeconds,
  u32,
} from '../../../../core/index.js';
import { type Memory, overwrite } from '../../../../flight/index.js';
import type { Readable } from '../../flight/downloads.js';
import { MEMORIES, type MemoryName, REGISTERS } from '../commands/access.js';
import type { Cdhs } from './cdhs.js';

interface Area extends Readable {
  write(address: number, data: Uint8Array): Outcome | Sequence<Outcome>;
}

const areaOf = (memory: Memory): Area => ({
  sizeBytes: memory.sizeBytes,
  read: (address, length) => (memory.isPresent() ? memory.read(address, length) : 'device-failed'),
  write: (address, data) => overwrite(memory, address, data),
});

/** Only the clock can be written. The pins have `setPin`, which keeps their guards. */
function registersOf({ node, pins }: Cdhs): Area {
  const { realTimeClock } = node.board;
  const words: Record<keyof typeof REGISTERS, () => number> = {
    resetCause: () => node.parameters.resetCause.raw,
    uptimeMs: () => node.now() / ms(1),
    clockSeconds: () => toSeconds(realTimeClock.now()),
    pinLevels: () => maskOf([...pins.values()], (pin) => pin.read()),
  };
  const all = concatBytes(Object.values(words).map((word) => encode(u32, word() >>> 0)));
  return {
    sizeBytes: all.length,
    read: (address, length) => all.subarray(address, address + length),
    write(address, data) {
      if (address !== REGISTERS.clockSeconds || data.length !== u32.sizeBytes) return 'read-only';
      realTimeClock.set(seconds(u32.read(new Reader(data))));
      return undefined;
    },
  };
}

/** A stretch of a memory, with its addresses counted from 0. */
export function stretchOf(
  cdhs: Cdhs,
  place: { memory: MemoryName; address: number; length: number },
): Area | Refusal {
  const { memory, address, length } = place;
  const { flash, backupRam } = cdhs.board;
  const backup: Area = {
    ...backupRam,
    write(at, data) {
      backupRam.write(at, data);
      return undefined;
    },
  };
  const area =
    memory === 'registers'
      ? registersOf(cdhs)
      : memory === 'backup'
        ? backup
        : areaOf(memory === 'internal' ? flash : cdhs.chips[memory]);
  if (address + length > area.sizeBytes) return 'bad-data';
  return {
    sizeBytes: length,
    read: (offset, count) => area.read(address + offset, count),
    write: (offset, data) => area.write(address + offset, data),
  };
}

export const isRaw = (path: string): boolean => path.startsWith('/raw/');

/** `/raw/fram4/4096/500` is 500 bytes from that address on. An upload's own size is its length. */
export function rawStretchOf(cdhs: Cdhs, path: string, uploadBytes?: number): Area | Refusal {
  const [, name, address, length = uploadBytes] =
    /^\/raw\/(\w+)\/(\d+)(?:\/(\d+))?$/.exec(path) ?? [];
  const memory = keysOf(MEMORIES).find((each) => each === name);
  if (!memory || length === undefined || Number(length) !== (uploadBytes ?? Number(length)))
    return 'bad-data';
  return stretchOf(cdhs, { memory, address: Number(address), length: Number(length) });
}
