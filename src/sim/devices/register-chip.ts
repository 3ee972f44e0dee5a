import { InputError } from '../../core/errors.js';
import { bounded, enumeration, noted, u8 } from '../../core/layout/index.js';
import type { Microseconds } from '../../core/time.js';
import { RegisterMap } from '../../hal/register-map.js';
import type {
  ChipWiring,
  Measurement,
  RegisterSpecs,
  RegisterTable,
  Setting,
} from '../../hal/registers.js';
import type { I2cLines } from '../buses/i2c.js';
import { shiftingTarget } from '../buses/spi-target.js';
import type { SpiLines } from '../buses/spi.js';
import type { Part } from '../part.js';
import type { World } from '../world.js';
import { addMeter } from './measurement-faults.js';
import type { LoadSwitch } from './power-switch.js';
import { PoweredDevice } from './powered-device.js';
import { type Channel, RegisterFile } from './register-file.js';
import { RegisterPort } from './register-port.js';

export type RegisterChipOptions<Specs extends RegisterSpecs, Input extends string> = {
  readonly name: string;
  readonly table: RegisterTable<Specs, Input>;
  readonly supply: LoadSwitch;
  /** The true value of each of the table's inputs, in its unit. */
  readonly inputs: Readonly<Record<NoInfer<Input>, () => number>>;
} & ChipWiring<I2cLines, SpiLines>;

const largest = (setting: Setting): number =>
  Math.max(...(typeof setting === 'number' ? [setting] : setting.values).map(Math.abs));

const dashed = (name: string): string => name.replace(/\B[A-Z]/g, '-$&').toLowerCase();

/** A chip on I²C or SPI that is made from a table, with the faults that any such chip can have. */
export class RegisterChip<Specs extends RegisterSpecs, Input extends string> {
  readonly part: Part;
  private readonly map: RegisterMap;
  private readonly file: RegisterFile;
  private answersAt: Microseconds = 0;

  constructor(
    private readonly world: World,
    private readonly options: RegisterChipOptions<Specs, Input>,
  ) {
    const { name, table, supply } = options;
    const { about, idleWatts, sleepWatts = idleWatts, startUpTime = 0 } = table;
    const map = (this.map = new RegisterMap(table));
    const bus = 'i2c' in options ? options.i2c : options.spi;
    const device = new PoweredDevice(
      world,
      { name, node: bus.part.name, supply },
      { about, idlePowerW: idleWatts },
    );
    const part = (this.part = device.part);
    const channels = Object.entries(map.table.inputs).map((entry) => this.addChannel(...entry));
    const file = (this.file = new RegisterFile(map, world.timeline, channels));
    const wrongId = map.registers.some(({ access }) => access === 'identity')
      ? part.addFault('wrong-id', { about: 'Its identity reads wrong' })
      : undefined;
    const port = new RegisterPort(map, file, {
      part,
      random: world.random(name),
      isAnswering: () => device.isWorking && world.now >= this.answersAt,
      hasWrongId: () => wrongId?.active !== undefined,
    });
    this.addUpset();
    if ('i2c' in options) options.i2c.attach(map.i2cAddress(options.address), port);
    else {
      const { maxClockHz, maxDataClockHz = maxClockHz } = map.spi;
      options.spi.attach(options.select, shiftingTarget(port, maxDataClockHz), supply.powerCycled);
    }
    const powerUp = (): void => {
      this.answersAt = world.now + startUpTime;
      file.reset(startUpTime);
      port.reset();
    };
    if (supply.isOn) powerUp();
    supply.powerGained.subscribe(powerUp);
    supply.addLoad(() => (file.isAsleep ? sleepWatts : idleWatts));
    world.truth.set(`${name}.powered`, {
      about: `Whether ${name} has power`,
      read: () => supply.isOn,
    });
  }

  /** Each measurement is a part of its own, which can stick, jump and drift. */
  private addChannel(input: string, measurement: Measurement): Channel {
    const { name, supply, inputs } = this.options;
    const { unit, scale, offset = 0, isSigned = true, mostCounts = Infinity, noise } = measurement;
    const truth = (inputs as Readonly<Partial<Record<string, () => number>>>)[input];
    if (typeof truth !== 'function')
      throw new InputError(`${name}: its input ${input} needs a function`);
    const range = 2 ** (this.map.place(measurement.in).width - Number(isSigned));
    const meter = `${name}-${dashed(input)}`;
    const misread = addMeter(this.world, {
      name: meter,
      about: `What ${name} measures as ${input}`,
      node: supply.part.name,
      unit,
      fullScale: Math.min(range, largest(mostCounts)) * largest(scale) + Math.abs(offset),
      isSigned: isSigned || offset < 0,
    });
    const random = this.world.random(meter);
    return {
      measurement,
      sense: () => misread(noise === undefined ? truth() : truth() + random.noise(noise)),
    };
  }

  private addUpset(): void {
    const registers = this.map.registers.filter(({ access }) => access !== 'identity');
    const typical = registers.find(({ access }) => access === 'write') ?? registers[0];
    if (!typical) return;
    const addresses = Object.fromEntries(registers.map(({ name, address }) => [name, address]));
    const mostBits = 8 * Math.max(...registers.map(({ sizeBytes }) => sizeBytes));
    this.part.addFault('upset', {
      about: 'One bit of a register flips',
      kind: 'upset',
      args: {
        register: noted(enumeration(u8, addresses), { default: typical.name }),
        bit: noted(bounded(u8, { min: 0, max: mostBits - 1 }), {
          about: 'It wraps round in a narrower register',
          default: '0',
        }),
      },
      momentary: true,
      onStart: ({ register: name, bit }) => {
        const { register, width } = this.map.place(name);
        this.file.flip(register, bit % width);
      },
    });
  }
}
