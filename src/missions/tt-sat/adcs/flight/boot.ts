import { record, seconds, type Sequence, text, type ValueOf } from '../../../../core/index.js';
import { deferredUart, startNode, TickScheduler } from '../../../../flight/index.js';
import type { RecoveryPolicy } from '../../../../protocol/index.js';
import {
  announceBoot,
  APP,
  DEADLINE,
  type Ending,
  keepState,
  parseTle,
  pingEps,
  POOLS,
  reportElements,
  sendEvents,
  startMonitors,
  UpsatNode,
  TLE_BYTES,
  wiredToObc,
} from '../../../../upsat-bus/flight/index.js';
import { sendStatus, startCommonSlots } from '../../flight/common-slots.js';
import { adcsProfile } from '../../profiles.js';
import { adcsTable } from '../../timetables.js';
import { adcsFunctions, dictionary, goal } from '../dictionary.js';
import { Attitude } from './attitude.js';
import type { AdcsBoard, AdcsSettings } from './board.js';
import { Health } from './health.js';
import { Timekeeping } from './timekeeping.js';

const STATE = record({ tle: text(TLE_BYTES), goal });

export function bootAdcs(board: AdcsBoard, policy: RecoveryPolicy, settings: AdcsSettings): void {
  const ticks = new TickScheduler(board, adcsTable);
  const node = startNode(board, dictionary, ticks.hostOf);
  const uart = deferredUart(node, 'link', board.obc);
  const subsystem = new UpsatNode(node, adcsProfile, wiredToObc(uart, POOLS.adcs));
  sendEvents(subsystem);
  const state = keepState<ValueOf<typeof STATE>>(subsystem, board.memory, STATE, {
    tle: '',
    goal: 'detumble',
  });
  const attitude = new Attitude(node, board, settings, state.value.goal);
  const { sensors, control, navigator } = attitude;
  const health = new Health(node, sensors, control);
  const time = new Timekeeping(node, subsystem, board, sensors.redundant.gps, navigator);

  // At their own epoch, so that a clock which is wrong at boot does not cost the orbit.
  const stored = parseTle(state.value.tle) ?? {
    elements: settings.elementsAtLaunch,
    orbitNumber: 0,
  };
  navigator.load(stored.elements);
  reportElements(node, stored);

  ticks.provide({
    imu: () => attitude.readImu(),
    magnetometer: () => attitude.readField(),
    gps: () => time.powerGps(control.goal === 'pointing'),
    'sun-sensor': () => attitude.readSun(),
    health: () => health.checkWheel(),
    time: () => time.correctClock(),
    sgp4: () => attitude.propagate(),
    references: () => attitude.findReferences(),
    determination: () => attitude.determine(),
    control: () => attitude.decide(),
    actuators: () => attitude.actuate(),
  });
  ticks.shuttingDown.subscribe(() => control.switchOff());
  node.every({ name: 'temperature', period: seconds(1), deadline: DEADLINE }, () =>
    sensors.readTemperature(),
  );

  subsystem.reading.subscribe(() => {
    attitude.report();
    health.summarise(attitude.hasOrbit);
  });
  subsystem.serve(adcsFunctions, {
    // A sequence, so that the work is done in the slot `tle`, and not in that of the link.
    *setTle({ tle }): Sequence<Ending> {
      const parsed = parseTle(tle);
      if (!parsed || navigator.load(parsed.elements, board.realTimeClock.now())) return 'data';
      reportElements(node, parsed);
      return yield* state.set({ tle: parsed.text });
    },
    setGoal(change) {
      control.goal = change.goal;
      return state.set(change);
    },
    swapSensor: ({ sensor }) => attitude.swap(sensor),
    restartWheel: () => health.restartWheel(),
  });

  announceBoot(subsystem, board.memory);
  pingEps(subsystem);
  sendStatus(subsystem, APP.obc);
  startMonitors(subsystem, policy);
  startCommonSlots(node, ticks, board);
}
