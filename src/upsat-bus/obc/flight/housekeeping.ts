import { concatBytes } from '../../../core/bytes.js';
import { encode, Reader, type Siblings } from '../../../core/layout/index.js';
import { minutes, seconds } from '../../../core/time.js';
import type { ParameterSlot } from '../../../flight/kernel/parameters.js';
import { seal, unseal } from '../../../flight/storage/seal.js';
import type { Dictionary } from '../../../protocol/dictionary.js';
import { dictionary as adcs } from '../../adcs/dictionary.js';
import { dictionary as comms } from '../../comms/dictionary.js';
import { housekeepingService, parameterReport } from '../../dialect/housekeeping.js';
import { APP } from '../../dialect/ids.js';
import { qb50Time, fromQb50Seconds } from '../../dialect/numbers.js';
import { dataOf, NORMAL_PACKET_BYTES } from '../../dialect/packet.js';
import type { Message } from '../../dialect/service.js';
import {
  type Wod,
  WOD_FIELDS,
  WOD_SETS,
  wodService,
  wodSet,
  type WodSet,
} from '../../dialect/wod.js';
import { dictionary as eps } from '../../eps/dictionary.js';
import { type ExtendedWod, extendedWodService } from '../../extended-wod.js';
import { type UpsatNode, toTick } from '../../flight/upsat-node.js';
import type { Obc } from './board.js';

const SET_BYTES = Object.keys(WOD_FIELDS).length;
const NO_HISTORY = new Uint8Array(WOD_SETS * SET_BYTES);

/** One report that the OBC asks one node for. */
class Poll {
  private readonly message: Message<'report'>;
  private readonly zeros: Siblings;
  private answer: Siblings | undefined;

  constructor(
    private readonly subsystem: UpsatNode,
    private readonly of: Dictionary,
    structure: string,
    private readonly misses: ParameterSlot<number>,
  ) {
    this.message = parameterReport(of, structure);
    this.zeros = this.message.layout.read(new Reader(new Uint8Array(NORMAL_PACKET_BYTES)));
    subsystem.onReport(of.apid, this.message, (values) => {
      this.answer = values;
      misses.set(0);
    });
  }

  /** Zeros if the node has not answered since it was last asked. */
  get values(): Siblings {
    return this.answer ?? this.zeros;
  }

  ask(): void {
    const [structure = 0] = this.message.selector;
    this.answer = undefined;
    this.subsystem.command(this.of.apid, housekeepingService.reportHousekeeping, { structure });
  }

  countMiss(): void {
    if (!this.answer) this.misses.increment();
  }
}

/**
 * The minute's cycle, as the tasks `housekeeping 1` to `housekeeping 7`. The sets of WOD lie in backup
 * RAM, so they outlast a reset. After a loss of power, or any damage, they start from zeros.
 */
export function startHousekeeping(obc: Obc): void {
  const { node, subsystem } = obc;
  const { backupRam } = node.board;
  const { epsMisses, commsMisses, adcsMisses, housekeepingTick, clock } = node.parameters;
  const epsHealth = new Poll(subsystem, eps, 'health', epsMisses);
  const commsHealth = new Poll(subsystem, comms, 'health', commsMisses);
  const epsMore = new Poll(subsystem, eps, 'extendedHealth', epsMisses);
  const commsMore = new Poll(subsystem, comms, 'extendedHealth', commsMisses);
  const adcsMore = new Poll(subsystem, adcs, 'extendedHealth', adcsMisses);
  const sealedBytes = seal(NO_HISTORY).length;

  const history = (): Uint8Array => unseal(backupRam.read(0, sealedBytes)) ?? NO_HISTORY;
  const wod = (): Wod => {
    const time = encode(qb50Time, fromQb50Seconds(clock.raw));
    return wodService.wod.layout.read(new Reader(concatBytes([time, history()])));
  };
  const extendedWod = (): ExtendedWod => ({
    obc: subsystem.read('extendedHealth'),
    comms: commsMore.values,
    adcs: adcsMore.values,
    eps: epsMore.values,
  });
  const publish = (log: 'wod' | 'extendedWod', packet: Uint8Array): void => {
    subsystem.exchange.route(packet);
    obc.show(packet);
    obc.logged.publish({ log, entry: dataOf(packet).subarray(1) });
  };
  const sendWod = (): void => {
    for (const poll of [epsHealth, commsHealth]) poll.countMiss();
    const set = { ...epsHealth.values, commsCelsius: commsHealth.values.celsius } as WodSet;
    backupRam.write(0, seal(concatBytes([encode(wodSet, set), history().subarray(0, -SET_BYTES)])));
    publish('wod', subsystem.pack(APP.comms, wodService.wod, wod()));
  };
  const sendExtendedWod = (): void => {
    for (const poll of [epsMore, commsMore, adcsMore]) poll.countMiss();
    publish(
      'extendedWod',
      subsystem.pack(APP.comms, extendedWodService.extendedWod, extendedWod()),
    );
  };

  // A second later than UPSat's, so that a node which booted with the OBC has finished idling.
  const steps: readonly (readonly [second: number, step: () => void])[] = [
    [1, () => epsHealth.ask()],
    [2, () => commsHealth.ask()],
    [29, sendWod],
    [31, () => epsMore.ask()],
    [32, () => commsMore.ask()],
    [33, () => adcsMore.ask()],
    [59, sendExtendedWod],
  ];
  steps.forEach(([second, step], index) => {
    const body = (): void => {
      housekeepingTick.set(toTick(node.now()) & 0xffff);
      step();
    };
    subsystem.every(`housekeeping ${index + 1}`, minutes(1), body, seconds(second));
  });
  subsystem.provide(wodService.wod, wod);
  subsystem.provide(extendedWodService.extendedWod, extendedWod);
}
