import { crc32, mendByCrc32 } from '../../core/crc.js';
import type { Mutex } from '../../core/mutex.js';
import type { Outcome } from '../../core/refusal.js';
import type { Sequence } from '../../core/sequence.js';
import { type Microseconds, seconds } from '../../core/time.js';
import { type Memory, piecesOf } from '../../hal/memory.js';
import type { FlightNode } from '../kernel/node.js';
import { PRIORITY, type Task } from '../kernel/scheduler.js';

const PAGE_BYTES = 256;
const LARGEST_MEMORY_BYTES = 2 ** 20;
const PAGES_PER_RUN = 16;
const PERIOD: Microseconds = seconds(1);

/** Keeps a CRC of each page, and goes round mending single flipped bits before a second joins them. */
export class Scrubber {
  /** By page; nothing while scrubbing is off. */
  private checksums: Uint32Array | undefined;
  /** Pages beyond mending. Each is reported once, and then spared the wear until it is loaded. */
  private readonly lost = new Set<number>();
  private readonly task: Task;
  private nextPage = 0;

  constructor(
    private readonly node: FlightNode,
    private readonly name: string,
    private readonly memory: Memory,
    private readonly writers: Mutex,
    private readonly write: (address: number, bytes: Uint8Array) => Sequence<Outcome>,
  ) {
    if (memory.sizeBytes > LARGEST_MEMORY_BYTES)
      throw new RangeError(`${name} is too big to scrub`);
    // It may wait for its turn behind a long load, which is no hang.
    const options = { name: `scrub ${name}`, priority: PRIORITY.reporting, deadline: Infinity };
    this.task = node.onDemand(options, () => writers.hold(this.scrubSome()));
  }

  /** What the memory holds now is what will be kept. If it is on already, nothing changes. */
  start(): Sequence<Outcome> {
    return this.writers.hold(this.takeChecksums());
  }

  stop(): void {
    this.checksums = undefined;
  }

  /** As the bytes will be once the scrubber has come by. */
  readMended(address: number, length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    for (const { index, start, done, length: taken } of piecesOf(address, length, PAGE_BYTES))
      bytes.set(this.mendedPage(index).subarray(start, start + taken), done);
    return bytes;
  }

  /** Call before each write. A flip elsewhere in a page is not taken into its new checksum. */
  expect(address: number, bytes: Uint8Array): void {
    if (!this.checksums) return;
    for (const { index, start, done, length } of piecesOf(address, bytes.length, PAGE_BYTES)) {
      const page = this.mendedPage(index);
      page.set(bytes.subarray(done, done + length), start);
      this.checksums[index] = crc32(page);
      this.lost.delete(index);
    }
  }

  private readPage(index: number): Uint8Array {
    const address = index * PAGE_BYTES;
    return this.memory.read(address, Math.min(PAGE_BYTES, this.memory.sizeBytes - address));
  }

  private mendedPage(index: number): Uint8Array {
    const page = this.readPage(index);
    if (this.checksums) mendByCrc32(page, this.checksums[index] ?? 0);
    return page;
  }

  private *takeChecksums(): Sequence<Outcome> {
    if (!this.memory.isPresent()) return 'device-failed';
    if (this.checksums) return undefined;
    const length = Math.ceil(this.memory.sizeBytes / PAGE_BYTES);
    this.checksums = Uint32Array.from({ length }, (_, index) => crc32(this.readPage(index)));
    this.lost.clear();
    this.task.runAt();
    yield 0;
    return undefined;
  }

  private *scrubSome(): Sequence {
    const { checksums } = this;
    if (!checksums) return;
    this.task.runAt(this.node.now() + PERIOD);
    for (let count = Math.min(PAGES_PER_RUN, checksums.length); count > 0; count--) {
      if (!this.memory.isPresent()) return;
      const index = this.nextPage;
      this.nextPage = (index + 1) % checksums.length;
      if (!this.lost.has(index)) yield* this.scrubPage(index, checksums[index] ?? 0);
    }
  }

  private *scrubPage(index: number, checksum: number): Sequence {
    const page = this.readPage(index);
    const finding = mendByCrc32(page, checksum);
    if (finding === 'sound') return;
    if (finding === 'mended') yield* this.write(index * PAGE_BYTES, page);
    const place = `${this.name}: the page at ${index * PAGE_BYTES}`;
    if (crc32(this.readPage(index)) === checksum) this.node.log('info', `${place} is mended`);
    else {
      this.lost.add(index);
      this.node.log('warning', `${place} is damaged beyond mending`);
    }
  }
}
