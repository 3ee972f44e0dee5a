import { Topic } from '../../core/topic.js';
import type { Lead } from '../lead.js';

interface Pin {
  readonly lead: Lead | undefined;
  /** A peripheral's signal, such as `USART2_TX`. */
  routed: string | undefined;
  driven: boolean | undefined;
  pulled: boolean | undefined;
}

/** How pins reach the world. */
export interface Beyond {
  outside(act: () => void): void;
  /** Brings the world's time up to the chip's, before anything there is read. */
  synchronise(): void;
}

/** A chip's pins for one boot: what each is wired to, routed to, and driven to. */
export class Pins {
  /** The name of a pin whose level may have changed. */
  readonly changed = new Topic<string>();
  /** A pin has been given another function. */
  readonly rerouted = new Topic();
  private readonly pins = new Map<string, Pin>();
  private readonly routes = new Map<string, string>();

  constructor(
    functions: Readonly<Record<string, string | undefined>>,
    readonly leads: ReadonlyMap<string, Lead>,
    private readonly beyond: Beyond,
  ) {
    for (const [name, signal] of Object.entries(functions)) {
      this.pins.set(name, {
        lead: leads.get(name),
        routed: undefined,
        driven: undefined,
        pulled: undefined,
      });
      this.route(name, signal);
    }
  }

  /** The pin that a peripheral's signal is routed to. */
  pinOf(signal: string): string | undefined {
    return this.routes.get(signal);
  }

  leadOf(signal: string): Lead | undefined {
    return this.leads.get(this.routes.get(signal) ?? '');
  }

  route(name: string, signal: string | undefined): void {
    const pin = this.pins.get(name);
    if (!pin || pin.routed === signal) return;
    const left = pin.routed;
    pin.routed = signal;
    for (const each of [left, signal]) {
      if (each === undefined) continue;
      // A signal may be on several pins, of which at most one is likely to be wired.
      const all = [...this.pins].filter(([, other]) => other.routed === each);
      const [chosen] = all.find(([, other]) => other.lead) ?? all[0] ?? [];
      if (chosen === undefined) this.routes.delete(each);
      else this.routes.set(each, chosen);
    }
    this.rerouted.publish();
  }

  /** Nothing lets go of it. */
  drive(name: string, isHigh: boolean | undefined): void {
    this.change(name, 'driven', isHigh);
  }

  /** Nothing for no resistor. */
  pull(name: string, isUp: boolean | undefined): void {
    this.change(name, 'pulled', isUp);
  }

  /** One that floats reads low. */
  read(name: string): boolean {
    const pin = this.pins.get(name);
    if (pin?.driven !== undefined || !pin?.lead?.read) return (pin?.driven ?? pin?.pulled) === true;
    this.beyond.synchronise();
    return (pin.lead.read() ?? pin.pulled) === true;
  }

  /** Nothing unless it is wired to a voltage. */
  readVolts(name: string): number | undefined {
    const lead = this.leads.get(name);
    if (lead?.readVolts) this.beyond.synchronise();
    return lead?.readVolts?.();
  }

  /** True if its level can change only while the core is stopped for the world. */
  isSteady(name: string): boolean {
    const lead = this.leads.get(name);
    return !lead?.read || lead.changes !== undefined;
  }

  private change(name: string, by: 'driven' | 'pulled', to: boolean | undefined): void {
    const pin = this.pins.get(name);
    if (!pin || pin[by] === to) return;
    const before = pin.driven ?? pin.pulled;
    pin[by] = to;
    const { lead } = pin;
    const level = pin.driven ?? pin.pulled;
    if (lead?.drive && level !== before) this.beyond.outside(() => lead.drive?.(level));
    this.changed.publish(name);
  }
}
