import type { Microseconds } from '../core/time.js';
import type { Board } from '../hal/board.js';
import type { Geometry, Memory } from '../hal/memory.js';
import type { AnalogInput, I2cBus, PowerSwitch, Uart } from '../hal/ports.js';
import type { DigitalInput } from '../hal/power.js';
import type { Sandbox } from '../hal/sandbox.js';
import type { RecoveryPolicy } from '../protocol/recovery-policy.js';

/** Hands out a real computer's ports, by the names that its board file uses. */
export interface PortSource {
  serial(name: string, baud: number): Uart;
  memory(name: string, geometry: Geometry): Memory;
  i2c(name: string): I2cBus;
  powerSwitch(name: string): PowerSwitch;
  digitalInput(name: string): DigitalInput;
  analogInput(name: string): AnalogInput;
  sandbox(): Sandbox;
}

/** What `flatsat fly` needs to run a node on a real computer. */
export interface FlyableNode {
  /** 2 s unless given, as in the simulator. */
  readonly watchdogTimeout?: Microseconds;
  /** Takes the node's ports, and does nothing else: it is also called to learn what they are. */
  ports(take: PortSource): object;
  /** The board has those ports too. */
  boot(board: Board, policy: RecoveryPolicy): void;
}

/**
 * Has the compiler check that a node takes all the ports that its `boot` needs.
 *
 * @example
 * const obc = flyable({
 *   ports: (take) => ({ umbilical: take.serial('umbilical', 115_200), bus: take.i2c('i2c1') }),
 *   boot,
 * });
 */
export function flyable<Own extends Board>(
  node: Pick<FlyableNode, 'watchdogTimeout'> & {
    readonly ports: (take: PortSource) => Omit<NoInfer<Own>, keyof Board>;
    readonly boot: (board: Own, policy: RecoveryPolicy) => void;
  },
): FlyableNode {
  return node;
}
