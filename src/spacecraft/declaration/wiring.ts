import { InputError, quote, unknownName, within } from '../../core/errors.js';
import type { Device, Devices, OpenPorts, Wiring } from './device.js';
import type { NodeOutline, Outline } from './outline.js';

/** The kernel's own ports. */
const ON_EVERY_BOARD = ['resetCause', 'clock', 'realTimeClock', 'watchdog', 'backupRam', 'reset'];

/** A device in its place on a node. */
export interface Fitted extends Wiring {
  readonly key: string;
  /** Of its simulated part and its Linux port. */
  readonly name: string;
  readonly device: Device;
}

/** Opens each device in turn, with the ports of what it hangs on. */
export function openAll(
  devices: readonly Fitted[],
  open: (fitted: Fitted, ports: OpenPorts) => unknown,
): Record<string, unknown> {
  const ports: Record<string, unknown> = {};
  for (const fitted of devices) {
    const { key, bus = '', supply = '' } = fitted;
    ports[key] = open(fitted, { bus: ports[bus], supply: ports[supply] });
  }
  return ports;
}

function checkAddress({ key, bus, address }: Fitted, others: Iterable<Fitted>): void {
  if (bus === undefined || address === undefined) return;
  const other = [...others].find((each) => each.bus === bus && each.address === address);
  if (other)
    throw new InputError(
      `${other.key} and ${key} both have address 0x${address.toString(16)} on ${bus}`,
    );
}

/** Adds what the devices imply, checks what they hang on, and puts each after that. */
export function fitDevices(declared: Devices, node: NodeOutline, spacecraft: Outline): Fitted[] {
  const all = new Map(Object.entries(declared));
  const fitted = new Map<string, Fitted>();
  const begun = new Set<string>();
  const keysOfKind = (kind: string): string[] =>
    [...all].flatMap(([key, device]) => (device.kind === kind ? key : []));
  const hangOn = (kind: string, key: string, besides: readonly string[] = []): void => {
    const device = all.get(key);
    if (device?.kind === kind) fit(key, device);
    else if (!besides.includes(key)) {
      const what = kind === 'switch' ? 'supply' : `${kind} bus`;
      throw unknownName(what, key, [...keysOfKind(kind), ...besides]);
    }
  };
  const fit = (key: string, device: Device): void => {
    if (fitted.has(key)) return;
    if (begun.has(key)) throw new InputError(`${key} hangs on itself`);
    if (ON_EVERY_BOARD.includes(key)) throw new InputError(`every board has ${key} already`);
    begun.add(key);
    const { name = key } = device;
    if (!/^[a-zA-Z][\w-]{0,39}$/.test(name))
      throw new InputError(
        `${quote(name)} is no name for a device: use a letter, then up to 39 letters, digits or dashes`,
      );
    const { implied = {}, busKind = '', ...wiring } = device.wire?.(key, node.name) ?? {};
    for (const [other, each] of Object.entries(implied)) if (!all.has(other)) all.set(other, each);
    within(key, () => {
      if (wiring.bus !== undefined) hangOn(busKind, wiring.bus);
      const channels = device.kind === 'switch' ? spacecraft.channels.map((each) => each.name) : [];
      if (wiring.supply !== undefined) hangOn('switch', wiring.supply, channels);
    });
    const entry = { ...wiring, key, name, device };
    checkAddress(entry, fitted.values());
    fitted.set(key, entry);
  };
  for (const [key, device] of all) fit(key, device);
  return [...fitted.values()];
}
