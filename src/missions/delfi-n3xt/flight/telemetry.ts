import { bitsAt, NO_BYTES, record, type Sequence, u8, u16, Writer } from '../../../core/index.js';
import {
  type Device,
  DEVICES,
  type DeviceName,
  OPCODES,
  POWER_BIT,
  type RadioName,
  THERMOMETERS,
} from '../devices.js';
import {
  ELAPSED_TIME_TICK,
  FRAME_BYTES,
  type Leaf,
  LEAVES,
  OBC,
  offsetOf,
  TAG,
  valueOf,
} from '../frames.js';
import { culprit, subsystemOf } from '../ladder.js';
import { temperatureByte } from '../temperature.js';
import type { Commands } from './commands.js';
import type { Obc } from './obc.js';

const tag = record(TAG);
/** The OBC knows its temperature only as a byte. */
const obcBlock = record({ ...OBC, obcTemperature: u8 });
const OBC_AT = offsetOf(LEAVES.two, 'stuckBusCount');

/** Some bytes of a frame. They come from the first of its devices that has power, and answers. */
interface Block {
  readonly bytes: Uint8Array;
  readonly sources: readonly { readonly device: Device; readonly powerBit: number }[];
}

/** A frame, behind the opcode with which it is written to a radio. */
class Frame {
  readonly write: Uint8Array;
  readonly bytes: Uint8Array;
  readonly blocks: Block[] = [];

  constructor(
    readonly type: 0 | 1,
    readonly leaves: readonly Leaf[],
    sizeBytes: number,
  ) {
    this.write = new Uint8Array(1 + sizeBytes).fill(OPCODES.sendTelemetry, 0, 1);
    this.bytes = this.write.subarray(1);
  }

  at(field: string, length: number, skip = 0): Uint8Array {
    const start = offsetOf(this.leaves, field) + skip;
    return this.bytes.subarray(start, start + length);
  }

  /** Blocks are read in the order in which they are added. */
  add(bytes: Uint8Array, ...names: DeviceName[]): Uint8Array {
    const sources = names.map((name) => {
      const subsystem = subsystemOf(name);
      return { device: DEVICES[name], powerBit: subsystem ? POWER_BIT[subsystem] : 0 };
    });
    this.blocks.push({ bytes, sources });
    return bytes;
  }
}

/** Fills the two frames. */
export class Telemetry {
  readonly one = new Frame(0, LEAVES.one, FRAME_BYTES.one);
  readonly two = new Frame(1, LEAVES.two, FRAME_BYTES.two);
  readonly radioBlocks: Readonly<Record<RadioName, Uint8Array>>;
  readonly dssbRecords = this.two.at('dssb', 33);
  private readonly adcs = this.two.at('adcs', 122);
  private readonly writer = new Writer(64);
  private frameCounter = 0;

  constructor(
    private readonly obc: Obc,
    private readonly bootCount: number,
  ) {
    const { one, two } = this;
    this.radioBlocks = {
      ptrx: one.add(one.at('ptrx', 12), 'ptrx-rx'),
      itrx: two.add(two.at('itrx', 12), 'itrx-rx'),
    };
    one.add(one.at('deployBits', 2), 'dab-a', 'dab-b');
    one.add(one.at('batteries', 10), 'battery-a');
    one.add(one.at('batteries', 10, 10), 'battery-b');
    one.add(one.at('sdmCurveId', 35), 'sdm');
    // These two need the longest to measure.
    one.add(one.at('thrusterStatus', 95), 'thruster');
    one.add(one.at('busCurrent', 30), 'eps-a', 'eps-b');
    two.add(two.at('stxTransmitting', 2), 'stx');
    THERMOMETERS.forEach((name, index) => two.add(two.at('bodyTemp', 1, index), name));
    two.add(this.adcs, 'adcs-a', 'adcs-b');
    two.add(two.at('torquers', 4), 'torquers');
  }

  /** Lets monitors watch whatever the frames hold. */
  expose(): void {
    const { node } = this.obc;
    for (const { leaves, bytes } of [this.one, this.two]) {
      for (const leaf of leaves) {
        const slot = node.parametersById.get(node.dictionary.parameters.get(leaf.name)?.id ?? NaN);
        if (slot) slot.source = () => valueOf(leaf, bitsAt(bytes, leaf.firstBit, leaf.bits));
      }
    }
  }

  /** A second source is only asked whether it is there. */
  *acquire(frame: Frame, powerBits: number): Sequence {
    const { bus } = this.obc;
    for (const { bytes, sources } of frame.blocks) {
      let isFilled = false;
      for (const { device, powerBit } of sources) {
        if ((powerBits & powerBit) !== powerBit) continue;
        if (yield* bus.read(device, isFilled ? NO_BYTES : bytes)) isFilled = true;
      }
      if (!isFilled) bytes.fill(0);
    }
    // The secondary ADCS has only the first 20 bytes.
    if (frame === this.two && !(bus.reached & DEVICES['adcs-a'].mask)) this.adcs.fill(0, 20);
    this.stamp(frame);
  }

  addOwnBytes(powerBits: number, { last, lastReceiver }: Commands): void {
    const { board, bus, settings } = this.obc;
    const { thermometer } = board;
    const { stuckBusCount, shortCircuitCount, lastCulprit } = settings.values;
    const byte = temperatureByte(thermometer.read(), thermometer.offsetCounts);
    obcBlock.write(this.writer, {
      stuckBusCount,
      shortCircuitCount,
      lastCulprit: culprit.labels.get(lastCulprit) ?? 0,
      powerBits,
      powerSpare: 0,
      obcTemperature: byte,
      lastCommand: last,
      lastReceiver,
      reachable: bus.reached,
    });
    this.moveTo(this.two, OBC_AT);
  }

  private stamp(frame: Frame): void {
    tag.write(this.writer, {
      elapsedTime: Math.floor(this.obc.board.realTimeClock.now() / ELAPSED_TIME_TICK) % 2 ** 32,
      bootCounter: this.bootCount % (u16.max + 1),
      frameCounter: this.frameCounter,
      frameType: frame.type,
    });
    this.moveTo(frame, 0);
    this.frameCounter = (this.frameCounter + frame.type) % 2 ** 31;
  }

  private moveTo({ bytes }: Frame, offset: number): void {
    const { writer } = this;
    for (let at = 0; at < writer.length; at++) bytes[offset + at] = writer.bytes[at] ?? 0;
    writer.truncate(0);
  }
}
