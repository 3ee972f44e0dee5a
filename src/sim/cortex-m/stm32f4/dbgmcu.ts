import type { Model } from '../peripheral.js';

export class Dbgmcu implements Model {
  readonly registers = {};
}
