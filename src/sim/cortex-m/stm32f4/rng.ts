import type { Model } from '../peripheral.js';

export class Rng implements Model {
  readonly registers = {};
}
