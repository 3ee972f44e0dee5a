import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { defineSpacecraft, simulate } from '../../../src/index.js';
import * as parts from '../../../src/parts/index.js';
import { CanLines } from '../../../src/sim/buses/can.js';
import { I2cLines } from '../../../src/sim/buses/i2c.js';
import { SerialLine } from '../../../src/sim/buses/serial-line.js';
import { SpiLines } from '../../../src/sim/buses/spi.js';
import { Mcp9808Chip } from '../../../src/sim/devices/mcp9808.js';
import { LoadSwitch } from '../../../src/sim/devices/power-switch.js';
import { NorFlashChip } from '../../../src/sim/memories/nor-chip.js';
import { World } from '../../../src/sim/world.js';
import { DEFAULT_START } from '../../../src/spacecraft/simulation.js';
import { temporaryFolder } from '../../support/cli.js';
import { onABench } from './bench.js';
import { programPath } from './tools.js';

const INCLUDE = join(import.meta.dirname, '../../../include');
const FLAGS =
  '-mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16 -nostartfiles --specs=nano.specs --specs=nosys.specs -O2 -Wall -Wextra -Werror';

function build() {
  const file = join(temporaryFolder(), 'program.elf');
  const sources = ['startup.c', 'units.c'].map((name) => programPath(`generic/${name}`));
  const paths = ['-I', INCLUDE, '-T', join(INCLUDE, 'flatsat_chip.ld'), ...sources, '-o', file];
  execFileSync('arm-none-eabi-gcc', [...FLAGS.split(' '), ...paths], { stdio: 'pipe' });
  return file;
}

/** `ask` sends a letter, and gives what the chip has said since it was last asked. */
function addNode(world, file, node, can) {
  const named = (name) => ({ name: `${node}-${name}`, about: '', node });
  const line = new SerialLine(world, { ...named('line'), baud: 115_200 });
  const [bus, spi] = [new I2cLines(world, named('i2c')), new SpiLines(world, named('spi'))];
  const supply = new LoadSwitch(world, named('switch'));
  new Mcp9808Chip(world, { ...named('sensor'), bus, supply, trueCelsius: () => 20 });
  new NorFlashChip(world, { ...named('flash'), table: parts.w25q128jv, spi, select: 0, supply });
  const pinsOf = (unit, leads, ...signals) =>
    Object.fromEntries(signals.map((signal) => [`${unit}_${signal.toUpperCase()}`, leads[signal]]));
  const bench = onABench(file, {
    ...{ world, name: node, chip: 'generic' },
    plug(life) {
      const [spiLeads, { on, tripped }] = [spi.leads(life), supply.leads(life)];
      return {
        ...{ P0: on, P31: tripped, P2: spiLeads.select0 },
        ...pinsOf('UART1', line.leads(life), 'tx', 'rx'),
        ...pinsOf('I2C0', bus.leads(life), 'scl', 'sda'),
        ...pinsOf('SPI1', spiLeads, 'sck', 'miso', 'mosi'),
        ...(can && pinsOf('CAN0', can.leads(life, node), 'tx', 'rx')),
      };
    },
  });
  const said = [];
  line.fromNode.delivered.subscribe((bytes) => said.push(...bytes));
  const ask = (letter, wait = '40ms') => {
    line.toNode.write(Buffer.from(letter));
    bench.run(wait);
    return String.fromCharCode(...said.splice(0)).trimEnd();
  };
  return { ...bench, ask };
}

function start() {
  const node = addNode(new World(1, DEFAULT_START), build(), 'obc');
  expect(node.ask(' ')).toBe('boot 0 by 0');
  return node;
}

describe('the generic chip', () => {
  test('its header reaches a thermometer, a flash and a switch', () => {
    const { ask, inject, chip } = start();
    const sent = [];
    chip.net('UART1_SENT').changed.subscribe((value) => value > 0 && sent.push(value - 256));
    expect([ask('i'), ask('n'), ask('s')]).toEqual(['i2c 0 0054', 'i2c 2 0000', 'spi ef4018']);
    expect(String.fromCharCode(...sent)).toBe('i2c 0 0054\ni2c 2 0000\nspi ef4018\n');
    inject('obc-switch.latch-up');
    expect([ask(' '), chip.lacks.size]).toEqual(['tripped', 0]);
  });

  test('a held I²C bus is reported, and can be clocked free', () => {
    const { ask, inject } = start();
    inject('obc-sensor.sda-lock-up');
    expect([ask('i'), ask('f'), ask('i')]).toEqual(['i2c 4 0000', 'lines 3', 'i2c 0 0054']);
    inject('obc-i2c.stuck-scl until=35ms');
    expect([ask('i'), ask('i')]).toEqual(['i2c 4 0000', 'i2c 0 0054']);
  });

  test('a unit that is reset in the middle of a transfer lets go of its bus', () => {
    const { ask } = start();
    expect([ask('b'), ask('u'), ask('f')]).toEqual(['lines 0', '', 'lines 3']);
  });

  test('its memory outlasts each kind of reset, and a unit that hangs needs one', () => {
    const { ask, inject } = start();
    expect(ask('r')).toBe('boot 1 by 3');
    inject('obc.peripheral-hang peripheral=I2C0');
    expect([ask('u'), ask('i')]).toEqual(['', 'i2c 0 0054']);
    inject('obc.peripheral-hang peripheral=I2C0');
    expect([ask('i', '90ms'), ask(' ')]).toEqual(['', 'boot 2 by 4']);
    inject('obc.power-cut until=1ms');
    expect(ask(' ')).toBe('boot 3 by 0');
  });

  test('a frame waits out a CAN bus that is held, and reaches the other chip', () => {
    const [world, file, nodes] = [new World(1, DEFAULT_START), build(), ['obc', 'eps']];
    const can = new CanLines(world, { name: 'can', about: '', nodes, bitsPerSecond: 1e6 });
    const [obc, eps] = nodes.map((node) => addNode(world, file, node, can));
    eps.ask(' ');
    obc.inject('can.stuck-dominant until=90ms');
    obc.ask('c');
    expect([eps.ask(' '), eps.ask(' ')]).toEqual(['', 'can 81234567 hello']);
    obc.ask('s');
    expect([eps.ask('i'), eps.ask('s')]).toEqual(['i2c 0 0054', 'spi ef4018']);
  });

  test('a declaration wires its pins to the buses', async () => {
    const obc = parts.node({
      chip: 'generic',
      firmware: readFileSync(build()),
      pins: {
        ...{ UART1_TX: 'line.tx', UART1_RX: 'line.rx', I2C0_SCL: 'i2c.scl', I2C0_SDA: 'i2c.sda' },
        ...{ SPI1_SCK: 'spi.sck', SPI1_MISO: 'spi.miso', SPI1_MOSI: 'spi.mosi', P2: 'spi.select5' },
        ...{ CAN0_TX: 'can.txA', CAN0_RX: 'can.rxA', P0: 'power.on' },
      },
      devices: {
        line: parts.uart({ baud: 115_200 }),
        power: parts.powerSwitch(),
        sensor: parts.mcp9808Thermometer({ supply: 'power' }),
        flash: parts.spiFlash(parts.w25q128jv, { supply: 'power', select: 5 }),
      },
    });
    const buses = { can: parts.can({ isRedundant: true }) };
    const nodes = { obc, eps: parts.node({}) };
    const sat = await simulate(defineSpacecraft({ name: 'sat', buses, nodes }));
    const { far } = sat.world.lines.get('line');
    let said = '';
    far.received.subscribe((bytes) => (said += String.fromCharCode(...bytes)));
    for (const letter of ' is') {
      far.write(Buffer.from(letter));
      sat.run('500ms');
    }
    for (const line of ['i2c 0 0054\n', 'spi ef4018\n', '\ncan ']) expect(said).toContain(line);
  });
});
