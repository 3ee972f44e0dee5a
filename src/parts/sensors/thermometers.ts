import { MCP9808_ADDRESS, mcp9808, type Thermometer } from '../../flight/drivers/mcp9808.js';
import type { AnalogInput, I2cBus, PowerSwitch } from '../../hal/ports.js';
import type { I2cLines } from '../../sim/buses/i2c.js';
import { dieThermometer } from '../../sim/devices/die-thermometer.js';
import { Mcp9808Chip } from '../../sim/devices/mcp9808.js';
import type { Device } from '../../spacecraft/declaration/device.js';
import type { Place } from '../../spacecraft/declaration/site.js';
import { CHIP, chip, type ChipOptions } from './chip.js';
import { ANY, checkOptions, NUMBER, TEXT } from '../../spacecraft/declaration/rules.js';

const ROOM_CELSIUS = 21;

export interface Sensing {
  /** A thermal mass, or what gives the truth. The structure unless given, or on a bench 21 °C. */
  readonly of?: string | ((place: Place) => () => number);
}

export function trueCelsiusOf({ of }: Sensing, place: Place): () => number {
  if (typeof of === 'function') return of(place);
  if (of === undefined && place.site.masses.size === 0) return () => ROOM_CELSIUS;
  const mass = place.site.mass(of ?? 'structure');
  return () => mass.celsius;
}

export interface ThermometerPorts extends Thermometer {
  readonly bus: I2cBus;
  readonly power: PowerSwitch;
}

/** Microchip's I²C thermometer, at address 0x18 unless given. */
export function mcp9808Thermometer(
  options: ChipOptions & Sensing & { readonly address?: number } = {},
): Device<ThermometerPorts, Mcp9808Chip> {
  checkOptions('mcp9808Thermometer', options, { ...CHIP, of: ANY, address: NUMBER });
  const { address = MCP9808_ADDRESS, about = 'An MCP9808 thermometer' } = options;
  return chip(
    'i2c',
    { ...options, address },
    {
      simulate(place) {
        const { world, name, wiring } = place;
        const wired = { bus: wiring.bus() as I2cLines, supply: wiring.supply(), address };
        return new Mcp9808Chip(world, {
          name,
          about,
          ...wired,
          trueCelsius: trueCelsiusOf(options, place),
        });
      },
      drive: (bus: I2cBus, power) => ({ ...mcp9808(bus, address), bus, power }),
    },
  );
}

/** The sensor inside the node's processor. */
export function processorThermometer(
  options: Sensing & { readonly name?: string } = {},
): Device<AnalogInput, AnalogInput> {
  checkOptions('processorThermometer', options, { name: TEXT, of: ANY });
  return {
    kind: 'analog',
    name: options.name,
    simulate: (place) =>
      dieThermometer(place.world, { ...place, trueCelsius: trueCelsiusOf(options, place) }),
    open: (input) => input,
    take(source, name) {
      const input = source.analogInput(name);
      return () => input;
    },
  };
}
