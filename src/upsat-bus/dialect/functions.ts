import { enumeration, type Fields, u8, type ValuesOf } from '../../core/layout/index.js';
import { recordOf } from '../../core/records.js';
import type { MessageSpec } from '../../protocol/pus/service.js';
import { command, dangerous, selectedBy } from './service.js';

export const FUNCTION_SERVICE = 8;

/** TC[8,1] holds a function, a device, and then any arguments. */
export const FUNCTION = { off: 0, on: 1, reset: 2, set: 3 } as const;

export const DEVICE = {
  obc: 1,
  eps: 2,
  adcs: 3,
  comms: 4,
  camera: 5,
  science: 6,
  card: 8,
  sensors: 10,
  gps: 11,
  torquers: 12,
  tle: 14,
  gains: 15,
  'set-point': 16,
  limit: 17,
  pattern: 19,
  /** Not UPSat's. */
  transceiver: 20,
} as const;

type Device = keyof typeof DEVICE;

type PowerCommands<Name extends Device> = Readonly<
  Record<'powerOff' | 'powerOn' | 'powerCycle', MessageSpec<'command', { readonly device: Name }>>
>;

/** The three commands by which a node switches the devices that it owns. */
export function powerCommands<const Name extends Device>(
  devices: readonly Name[],
): PowerCommands<Name> {
  const fields = {
    device: enumeration(
      u8,
      recordOf(devices, (name): number => DEVICE[name]),
    ),
  };
  return {
    powerOff: selectedBy([FUNCTION.off], dangerous(command(1, 'Switch a device off', fields))),
    powerOn: selectedBy([FUNCTION.on], command(1, 'Switch a device on', fields)),
    powerCycle: selectedBy(
      [FUNCTION.reset],
      dangerous(command(1, 'Switch a device off and on again', fields)),
    ),
  };
}

export function setCommand<const Of extends Fields>(
  device: Device,
  about: string,
  fields: Of,
): MessageSpec<'command', ValuesOf<Of>> {
  return selectedBy([FUNCTION.set, DEVICE[device]], command(1, about, fields));
}
