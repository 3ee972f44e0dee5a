import type { Elements } from '../../astro/elements.js';
import { maskOf } from '../../core/layout/bit-fields.js';
import { recordOf } from '../../core/records.js';
import { AttitudeControl, type AttitudeSettings } from '../../flight/attitude/attitude-control.js';
import { startOrbit } from '../../flight/attitude/stored-orbit.js';
import { TumbleWatch } from '../../flight/attitude/tumble-watch.js';
import { Channel } from '../../flight/power/channel.js';
import { Rearmer } from '../../flight/power/rearm.js';
import { IS_DETUMBLED, MODE } from '../../flight/runtime/facts.js';
import type { AttitudePorts } from '../../hal/attitude.js';
import type { PowerSwitch } from '../../hal/ports.js';
import type { RunningNode } from '../../flight/runtime/running-node.js';
import { FRAM } from '../memories/fram.js';
import { SELF_TESTS } from '../../flight/runtime/facilities.js';
import { type dictionary, type UnitName, UNITS } from './dictionary.js';

const DETUMBLED_DEG_PER_S = 0.5;

/** `mission` is nadir over the home station, and the Sun elsewhere. */
export type Pointing = 'mission' | 'sun' | 'nadir' | 'detumble';

export interface AdcsPorts extends AttitudePorts {
  readonly switches: Readonly<Record<UnitName, PowerSwitch>>;
  /** What is loaded before launch. */
  readonly settings: AttitudeSettings & { readonly elements: Elements };
}

function reportAttitude(
  { parameters }: RunningNode<typeof dictionary>,
  control: AttitudeControl,
): void {
  const [first, second] = control.magnetometers;
  const attitude = control.estimate?.attitude;
  parameters.control.set(control.mode);
  parameters.rate.set(control.rateDegPerS);
  parameters.pointingError.set(control.pointingErrorDeg);
  parameters.qw.set(attitude?.[0] ?? 0);
  parameters.qx.set(attitude?.[1] ?? 0);
  parameters.qy.set(attitude?.[2] ?? 0);
  parameters.qz.set(attitude?.[3] ?? 0);
  parameters.gyroStatus.set(control.gyro.status);
  parameters.magnetometer1Status.set(first.status);
  parameters.magnetometer2Status.set(second.status);
  // In the shadow silence is right, and says nothing either way.
  if (control.expectsSun || control.sunSensor.status === 'ok')
    parameters.sunSensorStatus.set(control.sunSensor.status);
  parameters.isSunlit.set(control.expectsSun);
  parameters.fieldStatus.set(control.magnetometers[control.magnetometerInUse].status);
  parameters.misfit.set(100 * control.misfitShare);
  parameters.wheelStatus.set(Number.isNaN(control.wheelNms) ? 'silent' : 'ok');
  parameters.magnetometer1Excess.set(first.excessErrorNt);
  parameters.magnetometer2Excess.set(second.excessErrorNt);
  parameters.fieldError.set(Math.min(first.strengthErrorNt, second.strengthErrorNt));
  parameters.wheelMomentum.set(1000 * control.wheelNms);
  parameters.wheelError.set(1000 * control.wheelErrorNms);
}

/** With `hasModes`, it points only in nominal mode. */
export function startAttitude(
  node: RunningNode<typeof dictionary>,
  ports: AdcsPorts,
  { pointing, hasModes }: { pointing: Pointing; hasModes: boolean },
): void {
  const { parameters, status } = node;
  const { switches, settings } = ports;
  const units = recordOf(UNITS, (name) => new Channel(switches[name], true));
  const control = new AttitudeControl(node, ports, settings);
  const loadOrbit = startOrbit(control.navigator, node.use(FRAM).system, settings.elements);
  control.goal = 'detumble';
  parameters.magnetometer.commanded.subscribe(() =>
    control.useMagnetometer(parameters.magnetometer.raw === 1 ? 1 : 0),
  );
  control.cycled.subscribe(() => {
    control.goal = !hasModes || status.latest(MODE) === 'nominal' ? pointing : 'detumble';
    reportAttitude(node, control);
  });
  const rearmer = new Rearmer(() =>
    UNITS.filter((name) => switches[name].isTripped()).map((name) => units[name]),
  );
  parameters.tripsDue.source = () => rearmer.due.length;
  const tumble = new TumbleWatch(node.board);
  parameters.torquerRestarts.source = () => tumble.restarts;
  status.share(IS_DETUMBLED, () => control.rateDegPerS < DETUMBLED_DEG_PER_S);
  node.onBeat(() => {
    parameters.unitsTripped.set(maskOf(UNITS, (name) => switches[name].isTripped()));
    parameters.tumbleTime.set(tumble.secondsWithoutProgress(control.rateDegPerS));
  });
  node.provide({
    restartUnit({ unit }) {
      if (unit === 'torquers') tumble.noteRestart(control.rateDegPerS);
      return units[unit].cycle();
    },
    disableUnit: ({ unit }) => units[unit].set(false),
    rearmUnits: () => rearmer.rearm(),
    loadOrbit: ({ tle }) => loadOrbit(tle, node.board.realTimeClock.now()),
  });
  node
    .find(SELF_TESTS)
    ?.push(
      () =>
        [control.gyro, ...control.magnetometers].every((sensor) => sensor.status === 'ok') &&
        !Number.isNaN(control.wheelNms),
    );
}
