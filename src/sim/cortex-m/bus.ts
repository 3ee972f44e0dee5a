import { Topic } from '../../core/topic.js';
import { type Asker, isSystemSpace, Mpu, type Use } from './mpu.js';
import { wordOf } from './state.js';
import { Trap } from './trap.js';

const PAGE_BITS = 12;
const PAGE_BYTES = 1 << PAGE_BITS;
const PAGES = 2 ** (32 - PAGE_BITS);
/** An MPU's smallest region. */
const GRAIN_BYTES = 32;

export interface MemorySpec {
  readonly name: string;
  /** Where it appears. Each address, and its size, is a multiple of 4 KiB. */
  readonly addresses: readonly number[];
  readonly sizeBytes: number;
  /** `backup` is RAM that a coin cell can keep. */
  readonly kind: 'flash' | 'ram' | 'backup';
}

/** A block of registers. Offsets are from its address. */
export interface Peripheral {
  readonly sizeBytes: number;
  /** Nothing, for a bus error. */
  read(offset: number, bytes: number): number | undefined;
  /** False, for a bus error. */
  write(offset: number, bytes: number, value: number): boolean;
  /** True if reading there changes nothing, and gives the same until the core's next alarm. */
  isSteady(offset: number): boolean;
}

/** What the bus must know of its core. */
export interface BusMaster extends Asker {
  readonly trapsUnaligned: boolean;
  /** Translated code has been written over. */
  forgetCode(): void;
}

/** Told of every access that could make one turn of a loop differ from the next. */
export interface Witness {
  /** Before a word of RAM is written, by its index in `i32`. */
  beforeWrite(index: number): void;
  disturb(): void;
}

/** `aligned` for what may never be otherwise; `unprivileged` for LDRT and STRT. */
type Access = 'aligned' | 'unprivileged';

const isBitBand = (address: number): boolean => address >>> 25 === 0x11 || address >>> 25 === 0x21;
const byteOfBit = (address: number): number =>
  (address & 0xf000_0000) | ((address >>> 5) & 0xf_ffff);

/**
 * The address space. All memories lie in one buffer. For each page that translated code may use
 * directly, `reads` and `writes` hold what to add to an address; for all others 0, and it calls here.
 */
export class Bus {
  readonly u8: Uint8Array;
  readonly i8: Int8Array;
  readonly u16: Uint16Array;
  readonly i16: Int16Array;
  readonly i32: Int32Array;
  readonly reads = new Int32Array(PAGES);
  writes = new Int32Array(PAGES);
  readonly mpu = new Mpu();
  /** Each range that `burn` has written. */
  readonly burnt = new Topic<{ readonly address: number; readonly length: number }>();
  /** Rises whenever what may be executed may have changed. */
  epoch = 0;
  private readonly directWrites = this.writes;
  private readonly noWrites = new Int32Array(PAGES);
  private readonly pages = new Map<number, { readonly offset: number; readonly isRam: boolean }>();
  private readonly peripherals = new Map<
    number,
    { readonly address: number; readonly model: Peripheral }[]
  >();
  /** For each word of the buffer, and each of its pages, whether a translation rests on it. */
  private readonly isCode: Uint8Array;
  private readonly codePages = new Set<number>();
  private opened: number[] = [];
  private witness: Witness | undefined;

  constructor(
    readonly memories: readonly MemorySpec[],
    private readonly master: BusMaster,
  ) {
    // The first page is left empty, so that no page's distance from its address is 0.
    let end = PAGE_BYTES;
    for (const { addresses, sizeBytes, kind } of memories) {
      for (const address of addresses) {
        for (let at = 0; at < sizeBytes; at += PAGE_BYTES)
          this.pages.set((address + at) >>> PAGE_BITS, {
            offset: end + at,
            isRam: kind !== 'flash',
          });
      }
      end += sizeBytes;
    }
    const { buffer } = (this.u8 = new Uint8Array(end));
    this.i8 = new Int8Array(buffer);
    this.u16 = new Uint16Array(buffer);
    this.i16 = new Int16Array(buffer);
    this.i32 = new Int32Array(buffer);
    this.isCode = new Uint8Array(end / 4);
  }

  attach(address: number, model: Peripheral): void {
    for (
      let page = address >>> PAGE_BITS;
      page <= (address + model.sizeBytes - 1) >>> PAGE_BITS;
      page++
    )
      this.peripherals.set(page, [
        ...(this.peripherals.get(page) ?? []),
        { address: address | 0, model },
      ]);
  }

  /** Where an address lies in the buffer. -1 if no memory is there. */
  offsetOf(address: number): number {
    const page = this.pages.get(address >>> PAGE_BITS);
    return page ? page.offset + (address & (PAGE_BYTES - 1)) : -1;
  }

  /** Writes as a programmer or a particle would, flash too. False if no memory is there. */
  poke(address: number, byte: number): boolean {
    const offset = this.offsetOf(address);
    if (offset < 0) return false;
    this.u8[offset] = byte;
    this.noteWritten(offset);
    return true;
  }

  /** As `poke`, for a range within one memory. */
  burn(address: number, bytes: Uint8Array): boolean {
    const offset = this.offsetOf(address);
    if (offset < 0) return false;
    this.u8.set(bytes, offset);
    if (this.isCode.subarray(offset >> 2, (offset + bytes.length + 3) >> 2).includes(1))
      this.dropTranslations();
    this.burnt.publish({ address, length: bytes.length });
    return true;
  }

  /** As 32 signed bits, or fewer unsigned. */
  load(address: number, bytes: number, access?: Access): number {
    if ((address & (bytes - 1)) !== 0) {
      this.checkUnaligned(access);
      let value = 0;
      for (let at = 0; at < bytes; at++)
        value |= this.load((address + at) | 0, 1, access) << (8 * at);
      return value;
    }
    this.check(address, 'read', access);
    return this.read(address, bytes);
  }

  store(address: number, bytes: number, value: number, access?: Access): void {
    if ((address & (bytes - 1)) !== 0) {
      this.checkUnaligned(access);
      for (let at = 0; at < bytes; at++)
        this.store((address + at) | 0, 1, value >> (8 * at), access);
      return;
    }
    this.check(address, 'write', access);
    this.write(address, bytes, value);
  }

  /** An aligned word, for the core's own stacking. */
  loadWord(address: number): number {
    const distance = wordOf(this.reads, address >>> PAGE_BITS);
    return distance === 0 ? this.load(address, 4) : wordOf(this.i32, (address + distance) >> 2);
  }

  storeWord(address: number, value: number): void {
    const distance = wordOf(this.writes, address >>> PAGE_BITS);
    if (distance === 0) this.store(address, 4, value);
    else this.i32[(address + distance) >> 2] = value;
  }

  /** A halfword of code. */
  fetch(address: number): number {
    const distance = this.mpu.isEnabled ? 0 : wordOf(this.reads, address >>> PAGE_BITS);
    if (distance !== 0 && address >>> 30 === 0)
      return this.u16[(address + distance) >> 1] as number;
    if (!this.mpu.allows(address, 'execute', this.master)) throw new Trap('IACCVIOL');
    const offset = this.offsetOf(address);
    if (offset < 0) throw new Trap('IBUSERR');
    this.open(address, 'read');
    return this.u16[offset >> 1] as number;
  }

  /** Whether code that was translated from these addresses may run, and read its constants, just now. */
  mayExecute(addresses: Iterable<number>): boolean {
    for (const address of addresses)
      if (!this.mpu.allows(address, 'execute', this.master)) return false;
    return true;
  }

  /** The word at this address, on which a translation will rest. Its grain is added to `grains`. */
  watch(address: number, grains: Set<number>): number | undefined {
    const offset = this.offsetOf(address);
    if (offset < 0) return undefined;
    grains.add(address & -GRAIN_BYTES);
    this.isCode[offset >> 2] = 1;
    if (!this.codePages.has(offset >> PAGE_BITS)) {
      this.codePages.add(offset >> PAGE_BITS);
      this.closePages();
    }
    return this.i32[offset >> 2];
  }

  isFlash(address: number): boolean {
    return this.pages.get(address >>> PAGE_BITS)?.isRam === false;
  }

  /** While there is a witness, every write comes here. */
  setWitness(witness: Witness | undefined): void {
    this.witness = witness;
    this.writes = witness ? this.noWrites : this.directWrites;
  }

  /** After code has been written over. */
  dropTranslations(): void {
    this.isCode.fill(0);
    this.codePages.clear();
    this.master.forgetCode();
  }

  /** After any change of who may do what. */
  closePages(): void {
    for (const page of this.opened) this.reads[page] = this.directWrites[page] = 0;
    this.opened = [];
    this.epoch++;
  }

  /** Aligned, and past the MPU, as another master reads. */
  read(address: number, bytes: number): number {
    const offset = this.offsetOf(address);
    if (offset >= 0) {
      this.open(address, 'read');
      if (bytes === 4) return wordOf(this.i32, offset >> 2);
      return (bytes === 2 ? this.u16[offset >> 1] : this.u8[offset]) as number;
    }
    if (isBitBand(address)) return (this.read(byteOfBit(address), 1) >> ((address >> 2) & 7)) & 1;
    const { address: base, model } = this.peripheralAt(address);
    if (this.witness && !model.isSteady(address - base)) this.witness.disturb();
    const value = model.read(address - base, bytes);
    if (value === undefined) throw new Trap('PRECISERR', address);
    return bytes === 4 ? value | 0 : value & ((1 << (8 * bytes)) - 1);
  }

  write(address: number, bytes: number, value: number): void {
    const page = this.pages.get(address >>> PAGE_BITS);
    if (page?.isRam === true) {
      const offset = page.offset + (address & (PAGE_BYTES - 1));
      this.witness?.beforeWrite(offset >> 2);
      if (bytes === 4) this.i32[offset >> 2] = value;
      else if (bytes === 2) this.u16[offset >> 1] = value;
      else this.u8[offset] = value;
      if (this.codePages.has(offset >> PAGE_BITS)) this.noteWritten(offset);
      else this.open(address, 'write');
    } else if (isBitBand(address)) {
      const [byte, mask] = [byteOfBit(address), 1 << ((address >> 2) & 7)];
      this.write(byte, 1, (this.read(byte, 1) & ~mask) | (value & 1 ? mask : 0));
    } else {
      const { address: base, model } = this.peripheralAt(address);
      this.witness?.disturb();
      if (!model.write(address - base, bytes, value)) throw new Trap('PRECISERR', address);
    }
  }

  private peripheralAt(address: number): { readonly address: number; readonly model: Peripheral } {
    for (const each of this.peripherals.get(address >>> PAGE_BITS) ?? [])
      if ((address - each.address) >>> 0 < each.model.sizeBytes) return each;
    throw new Trap('PRECISERR', address);
  }

  private noteWritten(offset: number): void {
    if (this.isCode[offset >> 2] !== 0) this.dropTranslations();
  }

  private checkUnaligned(access: Access | undefined): void {
    if (access === 'aligned' || this.master.trapsUnaligned) throw new Trap('UNALIGNED');
  }

  private check(address: number, use: Use, access: Access | undefined): void {
    const { master, mpu } = this;
    const asker =
      access === 'unprivileged' ? { isPrivileged: false, isAboveAll: master.isAboveAll } : master;
    if (isSystemSpace(address) && !asker.isPrivileged) throw new Trap('PRECISERR', address);
    if (mpu.isEnabled && !mpu.allows(address, use, asker)) throw new Trap('DACCVIOL', address);
  }

  private open(address: number, use: 'read' | 'write'): void {
    const { mpu } = this;
    const table = use === 'read' ? this.reads : this.directWrites;
    const page = address >>> PAGE_BITS;
    if (
      table[page] !== 0 ||
      !mpu.isUniform(address & -PAGE_BYTES, PAGE_BYTES) ||
      !mpu.allows(address, use, this.master)
    )
      return;
    table[page] = this.offsetOf(address) - address;
    this.opened.push(page);
  }
}
