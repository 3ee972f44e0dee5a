import type { Model } from '../peripheral.js';

export class Signature implements Model {
  readonly registers = {};
}
