import { bounded, f64, noted } from '../../core/layout/index.js';
import type { Random } from '../../core/random.js';
import { seconds, toSeconds } from '../../core/time.js';
import type { BatteryGauge } from '../../hal/power.js';
import { CELL_RESISTANCE_OHMS, cellVoltsAt } from '../../core/lithium-cell.js';
import { addMeter, type Misreading } from '../devices/measurement-faults.js';
import type { Fault, Part } from '../part.js';
import type { World } from '../world.js';
import { Supply } from './supply.js';

const STEP = seconds(1);
/** The protection circuit keeps the bus off for at least so long, or one that sags would chatter. */
const HOLD_OFF_STEPS = 60;
const NOISE = { volts: 0.002, amps: 0.002 };
/** Of the gauge: for each cell in series, and for each string. */
const FULL_SCALE = { volts: 5, amps: 2.5 };
/** The charger gives less current, rather than lift a cell's terminals past this. */
const MOST_CELL_VOLTS = 4.35;

interface CellModel {
  /** At rest, for a charge from 0 to 1. */
  voltsAt(charge: number): number;
  /** The protection circuit cuts all loads at the first, and lets them back at the second. */
  readonly cutOffVolts: number;
  readonly restartVolts: number;
}

const PROTECTED: CellModel = { voltsAt: cellVoltsAt, cutOffVolts: 3.1, restartVolts: 3.5 };
const KNEE = { charge: 0.05, emptyVolts: 2.4 };

/** A cell that is let run down its last steep twentieth, for a design whose software sheds loads there. */
export const DEEP_DISCHARGE: CellModel = {
  voltsAt: (charge) =>
    charge >= KNEE.charge
      ? cellVoltsAt(charge)
      : KNEE.emptyVolts + ((cellVoltsAt(KNEE.charge) - KNEE.emptyVolts) * charge) / KNEE.charge,
  cutOffVolts: 2.45,
  restartVolts: 2.7,
};

interface BatteryOptions {
  readonly name: string;
  readonly about: string;
  readonly node: string;
  readonly series: number;
  readonly parallel: number;
  readonly cellAmpHours: number;
  readonly cell?: CellModel;
  /** From 0 to 1, at the start. */
  readonly charge: number;
}

/** A lithium-ion pack with its protection circuit, and the bus that it feeds. */
export class Battery extends Supply {
  readonly part: Part;
  /** From 0 to 1. */
  charge: number;
  volts: number;
  /** Positive while charging. */
  amps = 0;
  /** Since the start. What a full battery cannot take counts as offered all the same. */
  readonly joules = { offered: 0, used: 0 };
  private readonly sources: (() => number)[] = [];
  private readonly openString: Fault;
  private readonly leakWatts: () => number;
  private readonly addedOhms: () => number;
  private readonly capacityShare: () => number;
  private readonly misread: { readonly volts: Misreading; readonly amps: Misreading };
  private readonly cell: CellModel;
  private readonly random: Random;
  private burstJoules = 0;
  private stepsToRestart = 0;

  constructor(
    world: World,
    private readonly options: BatteryOptions,
  ) {
    super();
    const { name, about, node, series, parallel, charge } = options;
    const share = bounded(f64, { min: 0, max: 1 });
    this.part = world.addPart({
      name,
      kind: 'device',
      about,
      connectedTo: [node],
      isPowered: () => this.isOn,
      powerLost: this.powerLost,
    });
    this.openString = this.part.addFault('open-string', { about: 'One string of cells is lost' });
    const leak = this.part.addFault('leak', {
      about: 'Something drains it, past every switch',
      args: { watts: noted(bounded(f64, { min: 0, max: 50 }), { unit: 'W' }) },
      // A soft short: a few ohms across the pack.
      typical: { watts: '15' },
    });
    this.part.addFault('drained', {
      about: 'Its charge drops, to a share of full',
      args: { to: noted(share, { default: '0' }) },
      momentary: true,
      onStart: ({ to }) => (this.charge = Math.min(this.charge, to)),
    });
    const resistance = this.part.addFault('resistance', {
      about: 'A resistance in series makes the bus sag under load',
      args: { ohms: noted(bounded(f64, { min: 0, max: 20 }), { unit: 'Ω' }) },
      // A cracked weld, or a corroded contact.
      typical: { ohms: '2' },
    });
    const worn = this.part.addFault('worn', {
      about: 'It keeps only a share of its capacity. At a half, its resistance is fourfold',
      args: { to: noted(bounded(f64, { min: 0.1, max: 1 }), { default: '0.5' }) },
    });
    this.misread = {
      volts: addMeter(world, {
        name: `${name}-voltage`,
        about: `Measures the voltage of ${name}`,
        node,
        unit: 'V',
        fullScale: series * FULL_SCALE.volts,
      }),
      amps: addMeter(world, {
        name: `${name}-current`,
        about: `Measures the current into ${name}`,
        node,
        unit: 'A',
        fullScale: parallel * FULL_SCALE.amps,
        isSigned: true,
      }),
    };
    this.addedOhms = () => resistance.active?.ohms ?? 0;
    this.capacityShare = () => worn.active?.to ?? 1;
    this.leakWatts = () => leak.active?.watts ?? 0;
    this.random = world.random(name);
    this.charge = charge;
    this.cell = options.cell ?? PROTECTED;
    this.volts = series * this.cell.voltsAt(charge);
    this.setOn(this.volts >= series * this.cell.restartVolts);
    world.truth.set(`${name}.charge`, {
      about: 'The battery’s state of charge',
      unit: '%',
      measuredBy: [`${node}.charge`],
      read: () => 100 * this.charge,
    });
    world.timeline.every(STEP, () => this.step());
  }

  /** For a run that goes on from another. */
  setCharge(charge: number): void {
    this.charge = charge;
    this.volts = this.options.series * this.cell.voltsAt(charge);
  }

  addSource(watts: () => number): void {
    this.sources.push(watts);
  }

  /** For a load too brief to be sampled, such as one radio frame. */
  spend(joules: number): void {
    this.burstJoules += joules;
  }

  gauge(): BatteryGauge {
    return {
      readVolts: () => this.misread.volts(this.volts + this.random.noise(NOISE.volts)),
      readAmps: () => this.misread.amps(this.amps + this.random.noise(NOISE.amps)),
    };
  }

  private step(): void {
    const { series, parallel, cellAmpHours } = this.options;
    const stepSeconds = toSeconds(STEP);
    const strings = this.openString.active ? Math.max(1, parallel - 1) : parallel;
    const kept = this.capacityShare();
    const ampSeconds = strings * cellAmpHours * 3600 * kept;
    const cellOhms = CELL_RESISTANCE_OHMS / (kept * kept) + (this.addedOhms() * strings) / series;
    let offered = 0;
    for (const source of this.sources) offered += source();
    const used = this.watts + this.leakWatts() + this.burstJoules / stepSeconds;
    this.burstJoules = 0;
    this.joules.offered += offered * stepSeconds;
    this.joules.used += used * stepSeconds;

    const room = ((1 - this.charge) * ampSeconds) / stepSeconds;
    const mostAmps = (strings * (MOST_CELL_VOLTS - this.cell.voltsAt(this.charge))) / cellOhms;
    this.amps = Math.min((offered - used) / this.volts, room, mostAmps);
    this.charge = Math.max(0, this.charge + (this.amps * stepSeconds) / ampSeconds);
    const cellVolts = this.cell.voltsAt(this.charge) + (this.amps / strings) * cellOhms;
    this.volts = series * Math.max(1, cellVolts);
    this.stepsToRestart = this.isOn ? HOLD_OFF_STEPS : Math.max(0, this.stepsToRestart - 1);
    const mayRestart = this.stepsToRestart === 0 && cellVolts >= this.cell.restartVolts;
    this.setOn(this.isOn ? cellVolts >= this.cell.cutOffVolts : mayRestart);
  }
}
