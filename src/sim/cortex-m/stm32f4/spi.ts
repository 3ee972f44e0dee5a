import type { Model } from '../peripheral.js';

export class Spi implements Model {
  readonly registers = {};
}
