import {
  bool,
  formatUtc,
  record,
  seconds,
  type Sequence,
  toSeconds,
  u8,
  u16,
  u32,
  type ValueOf,
} from '../../../../core/index.js';
import type { FileStore, RunningNode } from '../../../../flight/index.js';
import type { Camera, Pump, Valves } from './ports.js';
import type { dictionary } from '../dictionary.js';

export const STEP_SECONDS = 10;
const EXPERIMENTS = 3;
const HOUR = 3600;
/** All in seconds of the experiment's own running time. */
const PLAN = {
  length: 72 * HOUR,
  priming: 600,
  feedEvery: 6 * HOUR,
  feeding: 60,
  imageEvery: HOUR / 2,
};

export interface ExperimentPorts {
  readonly pump: Pump;
  readonly valves: Valves;
  readonly camera: Camera;
}

const layout = record({
  experiment: u8,
  isUnfinished: bool,
  /** There is nothing more to do in this spell of science mode. */
  isFinished: bool,
  elapsed: u32,
  images: u16,
  lastStepAt: u32,
});

export const experimentState = {
  layout,
  initial: {
    experiment: 0,
    isUnfinished: false,
    isFinished: false,
    elapsed: 0,
    images: 0,
    lastStepAt: 0,
  },
};

export type PayloadNode = RunningNode<typeof dictionary, ValueOf<typeof layout>>;

/**
 * Three experiments, one for each time that science mode is entered. What to do follows from the
 * running time alone, which is kept at every step, so any interruption is just a pause.
 */
export class Experiments {
  private readonly state: PayloadNode['state'];
  private isRunning = false;

  constructor(
    private readonly node: PayloadNode,
    private readonly ports: ExperimentPorts,
    private readonly files: FileStore,
  ) {
    this.state = node.state;
  }

  get isFinished(): boolean {
    return this.state.value.isFinished;
  }

  /** Call once the satellite is known to have left science mode. */
  endSpell(): Sequence<unknown> {
    return this.state.set({ isFinished: false });
  }

  /** Call every `STEP_SECONDS`. */
  *step(isScience: boolean): Sequence {
    const { state, ports } = this;
    if (isScience && !this.isFinished) yield* this.isRunning ? this.advance() : this.start();
    else this.isRunning = false;
    const { experiment, elapsed, images } = state.value;
    const isFlowing =
      this.isRunning && (elapsed < PLAN.priming || elapsed % PLAN.feedEvery < PLAN.feeding);
    // The pump never runs against closed valves.
    if (!isFlowing) ports.pump.run(false);
    ports.valves.open(isFlowing ? experiment : 0);
    if (isFlowing) ports.pump.run(ports.valves.responds());
    const { parameters } = this.node;
    parameters.experiment.set(experiment);
    parameters.isRunning.set(this.isRunning);
    parameters.elapsed.set(elapsed);
    parameters.images.set(images);
  }

  private get folder(): string {
    return `/experiment${this.state.value.experiment}`;
  }

  private get clockSeconds(): number {
    return Math.floor(toSeconds(this.node.board.realTimeClock.now()));
  }

  private *start(): Sequence {
    const { state, node } = this;
    if (state.value.isUnfinished) yield* this.recordGap();
    else if (state.value.experiment === EXPERIMENTS) {
      yield* state.set({ isFinished: true });
      return;
    } else {
      const experiment = state.value.experiment + 1;
      yield* state.set({
        experiment,
        isUnfinished: true,
        elapsed: 0,
        images: 0,
        lastStepAt: this.clockSeconds,
      });
      node.raise('experimentBegun', { experiment });
    }
    yield* this.files.makeDirectory(this.folder);
    this.isRunning = true;
  }

  private *recordGap(): Sequence {
    const { files, state, node } = this;
    const { experiment, elapsed, lastStepAt } = state.value;
    const gapSeconds = Math.max(0, this.clockSeconds - lastStepAt);
    const path = `${this.folder}/gaps.csv`;
    const encode = (line: string): Uint8Array => new TextEncoder().encode(`${line}\n`);
    if (files.stat(path) === 'unknown-id')
      yield* files.write(path, encode('from,elapsed seconds,gap seconds'));
    yield* files.append(path, encode([formatUtc(seconds(lastStepAt)), elapsed, gapSeconds].join()));
    yield* state.set({ lastStepAt: this.clockSeconds });
    node.raise('experimentResumed', { experiment, gapSeconds });
  }

  private *advance(): Sequence {
    const { state, node } = this;
    const elapsed = state.value.elapsed + STEP_SECONDS;
    const isTaken =
      elapsed % PLAN.imageEvery === 0 && (yield* this.takeImage(elapsed / PLAN.imageEvery));
    const isUnfinished = elapsed < PLAN.length;
    yield* state.set({
      elapsed,
      isUnfinished,
      isFinished: !isUnfinished,
      images: state.value.images + Number(isTaken),
      lastStepAt: this.clockSeconds,
    });
    if (isUnfinished) return;
    this.isRunning = false;
    node.raise('experimentEnded', { experiment: state.value.experiment });
  }

  private *takeImage(number: number): Sequence<boolean> {
    const image = this.ports.camera.capture();
    const path = `${this.folder}/image${String(number).padStart(3, '0')}.pgm`;
    const refusal = image ? yield* this.files.write(path, image) : 'device-failed';
    if (refusal) this.node.log('error', `${path} is lost: ${refusal}`);
    return refusal === undefined;
  }
}
