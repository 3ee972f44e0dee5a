import { recordOf } from '../../../../core/index.js';
import {
  type Commander,
  type Fallback,
  FileStore,
  I2cDriver,
  type Memory,
  partitions,
  type Sandbox,
  type SpiBus,
  SpiMemory,
  startFallback,
} from '../../../../flight/index.js';
import { Answer } from '../../flight/answer.js';
import { CommandQueue } from '../../flight/command-queue.js';
import { MeshNode } from '../../flight/mesh-node.js';
import { ENDPOINTS, isOperator } from '../../wire.js';
import { type ChipName, CHIPS, SPI_DEVICES } from '../buses.js';
import type { dictionary } from '../dictionary.js';
import { profile } from '../profile.js';
import { type CdhsBoard, INTERNAL_FLASH, type SharedPorts } from './board.js';
import { commanderOf } from './commander.js';
import { ERROR_OF, Files } from './files.js';
import { Recorder } from './recorder.js';
import { Sensors } from './sensors.js';

const FALLBACK = { resets: 6, countsEveryReset: true, steadyTime: Infinity };

/** A pin as `getPins` and `setPin` reach it. */
interface NamedPin {
  read(): boolean;
  /** Absent for an input. It may refuse. */
  readonly write?: (isHigh: boolean) => 'protected' | 'wrong-state' | undefined;
}

/** Commands that nobody is waiting for: a timer's, a date's, or the start-up list. */
interface Errand {
  readonly commands: readonly Uint8Array[];
  /** It gets their replies, if it is an operator. */
  readonly asker: number;
  readonly depth: number;
  /** Asked when its turn has come. */
  readonly isWanted?: () => boolean;
  readonly onEnd?: () => void;
}

/** What the parts of CDHS's software share. */
export class Cdhs extends MeshNode<typeof dictionary.spec> {
  /** For what timers and scripts run, so that they cannot hold up an operator's commands. */
  readonly background: CommandQueue;
  readonly commander: Commander = commanderOf(this);
  readonly pins = new Map<string, NamedPin>();
  readonly sandbox: Sandbox;
  readonly spi: SpiBus;
  readonly i2c: I2cDriver;
  readonly sensors: Sensors;
  readonly chips: Readonly<Record<ChipName, SpiMemory>>;
  readonly files: Files;
  readonly recorder: Recorder;
  readonly internal: Readonly<Record<keyof typeof INTERNAL_FLASH, Memory>>;
  /** In this processor's own flash, which needs no bus. */
  readonly ownFiles: FileStore;
  readonly fallback: Fallback;

  constructor(
    readonly board: CdhsBoard,
    ports: SharedPorts,
  ) {
    super({ ...board, neighbours: ports.neighbours }, profile);
    const { node, errors } = this;
    this.background = new CommandQueue(node, 'background');
    this.sandbox = board.sandbox;
    this.spi = {
      *transfer(device, write, read) {
        const status = yield* ports.spi.transfer(device, write, read);
        if (status === 'timeout') errors.publish('spiTimeout');
        return status;
      },
    };
    this.i2c = new I2cDriver(ports.i2c);
    this.sensors = new Sensors(this.i2c, () => errors.publish('i2cBlocked'));
    this.chips = recordOf(
      CHIPS,
      (name) => new SpiMemory(this.spi, SPI_DEVICES[name], ports.chips[name]),
    );
    this.files = new Files(this.chips, (error) => errors.publish(error));
    this.recorder = new Recorder(this);
    this.internal = partitions(board.flash, INTERNAL_FLASH);
    this.ownFiles = new FileStore(this.internal.configuration, {
      onDamage: (damage) => errors.publish(ERROR_OF[damage]),
    });
    this.fallback = startFallback(node, { ...FALLBACK, memory: ports.nvram });
    this.answeredOperator.subscribe(() => this.fallback.noteContact());
  }

  /** A full queue drops it, and a command may fail: both are logged. */
  runLater({ commands, asker, depth, isWanted, onEnd }: Errand): void {
    const { dispatcher, errors, mesh } = this;
    const isQueued = this.background.add(function* () {
      const answer = new Answer({ source: ENDPOINTS.cdhs, destination: asker }, (packet) => {
        if (isOperator(asker)) mesh.send(packet);
      });
      const emit = (reply: Uint8Array): void => answer.add(reply);
      const context = { job: dispatcher.newJob(asker), depth, emit };
      const failure = yield* dispatcher.performAll(isWanted?.() === false ? [] : commands, context);
      answer.flush('done');
      if (failure && failure !== 'aborted') errors.publish('commandFailed');
      onEnd?.();
    });
    if (isQueued) return;
    errors.publish('queueFull');
    onEnd?.();
  }
}
