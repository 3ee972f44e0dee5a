import {
  keysOf,
  type Microseconds,
  minutes,
  recordOf,
  seconds,
  type Siblings,
  Topic,
} from '../../../../core/index.js';
import { Heartbeat, isOverdue, type TypedNode } from '../../../../flight/index.js';
import {
  APP,
  epsFunctions,
  type Obc,
  parameterReport,
} from '../../../../upsat-bus/flight/index.js';
import { dictionary as adcs } from '../../adcs/dictionary.js';
import { dictionary as comms } from '../../comms/dictionary.js';
import { dictionary as eps, NODE_RAILS } from '../../eps/dictionary.js';
import { type dictionary, watchFunctions } from '../dictionary.js';

export type ObcNode = TypedNode<typeof dictionary.spec>;

/** Longer than a node's own watchdog and the boot after it, so that those have the first try. */
const PATIENCE = seconds(45);
const LOST_AFTER = minutes(3);

const WATCHED = { eps, adcs, comms };
type Watched = keyof typeof WATCHED;
const NAMES = keysOf(WATCHED);

/** Follows the other nodes' heartbeats, and turns them into parameters for the monitors. */
export class Watch {
  /** Each heartbeat of the ADCS, with the goal that it names. */
  readonly adcsGoal = new Topic<unknown>();
  private readonly hearts: Readonly<Record<Watched, Heartbeat>>;
  /** A restart does not move these. A node that is switched off counts as heard. */
  private readonly heardAt: Partial<Record<Watched, Microseconds>> = {};
  private power: Siblings | undefined;

  constructor(
    private readonly node: ObcNode,
    obc: Obc,
  ) {
    const { parameters } = node;
    const { subsystem } = obc;
    this.hearts = recordOf(NAMES, () => new Heartbeat(() => node.now()));
    for (const name of NAMES) {
      subsystem.onReport(APP[name], parameterReport(WATCHED[name], 'status'), (status, packet) => {
        obc.show(packet);
        this.hear(name);
        if (name === 'eps') this.takePower(status);
        if (name !== 'adcs') return;
        parameters.isWheelLost.set(status.isWheelLost === true);
        this.adcsGoal.publish(status.goal);
      });
    }
    subsystem.serve(watchFunctions, {
      restartNode: ({ node: device }) => {
        if (device !== 'obc') this.hearts[device].noteRestart();
        // So that the monitor trips again if the next report is no better.
        parameters[`${device}Amps`].set(0);
        parameters.powerCycles.increment();
        return subsystem.command(APP.eps, epsFunctions.powerCycle, { device }) ? undefined : 'full';
      },
    });
  }

  get hasHeardAll(): boolean {
    return NAMES.every((name) => this.heardAt[name] !== undefined);
  }

  checkHeartbeats(): void {
    const { node, hearts, heardAt } = this;
    const { isAdcsOverdue, isCommsOverdue, isNodeLost } = node.parameters;
    isAdcsOverdue.set(isOverdue(hearts.adcs, PATIENCE));
    isCommsOverdue.set(isOverdue(hearts.comms, PATIENCE));
    isNodeLost.set(NAMES.some((name) => node.now() - (heardAt[name] ?? 0) > LOST_AFTER));
  }

  checkBattery(): void {
    this.node.parameters.isBatteryLow.set(this.power?.isBatteryLow === true);
  }

  private hear(name: Watched): void {
    this.hearts[name].hear();
    this.heardAt[name] = this.node.now();
  }

  private takePower(status: Siblings): void {
    this.power = status;
    for (const name of NODE_RAILS)
      this.node.parameters[`${name}Amps`].set(Number(status[`${name}Amps`]));
    // Only the ADCS may rest. Without COMMS no command could switch it on again.
    if (status.adcsRail === 'off') this.hear('adcs');
  }
}
