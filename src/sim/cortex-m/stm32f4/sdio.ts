import type { Model } from '../peripheral.js';

export class Sdio implements Model {
  readonly registers = {};
}
