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
/** The first step is short, or a loop of resets would make the silence last for ever. */
const LONGEST_FIRST_STEP_SECONDS = 2;

export const deploymentState = record({ waitedSeconds: u16, burnt: u8 });

interface DeploymentOptions {
  readonly antennas: readonly BurnPorts[];
  /** In series with every resistor's own switch. */
  readonly supply: Channel;
  readonly state: Critical<ValueOf<typeof deploymentState>>;
}

/**
 * The silence after ejection, and then a burn for each deployable in turn. Every step is kept, so a
 * reset repeats at most one. False if it finds a satellite in flight whose memory has forgotten.
 */
export function* deployAll(
  state: DeploymentOptions['state'],
  deployables: readonly BurnPorts[],
  { stepSeconds, burn }: { stepSeconds: number; burn: (deployable: BurnPorts) => Sequence },
): Sequence<boolean> {
  // No one fault makes all switches lie.
  if (state.value.waitedSeconds === 0 && deployables.every(({ isOut }) => isOut.read()))
    return false;
  // Only time that has passed is counted, on the clock that cannot jump.
  let step = Math.min(stepSeconds, LONGEST_FIRST_STEP_SECONDS);
  while (state.value.waitedSeconds < SILENCE_SECONDS) {
    yield* sleep(seconds(step));
    yield* state.set({ waitedSeconds: state.value.waitedSeconds + step });
    step = stepSeconds - (state.value.waitedSeconds % stepSeconds);
  }
  for (const deployable of deployables.slice(state.value.burnt)) {
    yield* burn(deployable);
    yield* state.set({ burnt: state.value.burnt + 1 });
  }
  return true;
}

/** Deploys antennas whose resistors share one channel, and burns again on command. */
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
    return this.options.state.value.burnt >= this.options.antennas.length;
  }

  *burnAgain(): Sequence<Outcome> {
    const { antennas } = this.options;
    if (!this.isDone) return 'wrong-state';
    if (this.isBurning) return 'busy';
    for (const antenna of antennas) if (!antenna.isOut.read()) yield* this.burn(antenna);
    return this.antennasOut === antennas.length ? undefined : 'device-failed';
  }

  private *run(): Sequence {
    const { state, antennas } = this.options;
    if (
      yield* deployAll(state, antennas, { stepSeconds: 1, burn: (antenna) => this.burn(antenna) })
    )
      return;
    yield* state.set({ waitedSeconds: SILENCE_SECONDS, burnt: antennas.length });
  }

  private *burn(antenna: BurnPorts): Sequence {
    const { antennas, supply } = this.options;
    this.isBurning = true;
    supply.set(true);
    // Whatever has tripped the channel in the meantime is cleared.
    yield* supply.cycle();
    const isOut = yield* burnFree(antenna);
    supply.set(false);
    this.isBurning = false;
    this.burnt.publish({ antenna: antennas.indexOf(antenna) + 1, isOut });
  }
}
