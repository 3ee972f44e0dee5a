import type { Model } from '../peripheral.js';

export class Tim implements Model {
  readonly registers = {};
}
