import { InputError, lookUp, quote, unknownName, within } from '../../core/errors.js';
import type { ChipBoard } from '../../sim/cortex-m/microcontroller.js';
import type { Lead } from '../../sim/lead.js';
import type { Life } from '../../sim/life.js';
import type { Fitted } from './wiring.js';

/** A node's chip, and what its pins are wired to. */
export interface NodeChip extends ChipBoard {
  /** For each pin, a device's key and one of its signals, as in `{ PA2: 'umbilical.tx' }`. */
  readonly pins: Readonly<Record<string, string>>;
}

function follow(wire: string, devices: readonly Fitted[]): { fitted: Fitted; signal: string } {
  const [key = '', signal, ...more] = wire.split('.');
  if (signal === undefined || more.length > 0)
    throw new InputError(`${quote(wire)} is not DEVICE.SIGNAL`);
  const fitted = devices.find((each) => each.key === key);
  if (!fitted)
    throw unknownName(
      'device',
      key,
      devices.map((each) => each.key),
    );
  const { signals = [] } = fitted.device.leads ?? {};
  if (signals.length === 0)
    throw new InputError(`${key} has no signal for a pin; wire its bus or its switch`);
  if (!signals.includes(signal)) throw unknownName(`signal of ${key}`, signal, signals);
  return { fitted, signal };
}

export function checkPins(
  { chip, pins, crystals = {} }: NodeChip,
  devices: readonly Fitted[],
): void {
  const unknown = Object.keys(crystals).find((name) => chip.crystals?.includes(name) !== true);
  if (unknown !== undefined) throw unknownName('crystal', unknown, chip.crystals ?? []);
  const taken = new Map<string, string>();
  for (const [pin, wire] of Object.entries(pins)) {
    if (!Object.hasOwn(chip.pins, pin))
      throw unknownName(`pin of ${chip.name}`, pin, Object.keys(chip.pins));
    within(pin, () => follow(wire, devices));
    const other = taken.get(wire);
    if (other !== undefined) throw new InputError(`${other} and ${pin} are both wired to ${wire}`);
    taken.set(wire, pin);
  }
}

/** The leads of one boot, by pin. `models` is by key. */
export function plugPins(
  { pins }: NodeChip,
  devices: readonly Fitted[],
  context: {
    readonly models: Record<string, unknown>;
    readonly life: Life;
    readonly computer: string;
  },
): Record<string, Lead> {
  const { models, life, computer } = context;
  const plugged = new Map<string, ReadonlyMap<string, Lead>>();
  const leadOf = (wire: string): Lead => {
    const {
      fitted: { key, device },
      signal,
    } = follow(wire, devices);
    const leads =
      plugged.get(key) ??
      new Map(Object.entries(device.leads?.plug(models[key], life, { computer }) ?? {}));
    plugged.set(key, leads);
    return lookUp('signal', signal, leads);
  };
  return Object.fromEntries(Object.entries(pins).map(([pin, wire]) => [pin, leadOf(wire)]));
}
