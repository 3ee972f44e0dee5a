// The flight code. It sees only its board's ports, so it runs in the simulator and on Linux alike.
import { ms, sleep } from 'flatsat';
import {
  type Board,
  type I2cBus,
  mcp9808,
  type PowerSwitch,
  serialLink,
  serveEventActions,
  serveEvents,
  serveFunctions,
  serveHousekeeping,
  serveMonitoring,
  serveTest,
  startNode,
  startPus,
  startRecovery,
  type Uart,
} from 'flatsat/flight';
import { cobs, type RecoveryPolicy } from 'flatsat/protocol';
import { dictionary, profile } from './dictionary.js';

export interface ObcBoard extends Board {
  readonly umbilical: Uart;
  readonly i2c: I2cBus;
  readonly boardSensorPower: PowerSwitch;
}

/** Runs at every boot. A reset throws away all that it builds. */
export function boot(board: ObcBoard, policy: RecoveryPolicy): void {
  const node = startNode(board, dictionary);
  const { parameters } = node;
  const { monitors, actions } = startRecovery(node, policy);
  startPus(node, {
    profile,
    link: serialLink(board.umbilical, cobs, profile.tailoring.maxPacketBytes),
    services: [
      serveHousekeeping(),
      serveEvents(),
      serveFunctions(),
      serveMonitoring(monitors),
      serveTest(),
      serveEventActions(actions),
    ],
  });

  // It measures, and decides nothing: monitors.csv says what to do about a silent sensor.
  const boardSensor = mcp9808(board.i2c);
  board.boardSensorPower.set(true);
  node.every({ name: 'board sensor', period: ms(500), offset: ms(400) }, function* () {
    const reading = yield* boardSensor.read();
    parameters.boardSensorOk.set(reading.ok);
    parameters.boardCelsius.set(reading.ok ? reading.celsius : NaN);
  });

  node.provide({
    *restartBoardSensor() {
      board.boardSensorPower.set(false);
      yield* sleep(ms(100));
      board.boardSensorPower.set(true);
    },
  });
}
