import type { Model } from '../peripheral.js';

export class Wwdg implements Model {
  readonly registers = {};
}
