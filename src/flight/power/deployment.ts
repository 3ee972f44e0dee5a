import { record, u8, u16, type ValueOf } from '../../core/layout/index.js';
import type { Outcome } from '../../core/refusal.js';
import { type Sequence, sleep } from '../../core/sequence.js';
import { seconds } from '../../core/time.js';
import { Topic } from '../../core/topic.js';
import type { FlightNode } from '../kernel/node.js';
import type { Critical } from '../storage/critical.js';
import { burnFree, type BurnPorts } from './burn.js';
import type { Channel } from './channel.js';

const SILENCE_SECONDS = 30 * 60;

export const deploymentState = record({ waitedSeconds: u16, antennasBurnt: u8 });

interface DeploymentOptions {
  readonly antennas: readonly BurnPorts[];
  /** In series with every resistor's own switch. */
  readonly supply: Channel;
  readonly state: Critical<ValueOf<typeof deploymentState>>;
}

/** The silence after ejection, then the antennas, one at a time. Each step is kept across resets. */
export class Deployment {
  /** Antennas count from 1. */
  readonly burnt = new Topic<{ antenna: number; isOut: boolean }>();
  private isBurning = false;

  constructor(
    node: FlightNode,
    private readonly options: DeploymentOptions,
  ) {
    options.supply.set(false);
    node.spawn({ name: 'deployment' }, this.run());
  }

  get antennasOut(): number {
    return this.options.antennas.filter(({ isOut }) => isOut.read()).length;
  }

  /** Whether every antenna has had its turn, whatever came of it. */
  get isDone(): boolean {
    return this.options.state.value.antennasBurnt >= this.options.antennas.length;
  }

  *burnAgain(): Sequence<Outcome> {
    const { antennas } = this.options;
    if (!this.isDone) return 'wrong-state';
    if (this.isBurning) return 'busy';
    for (const [index, { isOut }] of antennas.entries()) if (!isOut.read()) yield* this.burn(index);
    return this.antennasOut === antennas.length ? undefined : 'device-failed';
  }

  private *run(): Sequence {
    const { state, antennas } = this.options;
    // No one fault makes two switches lie, so this is a satellite in flight whose FRAM has forgotten.
    const isFlying = antennas.length > 1 && this.antennasOut === antennas.length;
    if (isFlying && state.value.waitedSeconds === 0)
      yield* state.set({ waitedSeconds: SILENCE_SECONDS, antennasBurnt: antennas.length });
    // Only seconds that have passed are counted, on the clock that cannot jump.
    while (state.value.waitedSeconds < SILENCE_SECONDS) {
      yield* sleep(seconds(1));
      yield* state.set({ waitedSeconds: state.value.waitedSeconds + 1 });
    }
    while (!this.isDone) {
      yield* this.burn(state.value.antennasBurnt);
      yield* state.set({ antennasBurnt: state.value.antennasBurnt + 1 });
    }
  }

  private *burn(index: number): Sequence {
    const { antennas, supply } = this.options;
    const antenna = antennas[index];
    if (!antenna) return;
    this.isBurning = true;
    supply.set(true);
    // Whatever has tripped the channel in the meantime is cleared.
    yield* supply.cycle();
    const isOut = yield* burnFree(antenna);
    supply.set(false);
    this.isBurning = false;
    this.burnt.publish({ antenna: index + 1, isOut });
  }
}
