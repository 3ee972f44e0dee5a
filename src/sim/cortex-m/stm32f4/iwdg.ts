import type { Model } from '../peripheral.js';

export class Iwdg implements Model {
  readonly registers = {};
}
