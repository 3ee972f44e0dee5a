import type { Model } from '../peripheral.js';

export class Can implements Model {
  readonly registers = {};
}
