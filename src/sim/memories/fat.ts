// FAT32 in one partition, as a card has it when it is bought. The names are those of Microsoft's specification.
import { InputError, quote } from '../../core/errors.js';
import type { Cells } from './cells.js';

const SECTOR_BYTES = 512;
const PARTITION_SECTOR = 2048;
const RESERVED_SECTORS = 32;
const [INFO_SECTOR, BACKUP_SECTOR] = [1, 6];
/** With fewer than 65,525 it would be taken for FAT16. The rest is room for the tables. */
const FEWEST_CLUSTERS = 70_000;
const ROOT_CLUSTER = 2;
const ENTRY_BYTES = 32;
const END_OF_CHAIN = 0x0fff_ffff;
const FIXED_DISK = 0xf8;
/** 1980-01-01, the earliest. */
const FIRST_DAY = 0x21;
/** They fit into a root of one sector. */
const MOST_FOLDERS = SECTOR_BYTES / ENTRY_BYTES;

/** Text, or a little-endian number with its size. */
type Field = readonly [offset: number, value: string] | readonly [number, number, bytes: number];

const SIGNATURE: Field = [510, 0xaa55, 2];

function laidOut(length: number, fields: readonly Field[]): Uint8Array {
  const bytes = new Uint8Array(length);
  for (const [offset, value, size = 0] of fields) {
    if (typeof value === 'string') bytes.set(new TextEncoder().encode(value), offset);
    else for (let at = 0; at < size; at++) bytes[offset + at] = value >>> (8 * at);
  }
  return bytes;
}

const folderEntry = (place: number, name: string, cluster: number): Field[] => [
  [place * ENTRY_BYTES, name.padEnd(11)],
  [place * ENTRY_BYTES + 11, 0x10, 1],
  [place * ENTRY_BYTES + 24, FIRST_DAY, 2],
  [place * ENTRY_BYTES + 26, cluster, 2],
];

export function checkFolders(folders: readonly string[]): void {
  if (folders.length > MOST_FOLDERS)
    throw new InputError(`there are ${folders.length}, and the most is ${MOST_FOLDERS}`);
  folders.forEach((name, place) => {
    if (!/^[A-Z0-9_-]{1,8}$/.test(name))
      throw new InputError(`${quote(name)} is not 1 to 8 capitals, digits, "_" or "-"`);
    if (folders.indexOf(name) < place) throw new InputError(`${name} is given twice`);
  });
}

/** For cells of 64 MiB or more. `folders` are made in the root, and are empty. */
export function formatFat(cells: Cells, folders: readonly string[] = []): void {
  checkFolders(folders);
  const sectors = cells.model.sizeBytes / SECTOR_BYTES - PARTITION_SECTOR;
  if (sectors < FEWEST_CLUSTERS) throw new RangeError('The memory is too small for FAT32');
  const clusterSectors = 2 ** Math.min(6, Math.floor(Math.log2(sectors / FEWEST_CLUSTERS)));
  const tableSectors = Math.ceil((4 * (sectors / clusterSectors + ROOT_CLUSTER)) / SECTOR_BYTES);
  const dataSector = RESERVED_SECTORS + 2 * tableSectors;
  const clusters = Math.floor((sectors - dataSector) / clusterSectors);
  const firstFree = ROOT_CLUSTER + 1 + folders.length;

  const write = (sector: number, count: number, fields: readonly Field[]): void => {
    const bytes = laidOut(count * SECTOR_BYTES, fields);
    for (let at = 0; at < bytes.length; at += SECTOR_BYTES) {
      const offset = (PARTITION_SECTOR + sector) * SECTOR_BYTES + at;
      cells.finish({ offset, length: SECTOR_BYTES, bytes: bytes.subarray(at, at + SECTOR_BYTES) });
    }
  };
  const writeCluster = (cluster: number, fields: readonly Field[]): void =>
    write(dataSector + (cluster - ROOT_CLUSTER) * clusterSectors, clusterSectors, fields);

  write(-PARTITION_SECTOR, 1, [
    [447, 0xfffffe, 3], // No cylinders, heads and sectors: only the numbers below count.
    [450, 0x0c, 1],
    [451, 0xfffffe, 3],
    [454, PARTITION_SECTOR, 4],
    [458, sectors, 4],
    SIGNATURE,
  ]);
  for (const copy of [0, BACKUP_SECTOR]) {
    write(copy, 1, [
      [0, 0x9058eb, 3], // BS_jmpBoot
      [3, 'FLATSAT '],
      [11, SECTOR_BYTES, 2],
      [13, clusterSectors, 1],
      [14, RESERVED_SECTORS, 2],
      [16, 2, 1], // BPB_NumFATs
      [21, FIXED_DISK, 1],
      [24, 63, 2], // BPB_SecPerTrk
      [26, 255, 2], // BPB_NumHeads
      [28, PARTITION_SECTOR, 4],
      [32, sectors, 4],
      [36, tableSectors, 4],
      [44, ROOT_CLUSTER, 4],
      [48, INFO_SECTOR, 2],
      [50, BACKUP_SECTOR, 2],
      [64, 0x80, 1], // BS_DrvNum
      [66, 0x29, 1], // BS_BootSig
      [71, 'NO NAME    FAT32   '],
      SIGNATURE,
    ]);
    write(copy + INFO_SECTOR, 1, [
      [0, 'RRaA'],
      [484, 'rrAa'],
      [488, clusters + ROOT_CLUSTER - firstFree, 4], // FSI_Free_Count
      [492, firstFree - 1, 4], // FSI_Nxt_Free
      SIGNATURE,
    ]);
  }
  const taken = Array.from({ length: firstFree }, (_, at): Field => [4 * at, END_OF_CHAIN, 4]);
  for (const copy of [0, tableSectors])
    write(RESERVED_SECTORS + copy, tableSectors, [...taken, [0, FIXED_DISK, 1]]);
  const clusterOf = (place: number): number => ROOT_CLUSTER + 1 + place;
  writeCluster(
    ROOT_CLUSTER,
    folders.flatMap((name, place) => folderEntry(place, name, clusterOf(place))),
  );
  for (const cluster of folders.map((_, place) => clusterOf(place)))
    writeCluster(cluster, [...folderEntry(0, '.', cluster), ...folderEntry(1, '..', 0)]);
}
