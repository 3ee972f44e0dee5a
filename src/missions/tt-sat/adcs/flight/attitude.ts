import { scale, type Surroundings } from '../../../../astro/index.js';
import { toSeconds } from '../../../../core/index.js';
import { Navigator } from '../../../../flight/index.js';
import { reportAttitude } from '../../../../upsat-bus/flight/index.js';
import type { PairName } from '../dictionary.js';
import type { AdcsBoard, AdcsNode, AdcsSettings } from './board.js';
import { Control, CYCLE, CYCLES_PER_ROUND, type Goal } from './control.js';
import { Determination, type References, referencesAt } from './determination.js';
import { Sensors } from './sensors.js';

const CYCLE_S = toSeconds(CYCLE);
const ROUND_S = CYCLES_PER_ROUND * CYCLE_S;

/** The way from sensors to actuators: a method for each slot, in the table's order. */
export class Attitude {
  readonly sensors: Sensors;
  readonly control: Control;
  readonly navigator = new Navigator();
  private readonly determination: Determination;
  private cycleOfRound = -1;
  private surroundings: Surroundings | undefined;
  private references: References | undefined;

  constructor(
    private readonly node: AdcsNode,
    private readonly board: AdcsBoard,
    { inertiaKgM2 }: AdcsSettings,
    goal: Goal,
  ) {
    this.sensors = new Sensors(board.sensors, () => node.now());
    this.determination = new Determination(this.sensors);
    this.control = new Control(board, this.sensors, inertiaKgM2, goal);
  }

  get hasOrbit(): boolean {
    return this.surroundings !== undefined;
  }

  readImu(): void {
    this.cycleOfRound = (this.cycleOfRound + 1) % CYCLES_PER_ROUND;
    this.sensors.readImu();
  }

  readField(): void {
    if (this.cycleOfRound === 0) this.sensors.readField();
  }

  /** It is of use only together with the field. */
  readSun(): void {
    if (this.cycleOfRound === 0) this.sensors.readSun();
  }

  propagate(): void {
    this.surroundings = this.navigator.at(this.board.realTimeClock.now());
  }

  findReferences(): void {
    this.references = this.surroundings && referencesAt(this.surroundings);
  }

  determine(): void {
    if (this.cycleOfRound !== 0) {
      this.determination.coast(CYCLE_S);
      return;
    }
    this.sensors.crossCheck(this.surroundings?.fieldNt, ROUND_S, this.control.goal === 'pointing');
    this.determination.fix(this.references, ROUND_S);
  }

  decide(): void {
    this.control.decide(this.determination.estimate, this.references?.target);
  }

  actuate(): void {
    this.control.actuate(this.cycleOfRound);
  }

  swap(sensor: PairName): void {
    this.sensors.redundant[sensor].swap();
    if (sensor === 'imu' || sensor === 'magnetometer') this.determination.doubt();
  }

  report(): void {
    const { control, sensors, determination, node } = this;
    const { parameters } = node;
    const { fieldNt } = sensors;
    parameters.goal.set(control.goal);
    parameters.control.set(control.mode);
    parameters.rate.set(control.rateDegPerS);
    parameters.pointingError.set(control.pointingErrorDeg);
    parameters.celsius.set(sensors.celsius);
    reportAttitude(node, {
      estimate: determination.estimate,
      surroundings: this.surroundings,
      gyroRadPerS: sensors.rateRadPerS,
      fieldsNt:
        sensors.redundant.magnetometer.inUse === 0 ? [fieldNt, undefined] : [undefined, fieldNt],
      sun: determination.sun,
      expectsSun: (this.references?.sunlight ?? 0) > 0,
      wheelNms: control.wheelNms,
      coilShares: scale(control.dipoleAm2, 1 / this.board.coils.device.mostDipoleAm2),
    });
  }
}
