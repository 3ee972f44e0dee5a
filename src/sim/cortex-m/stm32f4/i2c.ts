import type { Model } from '../peripheral.js';

export class I2c implements Model {
  readonly registers = {};
}
