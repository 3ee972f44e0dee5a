import type { Sequence } from '../../../core/sequence.js';
import { isLow } from '../../../flight/power/hysteresis.js';
import type { Critical } from '../../../flight/storage/critical.js';
import type { PowerSwitch } from '../../../hal/ports.js';
import { keepState } from '../../flight/duties.js';
import type { Ending } from '../../flight/request.js';
import type { UpsatNode } from '../../flight/upsat-node.js';
import { epsFunctions, LIMIT_NAMES, LIMITS, type Rail, RAILS } from '../dictionary.js';
import { AT_LAUNCH, type EpsBoard, type EpsNode, epsState, type EpsState } from './board.js';
import { deploy, isDeployed } from './deployment.js';
import { Rails } from './rails.js';
import { reportOnRequest } from './readings.js';

/** 0.3 V: more than the loads pull the battery down by, so that shedding them does not undo itself. */
const RECOVERY_COUNTS = 67;
const HEATER_BAND_CELSIUS = 2;

type Level = ReturnType<EpsNode['parameters']['level']['get']>;

const ALLOWED: Readonly<Record<Level, readonly Rail[]>> = {
  over: RAILS,
  normal: RAILS,
  critical: ['obc', 'comms'],
  dead: [],
};

export function allowedRails(level: Level, state: EpsState): readonly Rail[] {
  return isDeployed(state) ? ALLOWED[level] : [];
}

/** From `dead`, the nodes come back only once the voltage has passed the critical limit. */
function levelAt(counts: number, was: Level, limits: EpsState): Level {
  const { lowLimit, criticalLimit, highLimit } = limits;
  if (isLow(counts, { low: lowLimit, high: criticalLimit }, was === 'dead')) return 'dead';
  const band = { low: criticalLimit, high: criticalLimit + RECOVERY_COUNTS };
  if (isLow(counts, band, was === 'critical' || was === 'dead')) return 'critical';
  return counts > highLimit - (was === 'over' ? RECOVERY_COUNTS : 0) ? 'over' : 'normal';
}

/** Judges the battery's voltage, in counts, and raises an event if the verdict is new. */
export function updateLevel(node: EpsNode, counts: number, limits: EpsState): Level {
  const was = node.parameters.level.get();
  const level = levelAt(counts, was, limits);
  if (level === was) return level;
  node.parameters.level.set(level);
  node.raise('powerLevel', { level });
  return level;
}

export function heat(node: EpsNode, heater: PowerSwitch, limits: EpsState, celsius: number): void {
  const { climate, isHeaterOn, level } = node.parameters;
  const band = { low: limits.coldLimit, high: limits.coldLimit + HEATER_BAND_CELSIUS };
  const isCold = isLow(celsius, band, climate.get() === 'cold');
  climate.set(celsius >= limits.hotLimit ? 'hot' : isCold ? 'cold' : 'normal');
  const isOn = climate.get() === 'cold' && level.get() !== 'dead';
  isHeaterOn.set(Number(isOn));
  // Opening a switch that has tripped arms it again.
  heater.set(isOn && !heater.isTripped());
}

/** The EPS's stored state, its rails with their commands, and the sequence `deployment`. */
export function startRails(
  node: EpsNode,
  subsystem: UpsatNode,
  board: EpsBoard,
  atLaunch: EpsState = AT_LAUNCH,
): { state: Critical<EpsState>; rails: Rails } {
  const { parameters } = node;
  const state = keepState(subsystem, board.memory, epsState, atLaunch);
  const rails = new Rails(board.rails);
  for (const name of LIMIT_NAMES) parameters[name].source = () => state.value[name];
  for (const name of RAILS) parameters[`${name}Rail`].source = () => Number(!rails.isOn(name));
  parameters.deployment.source = () => Number(isDeployed(state.value));
  reportOnRequest(node, board);
  function* deployOnce(): Sequence {
    if (yield* deploy(state, board.deployables)) node.raise('deployed');
  }
  node.spawn({ name: 'deployment' }, deployOnce());
  subsystem.serve(epsFunctions, {
    powerOn: ({ device }) => rails.set(device, true),
    powerOff: ({ device }) => rails.set(device, false),
    powerCycle: ({ device }) => rails.cycle(device),
    *setLimit({ limit, value }): Sequence<Ending> {
      const name = LIMIT_NAMES.find((each) => LIMITS[each].address === limit);
      if (!name || value <= LIMITS[name].above || value >= LIMITS[name].below) return 'data';
      return yield* state.set({ [name]: value });
    },
  });
  return { state, rails };
}
