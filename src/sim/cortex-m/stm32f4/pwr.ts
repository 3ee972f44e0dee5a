import type { Model } from '../peripheral.js';

export class Pwr implements Model {
  readonly registers = {};
}
