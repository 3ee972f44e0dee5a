import { Topic } from '../../core/topic.js';

/** A wire between peripherals: a DMA request, a trigger, or a clock with its frequency in Hz. */
export class Net {
  readonly changed = new Topic<number>();
  private held = 0;

  get value(): number {
    return this.held;
  }

  set(value: number): void {
    if (value !== this.held) this.changed.publish((this.held = value));
  }

  pulse(): void {
    this.set(1);
    this.set(0);
  }
}
