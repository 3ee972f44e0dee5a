export const MPU_REGIONS = 8;
export type Use = 'read' | 'write' | 'execute';

const [ENABLE, IN_HARD_FAULT, BACKGROUND] = [1, 2, 4];
/** By the AP field: what privileged code may do, and what other code may. */
const RIGHTS = [
  ['', ''],
  ['rw', ''],
  ['rw', 'r'],
  ['rw', 'rw'],
  ['', ''],
  ['r', ''],
  ['r', 'r'],
  ['r', 'r'],
];
const NEVER_EXECUTE = 1 << 28;
/** Smaller regions have no subregions. */
const LEAST_DIVIDED_BYTES = 256;

/** Who asks. */
export interface Asker {
  readonly isPrivileged: boolean;
  /** In a hard fault or NMI, or with FAULTMASK set. */
  readonly isAboveAll: boolean;
}

/** By the default memory map, peripherals and the system's space hold no code. */
const isCodeSpace = (address: number): boolean => [0, 1, 3, 4].includes(address >>> 29);
export const isSystemSpace = (address: number): boolean => address >>> 20 === 0xe00;

/** The memory protection unit of ARMv7-M. */
export class Mpu {
  control = 0;
  selected = 0;
  readonly bases = new Uint32Array(MPU_REGIONS);
  readonly attributes = new Uint32Array(MPU_REGIONS);

  get isEnabled(): boolean {
    return (this.control & ENABLE) !== 0;
  }

  allows(address: number, use: Use, { isPrivileged, isAboveAll }: Asker): boolean {
    const byDefault = use !== 'execute' || isCodeSpace(address);
    if (
      !this.isEnabled ||
      isSystemSpace(address) ||
      (isAboveAll && !(this.control & IN_HARD_FAULT))
    )
      return byDefault;
    const attributes = this.attributesAt(address >>> 0);
    if (attributes === undefined)
      return byDefault && isPrivileged && (this.control & BACKGROUND) !== 0;
    if (use === 'execute' && (attributes & NEVER_EXECUTE || address >>> 29 === 7)) return false;
    const rights = RIGHTS[(attributes >> 24) & 7]?.[isPrivileged ? 0 : 1] ?? '';
    return rights.includes(use === 'write' ? 'w' : 'r');
  }

  /** Whether all of an aligned span is under one rule. */
  isUniform(start: number, sizeBytes: number): boolean {
    return (
      !this.isEnabled ||
      this.attributes.every((attributes, region) => {
        const size = this.sizeOf(region);
        const grain = (attributes >> 8) & 255 ? size / 8 : size;
        const base = this.baseOf(region);
        return (
          (attributes & 1) === 0 ||
          grain >= sizeBytes ||
          base >= (start >>> 0) + sizeBytes ||
          base + size <= start >>> 0
        );
      })
    );
  }

  private sizeOf(region: number): number {
    return 2 ** ((((this.attributes[region] ?? 0) >> 1) & 31) + 1);
  }

  private baseOf(region: number): number {
    const base = this.bases[region] ?? 0;
    return base - (base % this.sizeOf(region));
  }

  /** Of the highest region that covers it. */
  private attributesAt(address: number): number | undefined {
    for (let region = MPU_REGIONS - 1; region >= 0; region--) {
      const attributes = this.attributes[region] ?? 0;
      if ((attributes & 1) === 0) continue;
      const [offset, size] = [address - this.baseOf(region), this.sizeOf(region)];
      if (offset < 0 || offset >= size) continue;
      const isLeftOut =
        size >= LEAST_DIVIDED_BYTES && (attributes >> (8 + Math.floor((8 * offset) / size))) & 1;
      if (!isLeftOut) return attributes;
    }
    return undefined;
  }
}
