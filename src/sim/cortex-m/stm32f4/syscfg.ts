import type { Model } from '../peripheral.js';

export class Syscfg implements Model {
  readonly registers = {};
}
