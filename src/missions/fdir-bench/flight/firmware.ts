import { minutes } from '../../../core/index.js';
import {
  Firmware,
  type FirmwareContract,
  type FirmwareOptions,
  type FlightNode,
  type Plain,
  type Provider,
  serveFirmware,
} from '../../../flight/index.js';

/** In °C. A sensor that is not nominal reads NaN. */
type Readings = Readonly<Record<'t1' | 't2' | 'tMcu', number>>;

export interface BenchFirmware {
  /** For `node.serve`. */
  readonly service: Provider;
  readonly temperature: (readings: Readings) => number;
}

const isNumber = (value: Plain): value is number => typeof value === 'number';

/** An image exports `temperature(readings)`, which returns a number. */
export const benchContract: FirmwareContract = {
  target: 'fdir-bench',
  memoryBytes: 1024 * 1024,
  steps: 100_000,
  selfTest(script) {
    // Just what the first call may bring anyway, so that it leaves no mark on a filter.
    const result = script.call('temperature', { t1: NaN, t2: NaN, tMcu: NaN });
    if (!result.ok) return result.message;
    return isNumber(result.value) ? undefined : 'temperature returned no number';
  },
};

function factoryTemperature({ t1, t2 }: Readings): number {
  if (Number.isNaN(t1)) return t2;
  return Number.isNaN(t2) ? t1 : (t1 + t2) / 2;
}

/** Boots the newest fit image. Until one runs, and whenever none does, the factory code answers. */
export function startBenchFirmware(
  node: FlightNode,
  parts: Pick<FirmwareOptions, 'flash' | 'sandbox' | 'isTrusted'>,
): BenchFirmware {
  const firmware = new Firmware(node, { ...benchContract, ...parts, trialTime: minutes(5) });
  return {
    service: serveFirmware(firmware),
    temperature: (readings) =>
      firmware.call('temperature', readings, isNumber) ?? factoryTemperature(readings),
  };
}
