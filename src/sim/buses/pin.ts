import { Topic } from '../../core/topic.js';
import type { InputPin, OutputPin } from '../../hal/pins.js';
import type { Lead } from '../lead.js';
import type { Life } from '../life.js';
import type { Fault, Part } from '../part.js';
import type { World } from '../world.js';

/** One wire with a pull-down. It has no delay, which is why nodes mark instants with it. */
export class Pin {
  readonly part: Part;
  /** The new level. */
  readonly changed = new Topic<boolean>();
  private readonly cut: Fault;
  private isDriven = false;
  private level = false;

  constructor(world: World, options: { name: string; about: string; nodes: readonly string[] }) {
    const { name, about, nodes } = options;
    const update = (): void => this.update();
    this.part = world.addPart({ name, kind: 'line', about, connectedTo: nodes });
    this.cut = this.part.addFault('cut', {
      about: 'It reads low, however it is driven',
      onStart: update,
      onEnd: update,
    });
  }

  get isHigh(): boolean {
    return this.level;
  }

  output(life: Life): OutputPin {
    life.ended.subscribe(() => this.drive(false));
    return {
      read: () => this.level,
      set: (isHigh) => {
        if (!life.isOver) this.drive(isHigh);
      },
    };
  }

  input(life: Life): InputPin {
    return {
      read: () => this.level,
      onRise: (interrupt) => {
        if (life.isOver) return;
        life.ended.subscribe(
          this.changed.subscribe((isHigh) => {
            if (isHigh) life.enter(interrupt, undefined);
          }),
        );
      },
    };
  }

  /** For a chip, which may drive it or read it. */
  lead(life: Life): Lead {
    let isDriving = false;
    const drive = (level?: boolean): void => {
      if (isDriving !== (level === true)) this.drive((isDriving = level === true));
    };
    life.ended.subscribe(() => drive());
    return { signal: 'level', drive, read: () => this.level, changes: [this.changed] };
  }

  private drive(isHigh: boolean): void {
    this.isDriven = isHigh;
    this.update();
  }

  private update(): void {
    const level = this.isDriven && !this.cut.active;
    if (level !== this.level) this.changed.publish((this.level = level));
  }
}
