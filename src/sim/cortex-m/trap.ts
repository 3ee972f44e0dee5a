/** The system exceptions, by their numbers. Interrupt n is `FIRST_INTERRUPT + n`. */
export const EXCEPTION = {
  nmi: 2,
  hardFault: 3,
  memManage: 4,
  busFault: 5,
  usageFault: 6,
  svCall: 11,
  debugMonitor: 12,
  pendSv: 14,
  sysTick: 15,
} as const;
export const FIRST_INTERRUPT = 16;

export const isFault = (exception: number): boolean =>
  exception >= EXCEPTION.hardFault && exception <= EXCEPTION.usageFault;

/** Each cause of a fault, with its bit in CFSR. Its byte there tells which fault it is. */
export const CAUSE_BITS = {
  IACCVIOL: 0,
  DACCVIOL: 1,
  MUNSTKERR: 3,
  MSTKERR: 4,
  MLSPERR: 5,
  IBUSERR: 8,
  PRECISERR: 9,
  UNSTKERR: 11,
  STKERR: 12,
  LSPERR: 13,
  UNDEFINSTR: 16,
  INVSTATE: 17,
  INVPC: 18,
  NOCP: 19,
  UNALIGNED: 24,
  DIVBYZERO: 25,
} as const;
export type Cause = keyof typeof CAUSE_BITS;

/** Thrown out of an instruction that cannot complete. It never leaves the core. */
export class Trap extends Error {
  constructor(
    readonly reason: Cause | 'BKPT',
    readonly address = 0,
  ) {
    super(reason);
  }
}
