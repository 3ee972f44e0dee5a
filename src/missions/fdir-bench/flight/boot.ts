import { median, ms } from '../../../core/index.js';
import { type AnalogInput, type Sandbox, serveErrorLog, UMBILICAL } from '../../../flight/index.js';
import { serveBenchAccess } from './devices.js';
import { type BenchFirmware, startBenchFirmware } from './firmware.js';
import type { BenchNode } from './node.js';
import { serveBenchOperations } from './operations.js';
import { SensorChannel, type SensorPorts } from './sensor-channel.js';
import { type BenchStorage, startStorage, type StoragePorts } from './storage.js';

interface BenchBoard extends StoragePorts {
  readonly sandbox: Sandbox;
  readonly sensor1: SensorPorts;
  readonly sensor2: SensorPorts;
  readonly dieTemperature: AnalogInput;
}

/** The first sample waits for a conversion, and every other one lands just before the monitors look. */
const SAMPLING = { name: 'sensors', period: ms(250), offset: ms(490) };

/** Healthy sensors never put their mean this far from the median. */
const STRAY_CELSIUS = 0.6;

function combineReadings({ parameters }: BenchNode, firmware: BenchFirmware): void {
  const t1 = parameters.t1.raw;
  const t2 = parameters.t2.raw;
  const tMcu = parameters.tMcu.raw;
  const opinions: number[] = [];
  if (!Number.isNaN(t1)) opinions.push(t1);
  if (!Number.isNaN(t2)) opinions.push(t2);
  parameters.sensorsInUse.set(opinions.length);
  if (!Number.isNaN(tMcu)) opinions.push(tMcu);
  const middle = median(opinions);
  parameters.bothStatus.raw = Math.max(parameters.t1Status.raw, parameters.t2Status.raw);
  parameters.tDelta.set(t1 - t2);
  const isInDoubt = parameters.isVoting.get() || parameters.hasSpare.get();
  const celsius = firmware.temperature({ t1, t2, tMcu });
  const isOutvoted = isInDoubt && Math.abs(celsius - middle) > STRAY_CELSIUS;
  parameters.temperature.set(isOutvoted ? middle : celsius);
  parameters.tMcuDeviation.set(tMcu - middle);
  parameters.tMedian.set(middle);
  parameters.t1Deviation.set(t1 - middle);
  parameters.t2Deviation.set(t2 - middle);
}

function startSensors(
  node: BenchNode,
  board: BenchBoard,
  firmware: BenchFirmware,
): [SensorChannel, SensorChannel] {
  const { t1, t2, t1Status, t2Status, t1Correction, t2Correction, tMcu } = node.parameters;
  const first = new SensorChannel(node, 'sensor 1', board.sensor1, t1, t1Status, t1Correction);
  const second = new SensorChannel(node, 'sensor 2', board.sensor2, t2, t2Status, t2Correction);
  node.events.raised.subscribe(({ type: { name } }) => {
    if (name === 'sensor1Failed') first.condemn();
    if (name === 'sensor2Failed') second.condemn();
  });
  node.parameters.hasSpare.source = () => Number(first.isSpare || second.isSpare);
  for (const status of [t1Status, t2Status])
    status.commanded.subscribe(() => combineReadings(node, firmware));
  node.every(SAMPLING, function* () {
    yield* first.sample();
    yield* second.sample();
    tMcu.set(board.dieTemperature.read());
    combineReadings(node, firmware);
  });
  return [first, second];
}

function provideFunctions(
  node: BenchNode,
  [first, second]: readonly [SensorChannel, SensorChannel],
  { configuration }: BenchStorage,
): void {
  node.provide({
    restartSensor: ({ sensor }) => (sensor === 1 ? first : second).restart(),
    *restartSensors() {
      const refusals = [yield* first.restart(), yield* second.restart()];
      return refusals.includes(undefined) ? undefined : 'wrong-state';
    },
    *retrySensors() {
      node.parameters.isVoting.set(true);
      for (const channel of first.isSpare ? [first, second] : [second, first])
        yield* channel.retry();
    },
    restartSystem: () => node.resetSoon(),
    saveConfiguration: () => configuration.save(),
    restoreDefaults: () => configuration.restoreDefaults(),
  });
}

export function boot(board: BenchBoard, node: BenchNode): void {
  const storage = startStorage(node, board);
  const { files, areas, fallback } = storage;
  const { sandbox } = board;
  const firmware = startBenchFirmware(node, { flash: areas.firmware, sandbox });
  node.storage = { system: storage.system, isFallback: fallback.isActive };
  node.serve(() => [
    ...serveBenchAccess(node, board, { files, scratch: areas.scratch }),
    ...serveBenchOperations(node, storage, sandbox),
    serveErrorLog(storage.errors),
    firmware.service,
  ]);
  node.connected.subscribe(() => {
    node.log('info', `boot ${node.parameters.bootCount.get()}, after ${node.board.resetCause}`);
    node.use(UMBILICAL).received.subscribe(() => fallback.noteContact());
    provideFunctions(node, startSensors(node, board, firmware), storage);
  });
}
