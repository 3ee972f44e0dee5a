import { seconds } from '../../../core/index.js';
import type { AnalogInput, TickScheduler, TimedBoard, TypedNode } from '../../../flight/index.js';
import type { DictionarySpec } from '../../../protocol/index.js';
import { parameterReport, type UpsatNode } from '../../../upsat-bus/flight/index.js';
import { STATUS_PERIOD, type timedEvents, type timedParameters } from '../entries.js';

/** What an industrial part is rated for. */
const RATED_CELSIUS = { least: -40, most: 85 };

export interface TimedNodeBoard extends TimedBoard {
  readonly cpuThermometer: AnalogInput;
}

interface TimedSpec extends DictionarySpec {
  readonly parameters: typeof timedParameters;
  readonly events: typeof timedEvents;
}

/**
 * Fills the slots `adc` and `processor-check`, and tells of the shutdown that led to this boot.
 * Call it once all that listens to events has been set up.
 */
export function startCommonSlots(
  node: TypedNode<TimedSpec>,
  ticks: Pick<TickScheduler<'adc' | 'processor-check'>, 'provide' | 'lastShutdown'>,
  { cpuThermometer }: TimedNodeBoard,
): void {
  const { processorCelsius, shutdownCause, shutdownSlot } = node.parameters;
  let wasInRange = true;
  ticks.provide({
    adc: () => processorCelsius.set(cpuThermometer.read()),
    'processor-check'() {
      // A margin on the way back, so that noise at the limit raises one event.
      const margin = wasInRange ? 0 : 5;
      const celsius = processorCelsius.raw;
      const isInRange =
        celsius >= RATED_CELSIUS.least + margin && celsius <= RATED_CELSIUS.most - margin;
      if (wasInRange && !isInRange) node.raise('processorOutOfRange');
      wasInRange = isInRange;
    },
  });

  if (!ticks.lastShutdown) return;
  const { cause, slot, took } = ticks.lastShutdown;
  shutdownCause.set(cause);
  shutdownSlot.set(slot);
  node.raise('shutdown', { cause, slot, took });
}

/** Sends structure 11 to `to`, as the task `status`. */
export function sendStatus(subsystem: UpsatNode, to: number): void {
  const message = parameterReport(subsystem.node.dictionary, 'status');
  // A second late, so that an OBC which booted with this node has finished idling.
  const send = (): void => void subsystem.report(to, message, subsystem.read('status'));
  subsystem.every('status', STATUS_PERIOD, send, seconds(1));
}
