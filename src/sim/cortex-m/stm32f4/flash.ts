import type { Model } from '../peripheral.js';

export class Flash implements Model {
  readonly registers = {};
}
