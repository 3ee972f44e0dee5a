import { type Microseconds, minutes, seconds, type Sequence } from '../../../../core/index.js';
import { Heartbeat, isOverdue } from '../../../../flight/index.js';
import { ERRORS } from '../../../../upsat-bus/flight/index.js';
import { PAIR_NAMES, PAIRS } from '../dictionary.js';
import type { AdcsNode } from './board.js';
import type { Control } from './control.js';
import type { Sensors } from './sensors.js';

/** 3 % of its range. A gain that is 3 % off gives less, at full torque. */
const MOST_WHEEL_ERROR_NMS = 1e-4;
const WHEEL_PATIENCE = seconds(3);
const MOST_WHEEL_RESTARTS = 3;
/** Restarts further apart than this have nothing to do with one another. */
const FORGIVEN_AFTER = minutes(5);

/** The evidence against sensors and wheel, as parameters for the monitors. */
export class Health {
  private readonly wheelHeart: Heartbeat;
  private wheelRestarts = 0;
  private restartedAt: Microseconds = 0;

  constructor(
    private readonly node: AdcsNode,
    private readonly sensors: Sensors,
    private readonly control: Control,
  ) {
    this.wheelHeart = new Heartbeat(() => node.now());
    for (const name of PAIR_NAMES) {
      const pair = sensors.redundant[name];
      node.parameters[`used${PAIRS[name]}`].source = () => pair.inUse + 1;
      node.parameters[`is${PAIRS[name]}Failing`].source = () => Number(pair.isFailing);
    }
  }

  checkWheel(): void {
    const { control, wheelHeart, node } = this;
    const follows =
      !Number.isNaN(control.wheelNms) && Math.abs(control.wheelErrorNms) < MOST_WHEEL_ERROR_NMS;
    if (follows || !control.wheelPower.isOn) wheelHeart.hear();
    if (node.now() - this.restartedAt > FORGIVEN_AFTER || control.goal !== 'pointing')
      this.wheelRestarts = 0;
    node.parameters.isWheelFailing.set(isOverdue(wheelHeart, WHEEL_PATIENCE));
    node.parameters.isWheelLost.set(this.wheelRestarts > MOST_WHEEL_RESTARTS);
  }

  restartWheel(): Sequence {
    this.wheelHeart.noteRestart();
    this.wheelRestarts++;
    this.restartedAt = this.node.now();
    return this.control.wheelPower.cycle();
  }

  /** Fills UPSat's own fields. */
  summarise(hasOrbit: boolean): void {
    const { rateRadPerS, fieldNt, shares } = this.sensors;
    const { areSensorsBad, areActuatorsBad, error } = this.node.parameters;
    areSensorsBad.set(!rateRadPerS || !fieldNt || !shares);
    areActuatorsBad.set(this.wheelHeart.silence > WHEEL_PATIENCE);
    if (areSensorsBad.get()) error.set(ERRORS.sensors);
    else if (areActuatorsBad.get()) error.set(ERRORS.actuators);
    else error.set(hasOrbit ? ERRORS.none : ERRORS.tle);
  }
}
