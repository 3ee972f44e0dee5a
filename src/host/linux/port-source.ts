import { randomInt } from 'node:crypto';
import { join } from 'node:path';
import { InputError, within } from '../../core/errors.js';
import type { Geometry, Memory } from '../../hal/memory.js';
import type { AnalogInput, I2cBus, PowerSwitch, Uart } from '../../hal/ports.js';
import type { DigitalInput } from '../../hal/power.js';
import type { Sandbox } from '../../hal/sandbox.js';
import type { Life } from '../../sim/life.js';
import { World } from '../../sim/world.js';
import type { PortSource } from '../../spacecraft/flyable.js';
import type { Report } from '../links/address.js';
import { openLink } from '../links/open.js';
import { simulatedSandbox } from '../sandbox.js';
import { analogFile } from './analog.js';
import type { Devices, Section } from './board-settings.js';
import { fileMemory } from './file-memory.js';
import { Gpio, type GpioLibrary } from './gpio.js';
import { type I2cLibrary, linuxI2c, unconnectedI2c } from './i2c.js';
import { loadLibrary } from './libraries.js';
import type { BootState } from './messages.js';
import { linuxUart } from './uart.js';

/** Opens this computer's devices, as the board file has them wired. */
export class LinuxPorts implements PortSource {
  private readonly links: (() => Promise<void>)[] = [];

  constructor(
    private readonly state: BootState,
    private readonly life: Life,
    private readonly report: Report,
  ) {}

  /** Call once the ports have been taken. A serial port that is unplugged is waited for. */
  async openLinks(): Promise<void> {
    await Promise.all(this.links.map((open) => open()));
  }

  serial(name: string, usualBaud: number): Uart {
    const { place = '', device: url } = this.state.settings.ports.serial.get(name) ?? {};
    const baud = (url?.scheme === 'serial' ? url.baud : undefined) ?? usualBaud;
    const { port, line } = linuxUart(this.life, baud);
    const report: Report = (news) => this.report(`${name}: ${news}`);
    this.links.push(async () => {
      if (!url) return;
      const link = await openLink(line, url, { report, firstFailure: 'wait' }).catch(
        (error: unknown) => {
          throw error instanceof InputError ? new InputError(`${place}: ${error.message}`) : error;
        },
      );
      this.report(`${name} on ${link.url}`);
    });
    return port;
  }

  memory(name: string, geometry: Geometry): Memory {
    const { state, life, report } = this;
    const path = join(state.settings.stateFolder, `${name}.memory`);
    return fileMemory(path, geometry, { life, report, reportFresh: report });
  }

  i2c(name: string): I2cBus {
    const open = (bus: number): I2cBus =>
      linuxI2c(this.library('i2c-bus') as I2cLibrary, bus, this.life);
    return this.open('i2c', name, open) ?? unconnectedI2c;
  }

  powerSwitch(name: string): PowerSwitch {
    const connected = this.open('switches', name, (pins) => this.gpio().powerSwitch(pins));
    return connected ?? { set: () => undefined, isTripped: () => false };
  }

  digitalInput(name: string): DigitalInput {
    return this.open('inputs', name, (pin) => this.gpio().input(pin)) ?? { read: () => false };
  }

  analogInput(name: string): AnalogInput {
    return this.open('analog', name, analogFile) ?? { read: () => NaN };
  }

  sandbox(): Sandbox {
    // It is the simulator's engine, which wants a world only to seed its scripts from.
    return simulatedSandbox(new World(randomInt(2 ** 32), 0), 'node', this.life);
  }

  private gpio(): Gpio {
    return new Gpio(this.library('node-libgpiod') as GpioLibrary, this.life);
  }

  private library(name: string): unknown {
    return loadLibrary(name, this.state.settings.file);
  }

  /** Nothing for a port that is unconnected, or whose device has gone since the first boot. */
  private open<Each extends Section, Port>(
    section: Each,
    name: string,
    make: (device: Devices[Each]) => Port,
  ): Port | undefined {
    const { place = '', device } = this.state.settings.ports[section].get(name) ?? {};
    try {
      return device === undefined ? undefined : within(place, () => make(device));
    } catch (error) {
      if (!(error instanceof InputError && this.state.hasEverBooted)) throw error;
      this.report(`${error.message}; it is unconnected for this boot`);
      return undefined;
    }
  }
}
