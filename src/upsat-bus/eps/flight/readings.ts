import { maskOf } from '../../../core/layout/bit-fields.js';
import { toRaw } from '../../../core/layout/index.js';
import { mean } from '../../../core/statistics.js';
import type { ParameterSlot } from '../../../flight/kernel/parameters.js';
import { COUNTS_PER_VOLT, PACKED, PANELS } from '../dictionary.js';
import type { EpsBoard, EpsNode } from './board.js';

/** A thermometer that reads outside this is broken. */
const PLAUSIBLE_CELSIUS = { least: -55, most: 125 };
/** Both are on the one battery, so two that differ by more cannot both be right. */
const MOST_DISAGREEMENT_CELSIUS = 4;
const BUS_COUNTS_PER_AMP = 1360;

const counts = (value: number, perUnit: number): number => Math.round(value * perUnit);

/** QB50's bytes from the converter's counts, by UPSat's own whole-number sums, which round down. */
const wodVolts = (volts: number): number =>
  Math.floor((376_870 * counts(volts, COUNTS_PER_VOLT) - 252_645_135) / 2 ** 22) / 20 + 3;
const wodBusAmps = (amps: number): number =>
  Math.floor((493_449 * counts(amps, BUS_COUNTS_PER_AMP)) / 2 ** 24) / 40;

/** Gives the battery's voltage in counts, as the limits have it. */
export function measureVoltage({ parameters }: EpsNode, { battery }: EpsBoard): number {
  const volts = battery.readVolts();
  parameters.batteryVolts.set(wodVolts(volts));
  return counts(volts, COUNTS_PER_VOLT);
}

export function measureCurrents({ parameters }: EpsNode, { battery, rails }: EpsBoard): void {
  const logicWatts = rails.obc.readWatts() + rails.adcs.readWatts() + rails.comms.readWatts();
  parameters.batteryAmps.set(battery.readAmps());
  parameters.bus3v3Amps.set(wodBusAmps(logicWatts / 3.3));
  parameters.bus5vAmps.set(wodBusAmps(rails.science.readWatts() / 5));
  parameters.isObcTripped.set(rails.obc.isTripped());
  parameters.isAdcsTripped.set(rails.adcs.isTripped());
  parameters.isCommsTripped.set(rails.comms.isTripped());
  parameters.isScienceTripped.set(rails.science.isTripped());
}

/**
 * Gives the battery's temperature: the mean of the thermometers that work, or else the processor's.
 * Of two that disagree, the one nearer to the processor's is believed. While power is short the warmer
 * is, since one that is stuck at the frame's cold would have the heater flatten the battery.
 */
export function measureHeat(
  { parameters }: EpsNode,
  board: EpsBoard,
  isPowerShort = false,
): number {
  const cpuCelsius = board.cpuThermometer.read();
  const likely = isPowerShort ? PLAUSIBLE_CELSIUS.most : cpuCelsius;
  const readings = board.batteryThermometers.map((each) => each.read());
  const isPlausible = (each: number): boolean =>
    each >= PLAUSIBLE_CELSIUS.least && each <= PLAUSIBLE_CELSIUS.most;
  const isOutvoted = (each: number): boolean =>
    readings.some(
      (other) =>
        isPlausible(other) &&
        Math.abs(each - other) > MOST_DISAGREEMENT_CELSIUS &&
        Math.abs(each - likely) > Math.abs(other - likely),
    );
  const isSound = (each: number): boolean => isPlausible(each) && !isOutvoted(each);
  const sound = readings.filter(isSound);
  const celsius = sound.length === 0 ? cpuCelsius : mean(sound);
  parameters.sensorHealth.set(maskOf(readings, (each) => !isSound(each)));
  parameters.cpuCelsius.set(Math.floor(cpuCelsius));
  parameters.batteryCelsius.set(Math.floor(celsius));
  return celsius;
}

/** These are read only when a report asks for them. */
export function reportOnRequest({ parameters }: EpsNode, { solar, battery }: EpsBoard): void {
  const from = (slot: ParameterSlot<number>, read: () => number): void => {
    slot.source = () => toRaw(slot.parameter.type, read());
    slot.isMeasuredOnRequest = true;
  };
  PANELS.forEach((panel, index) => {
    const converter = solar[index]?.converter;
    if (!converter) return;
    from(parameters[`${panel}Volts`], () => converter.readPanelVolts());
    from(parameters[`${panel}Amps`], () => converter.readPanelAmps());
    from(
      parameters[`${panel}Duty`],
      () => 100 / (1 + converter.readPanelVolts() / battery.readVolts()),
    );
  });
  const packed = Object.entries(PACKED);
  for (const carrier of ['modes', 'rails', 'softError'] as const) {
    const fields = packed.filter(([, [name]]) => name === carrier);
    from(parameters[carrier], () =>
      fields.reduce(
        (byte, [name, [, lowestBit]]) =>
          byte | (parameters[name as keyof typeof PACKED].raw << lowestBit),
        0,
      ),
    );
  }
}
