import { degrees } from '../../astro/vector.js';
import { InputError, within } from '../../core/errors.js';
import { keysOf, recordOf } from '../../core/records.js';
import { NorFlashDriver } from '../../flight/drivers/nor-flash.js';
import { RegisterDriver } from '../../flight/drivers/registers.js';
import type { NorFlashTable } from '../../hal/nor-flash.js';
import type { I2cBus, PowerSwitch } from '../../hal/ports.js';
import { RegisterMap } from '../../hal/register-map.js';
import type { RegisterSpecs, RegisterTable } from '../../hal/registers.js';
import type { SpiBus } from '../../hal/spi.js';
import type { I2cLines } from '../../sim/buses/i2c.js';
import type { SpiLines } from '../../sim/buses/spi.js';
import { RegisterChip } from '../../sim/devices/register-chip.js';
import { NorFlashChip } from '../../sim/memories/nor-chip.js';
import type { Device } from '../../spacecraft/declaration/device.js';
import type { Place } from '../../spacecraft/declaration/site.js';
import { CHIP, chip, type ChipOptions } from './chip.js';
import { trueCelsiusOf } from './thermometers.js';
import {
  checkOptions,
  fields,
  FUNCTION,
  madeBy,
  NUMBER,
  type Rule,
} from '../../spacecraft/declaration/rules.js';

/** A driver, with the switch of its chip. That is open at boot. */
export type Powered<Driver> = Driver & { readonly power: PowerSwitch };

/** What a chip's input truly is at this moment. */
export type TrueInput = (place: Place) => number;

export interface RegisterDeviceOptions<Input extends string> extends ChipOptions {
  /** Needed for each input but those that the spacecraft knows by name. */
  readonly inputs?: Partial<Readonly<Record<Input, TrueInput>>>;
}

const isInOrbit = ({ site }: Place): boolean => site.outline.declaration.orbit !== undefined;
const rateAbout =
  (axis: 0 | 1 | 2): TrueInput =>
  (place) =>
    isInOrbit(place) ? degrees(place.site.space.motion.rateRadPerS[axis]) : 0;

/** In °/s, g, °C, V and A. In orbit all is in free fall; on a bench, Z is up. */
const KNOWN_INPUTS: Readonly<Record<string, TrueInput>> = {
  rateX: rateAbout(0),
  rateY: rateAbout(1),
  rateZ: rateAbout(2),
  accelerationX: () => 0,
  accelerationY: () => 0,
  accelerationZ: (place) => (isInOrbit(place) ? 0 : 1),
  temperature: (place) => trueCelsiusOf({}, place)(),
  voltage: ({ site }) => site.battery.volts,
  current: ({ site }) => site.battery.amps,
};

function inputsAt<Input extends string>(
  place: Place,
  names: readonly Input[],
  given: RegisterDeviceOptions<Input>['inputs'],
): Record<Input, () => number> {
  return recordOf(names, (name) => {
    const read = given?.[name] ?? KNOWN_INPUTS[name];
    if (!read) throw new InputError(`say in "inputs" what its ${name} truly is`);
    // Once now, so that one which this spacecraft cannot give is refused before the flight.
    read(place);
    return () => read(place);
  });
}

/** The rule for the `inputs` of a chip with this table. */
function inputsRule(call: string, table: { readonly inputs: object }): Rule {
  within(`${call}()`, () => madeBy('a table of registers, such as mpu6000', 'registers')(table));
  return fields(recordOf(Object.keys(table.inputs), () => FUNCTION));
}

/** A chip on I²C, made from its table of registers, at the table's address unless given. */
export function i2cDevice<Specs extends RegisterSpecs, Input extends string>(
  table: RegisterTable<Specs, Input>,
  options: RegisterDeviceOptions<NoInfer<Input>> & { readonly address?: number } = {},
): Device<Powered<RegisterDriver<Specs, Input>>, RegisterChip<Specs, Input>> {
  checkOptions('i2cDevice', options, {
    ...CHIP,
    address: NUMBER,
    inputs: inputsRule('i2cDevice', table),
  });
  const address = new RegisterMap(table).i2cAddress(options.address);
  return chip(
    'i2c',
    { ...options, address },
    {
      simulate(place) {
        const { world, name, wiring } = place;
        const inputs = inputsAt(place, keysOf(table.inputs), options.inputs);
        return new RegisterChip(world, {
          name,
          table,
          inputs,
          supply: wiring.supply(),
          i2c: wiring.bus() as I2cLines,
          address,
        });
      },
      drive: (i2c: I2cBus, power) =>
        Object.assign(new RegisterDriver(table, { i2c, address }), { power }),
    },
  );
}

/** The same on SPI, on select line 0 unless given. */
export function spiDevice<Specs extends RegisterSpecs, Input extends string>(
  table: RegisterTable<Specs, Input>,
  options: RegisterDeviceOptions<NoInfer<Input>> & { readonly select?: number } = {},
): Device<Powered<RegisterDriver<Specs, Input>>, RegisterChip<Specs, Input>> {
  checkOptions('spiDevice', options, {
    ...CHIP,
    select: NUMBER,
    inputs: inputsRule('spiDevice', table),
  });
  const { select = 0 } = options;
  return chip(
    'spi',
    { ...options, address: select },
    {
      simulate(place) {
        const { world, name, wiring } = place;
        const inputs = inputsAt(place, keysOf(table.inputs), options.inputs);
        return new RegisterChip(world, {
          name,
          table,
          inputs,
          supply: wiring.supply(),
          spi: wiring.bus() as SpiLines,
          select,
        });
      },
      drive: (spi: SpiBus, power) =>
        Object.assign(new RegisterDriver(table, { spi, select }), { power }),
    },
  );
}

/** A NOR flash that is spoken to byte by byte, on select line 0 unless given. */
export function spiFlash(
  table: NorFlashTable,
  options: ChipOptions & { readonly select?: number } = {},
): Device<Powered<NorFlashDriver>, NorFlashChip> {
  checkOptions('spiFlash', options, { ...CHIP, select: NUMBER });
  const { select = 0 } = options;
  return chip(
    'spi',
    { ...options, address: select },
    {
      simulate: ({ world, name, wiring }) =>
        new NorFlashChip(world, {
          name,
          table,
          spi: wiring.bus() as SpiLines,
          select,
          supply: wiring.supply(),
        }),
      drive: (spi: SpiBus, power) =>
        Object.assign(new NorFlashDriver(table, { spi, select }), { power }),
    },
  );
}
