import {
  concatBytes,
  hours,
  type Microseconds,
  type Random,
  toSeconds,
} from '../../../core/index.js';
import { type Life, type LoadSwitch, PoweredDevice, type World } from '../../../sim/index.js';
import type { Camera, Pump, Valves } from './flight/ports.js';
import type { UnitName } from './dictionary.js';

const LINES = 3;
const MICROLITRES_PER_SECOND = 0.5;
const WATTS = { idle: 0.005, pump: 0.8, valve: 0.4 };
const IMAGE_SIDE = 48;
/** From when a line is first wetted until its cells fill the picture. */
const GROWTH_TIME = hours(60);

/** A chip of three lines, with the pump and valves that feed it and the microscope that watches it. */
export class Fluidics {
  /** True once fluid has flowed. */
  isUsed = false;
  private readonly units: Readonly<Record<UnitName, PoweredDevice>>;
  private readonly microlitres = new Array<number>(LINES).fill(0);
  private readonly random: Random;
  private wettedAt: Microseconds | undefined;
  private wettedLine = 0;
  private isPumping = false;
  private openLine = 0;
  private flowingSince: Microseconds | undefined;

  constructor(
    private readonly world: World,
    options: { node: string; supplies: Readonly<Record<UnitName, LoadSwitch>> },
  ) {
    const { node, supplies } = options;
    const add = (name: UnitName, about: string, watts: () => number): PoweredDevice => {
      const device = new PoweredDevice(
        world,
        { name, node, supply: supplies[name] },
        { about, idlePowerW: WATTS.idle },
      );
      supplies[name].addLoad(() => device.powerW + watts());
      device.changed.subscribe(() => this.change(() => undefined));
      return device;
    };
    this.units = {
      pump: add('pump', 'A peristaltic pump', () => (this.isPumping ? WATTS.pump : 0)),
      valves: add('valves', 'A valve for each line', () => (this.openLine > 0 ? WATTS.valve : 0)),
      camera: add('camera', 'A microscope camera', () => 0),
    };
    this.random = world.random('camera');
    for (let line = 1; line <= LINES; line++) {
      world.truth.set(`chip.line${line}`, {
        about: 'The fluid that has gone into this line',
        unit: 'µl',
        read: () => this.pumpedInto(line),
      });
    }
  }

  ports(life: Life): { pump: Pump; valves: Valves; camera: Camera } {
    const { pump, valves, camera } = this.units;
    const command = (action: () => unknown): void => {
      if (!life.isOver) this.change(action);
    };
    life.ended.subscribe(() => this.change(() => ([this.isPumping, this.openLine] = [false, 0])));
    return {
      pump: {
        responds: () => pump.isWorking,
        run: (isOn) => command(() => (this.isPumping = isOn)),
      },
      valves: {
        responds: () => valves.isWorking,
        open: (line) => command(() => (this.openLine = line)),
      },
      camera: {
        responds: () => camera.isWorking,
        capture: () => (camera.isWorking ? this.picture() : undefined),
      },
    };
  }

  private pumpedInto(line: number): number {
    const flowing =
      line === this.openLine ? this.world.now - (this.flowingSince ?? this.world.now) : 0;
    return (this.microlitres[line - 1] ?? 0) + toSeconds(flowing) * MICROLITRES_PER_SECOND;
  }

  private change(action: () => unknown): void {
    const { world, units } = this;
    if (this.openLine > 0) this.microlitres[this.openLine - 1] = this.pumpedInto(this.openLine);
    action();
    const isFlowing =
      this.isPumping && this.openLine > 0 && units.pump.isWorking && units.valves.isWorking;
    this.flowingSince = isFlowing ? world.now : undefined;
    this.isUsed ||= isFlowing;
    if (isFlowing && this.openLine !== this.wettedLine)
      [this.wettedAt, this.wettedLine] = [world.now, this.openLine];
  }

  /** A grey-scale PGM, in which bright cells multiply. It stands for data; it is no model of yeast. */
  private picture(): Uint8Array {
    const { random, world } = this;
    const share = Math.min(1, (world.now - (this.wettedAt ?? world.now)) / GROWTH_TIME) / 2;
    const pixels = new Uint8Array(IMAGE_SIDE ** 2).map(
      () => (random.chance(share) ? 200 : 20) + random.below(30),
    );
    return concatBytes([new TextEncoder().encode(`P5 ${IMAGE_SIDE} ${IMAGE_SIDE} 255\n`), pixels]);
  }
}
