import { countOnes } from '../../core/layout/bit-fields.js';
import type { Microseconds } from '../../core/time.js';
import { I2C_GENERAL_CALL } from '../../hal/ports.js';
import { type I2cRequest, stretchClocks } from './i2c-master.js';
import { type I2cSlave, UNDRIVEN } from './i2c-slave.js';

const CLOCKS_PER_BYTE = 9;
/** A start, an address that nobody takes, and a stop. */
export const REFUSED_CLOCKS = CLOCKS_PER_BYTE + 2;
/** The others are reserved by the standard. */
const ADDRESSES = { first: 0x08, last: 0x77 };

const hex = (address: number): string => `0x${address.toString(16).padStart(2, '0')}`;

/** The slaves of one bus by their addresses, and what a whole, undisturbed transfer does to them. */
export class I2cSlaves {
  private readonly all: I2cSlave[] = [];
  private readonly byAddress = new Array<I2cSlave | undefined>(128).fill(undefined);

  constructor(
    private readonly busName: string,
    private readonly period: Microseconds,
    private readonly addressDistance: number,
  ) {}

  add(slave: I2cSlave): void {
    const { address } = slave;
    const { busName, addressDistance } = this;
    if (!Number.isInteger(address) || address < ADDRESSES.first || address > ADDRESSES.last) {
      throw new RangeError(`${hex(address)} on ${busName} is no address from 0x08 to 0x77`);
    }
    if (this.byAddress[address]) {
      throw new Error(`Two devices on ${busName} have address ${hex(address)}`);
    }
    for (const other of [I2C_GENERAL_CALL, ...this.all.map((each) => each.address)]) {
      if (countOnes(address ^ other) >= addressDistance) continue;
      throw new Error(
        `${hex(address)} and ${hex(other)} on ${busName} differ in fewer than ${addressDistance} bits`,
      );
    }
    this.all.push(slave);
    this.byAddress[address] = slave;
  }

  at(address: number): I2cSlave {
    const slave = this.byAddress[address];
    if (!slave) throw new Error(`No device on ${this.busName} has address ${hex(address)}`);
    return slave;
  }

  /** How many clock periods it takes, or 0 if nobody would acknowledge its address. */
  clocksFor({ address, write, read }: I2cRequest): number {
    const slave = this.byAddress[address];
    const isAnswered = slave
      ? slave.answers()
      : address === I2C_GENERAL_CALL && this.all.some((each) => each.answersGeneralCall());
    if (!isAnswered) return 0;
    const stretch = slave?.target.stretch;
    const waits = stretch === undefined ? 0 : stretchClocks(stretch, this.period);
    const calls = write.length > 0 && read.length > 0 ? 2 : 1;
    // A start for each call of the address, and one stop.
    return (
      calls * (1 + CLOCKS_PER_BYTE + waits) + (write.length + read.length) * CLOCKS_PER_BYTE + 1
    );
  }

  /** For a transfer that is acknowledged. */
  exchange({ address, write, read }: I2cRequest): void {
    const target = this.byAddress[address]?.target;
    if (target) {
      if (write.length > 0) target.write(write);
      if (read.length === 0) return;
      // For the few bytes of most reads, a loop is quicker than `fill`.
      for (let index = 0; index < read.length; index++) read[index] = UNDRIVEN;
      target.read(read);
      target.taken?.(read.length);
    } else if (write.length > 0) {
      for (const slave of this.all)
        if (slave.answersGeneralCall()) slave.target.generalCall?.(write);
    }
  }
}
