import type { Lead } from '../../sim/lead.js';
import type { Life } from '../../sim/life.js';
import type { PortSource } from '../flyable.js';
import type { Place } from './site.js';

/** The ports of what a device hangs on. */
export interface OpenPorts {
  readonly bus: unknown;
  readonly supply: unknown;
}

/** What a device hangs on, by the keys of other devices of its node. */
export interface Wiring {
  readonly bus?: string;
  /** An I²C address, or an SPI select line. */
  readonly address?: number;
  /** A switch of its node. That of a switch may be a channel of the EPS. */
  readonly supply?: string;
}

/**
 * One entry of a node's `devices`: a simulated `Model`, and the `Port` by which flight code has it.
 * The simulator's wiring, the board's type and the Linux ports all follow from it.
 */
export interface Device<Port = unknown, Model = unknown> {
  /** `i2c`, `spi` and `switch` are what other devices may hang on. */
  readonly kind: string;
  /** Of its simulated part and its Linux port. Its key, unless given. */
  readonly name?: string;
  /** The devices in `implied` are added to the node, unless it has some of those keys. */
  wire?(
    key: string,
    node: string,
  ): Wiring & { readonly busKind?: string; readonly implied?: Devices };
  simulate(place: Place): Model;
  /** For one boot of one of the node's computers. */
  open(model: Model, life: Life, context: OpenPorts & { readonly computer: string }): Port;
  /** What a chip's pins can be wired to. `plug` gives a lead for each of `signals`, for one boot. */
  readonly leads?: {
    readonly signals: readonly string[];
    plug(
      model: Model,
      life: Life,
      context: { readonly computer: string },
    ): Readonly<Record<string, Lead>>;
  };
  /** The same port on a real computer. It only takes; what it returns is called at boot. */
  take?(source: PortSource, name: string): (ports: OpenPorts) => Port;
}

export type Devices = Readonly<Record<string, Device>>;

export type PortsOf<Own> = {
  readonly [Key in keyof Own]: Own[Key] extends { open(...args: never[]): infer Port }
    ? Port
    : never;
};

export type ModelsOf<Own> = {
  readonly [Key in keyof Own]: Own[Key] extends { simulate(place: never): infer Model }
    ? Model
    : never;
};

/** A device of your own. This only has the compiler work out its types. */
export function device<Port, Model>(own: Device<Port, Model>): Device<Port, Model> {
  return own;
}

/** Something that a node is loaded with before launch, such as a key. */
export function loaded<Value>(valueIn: (place: Place) => Value): Device<Value, Value> {
  return { kind: 'setting', simulate: valueIn, open: (value) => value };
}
