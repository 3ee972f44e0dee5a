import type { Model } from '../peripheral.js';

export class Exti implements Model {
  readonly registers = {};
}
