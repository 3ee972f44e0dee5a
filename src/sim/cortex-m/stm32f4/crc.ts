import type { Model } from '../peripheral.js';

export class Crc implements Model {
  readonly registers = {};
}
