import { seconds } from '../../../../core/index.js';
import { Channel, Heartbeat, I2cDriver, isOverdue, readTc74 } from '../../../../flight/index.js';
import { DEADLINE, type UpsatNode } from '../../../../upsat-bus/flight/index.js';
import { thermalFunctions } from '../dictionary.js';
import type { EpsBoard, EpsNode } from './board.js';

/** Freeing a held bus takes 4 s, at one step for each turn of the slot. */
const PATIENCE = seconds(10);
const SILENT_CELSIUS = -128;

/** Reads the TC74 as the task `temperature`, and hands each reading on: NaN if there is none. */
export function startAmbient(
  node: EpsNode,
  subsystem: UpsatNode,
  { ambient }: EpsBoard,
  onReading: (celsius: number) => void,
): void {
  const { ambientCelsius, isThermometerSilent } = node.parameters;
  const power = new Channel(ambient.power, true);
  const bus = new I2cDriver(ambient.device);
  const heart = new Heartbeat(() => node.now());
  isThermometerSilent.source = () => Number(isOverdue(heart, PATIENCE));

  node.every({ name: 'temperature', period: seconds(1), deadline: DEADLINE }, function* () {
    const celsius = yield* readTc74(bus);
    if (!Number.isNaN(celsius)) heart.hear();
    ambientCelsius.set(Number.isNaN(celsius) ? SILENT_CELSIUS : celsius);
    onReading(celsius);
  });
  subsystem.serve(thermalFunctions, {
    restartThermometer() {
      heart.noteRestart();
      return power.cycle();
    },
  });
}
