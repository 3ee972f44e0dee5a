import type { Model } from '../peripheral.js';

export class Adc implements Model {
  readonly registers = {};
}
