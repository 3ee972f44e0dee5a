import type { Model } from '../peripheral.js';

export class Rtc implements Model {
  readonly registers = {};
}
