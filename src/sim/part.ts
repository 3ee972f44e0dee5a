import {
  type Fields,
  record,
  type RecordLayout,
  type Siblings,
  type ValuesOf,
} from '../core/layout/index.js';
import type { Topic } from '../core/topic.js';

export type PartKind = 'node' | 'bus' | 'line' | 'switch' | 'device' | 'environment';

/** A campaign draws kind by kind. A fault that is none of the first sorts has the kind of its part. */
export type FaultKind =
  'upset' | 'latch-up' | 'hang' | 'reset' | 'power-cut' | 'clock' | 'measurement' | PartKind;

interface FaultOptions<Args extends Fields> {
  readonly about: string;
  /** That of its part unless given. */
  readonly kind?: FaultKind;
  readonly args?: Args;
  /** Plausible values, as people type them, for arguments that have no default. An FMEA tries these. */
  readonly typical?: Readonly<Record<string, string>>;
  /** How long it lasts unless the injection says otherwise. Without this it lasts until mended. */
  readonly until?: 'power-cycle' | 'reset';
  /** True for one that strikes and is over, as an upset is. */
  readonly momentary?: boolean;
  /** True for one that its model ends, by `Faults.end`. */
  readonly endsItself?: boolean;
  onStart?(args: ValuesOf<Args>): void;
  onEnd?(): void;
}

/** One way in which one part can fail. The part's model looks at `active`. */
export class Fault<Args extends Fields = Fields> {
  /** Its arguments, while it lasts. */
  active: ValuesOf<Args> | undefined;
  readonly name: string;
  readonly layout: RecordLayout;

  constructor(
    readonly part: Part,
    mode: string,
    readonly options: FaultOptions<Args>,
  ) {
    this.name = `${part.name}.${mode}`;
    this.layout = record<Fields>(options.args ?? {});
  }

  get kind(): FaultKind {
    return this.options.kind ?? this.part.faultKind;
  }

  start(args: Siblings): void {
    const values = args as ValuesOf<Args>;
    if (this.options.momentary !== true) this.active = values;
    this.part.hasEverFailed = true;
    this.options.onStart?.(values);
  }

  end(): void {
    this.active = undefined;
    this.options.onEnd?.();
  }
}

export interface PartOptions {
  readonly name: string;
  readonly kind: PartKind;
  readonly about: string;
  /** The parts that it hangs on, for diagrams. */
  readonly connectedTo?: readonly string[];
  readonly isPowered?: () => boolean;
  /** What ends a fault that lasts `until=power-cycle`. Without it, a device shares its switch's, or its node's. */
  readonly powerLost?: Topic;
  /** What ends a fault that lasts `until=reset`. Without it, the reset of any node does. */
  readonly wasReset?: Topic;
}

/** A piece of the simulated satellite or its surroundings, and the ways in which it can fail. */
export class Part {
  readonly name: string;
  readonly faults: Fault[] = [];
  /** For those of its faults that declare none. */
  faultKind: FaultKind;
  hasEverFailed = false;

  constructor(readonly options: PartOptions) {
    this.name = options.name;
    this.faultKind = options.kind;
  }

  get health(): 'ok' | 'off' | 'faulty' {
    if (this.faults.some((fault) => fault.active)) return 'faulty';
    return this.options.isPowered?.() === false ? 'off' : 'ok';
  }

  addFault<const Args extends Fields>(mode: string, options: FaultOptions<Args>): Fault<Args> {
    const fault = new Fault(this, mode, options);
    this.faults.push(fault);
    return fault;
  }
}
