import { concatBytes, NO_BYTES } from '../../core/bytes.js';
import { crc16 } from '../../core/crc.js';
import { decode, encode, u16, type ValueOf } from '../../core/layout/index.js';
import type { Refusal } from '../../core/refusal.js';
import type { Sequence } from '../../core/sequence.js';
import { type Microseconds, ms } from '../../core/time.js';
import type { SpiBus, SpiDevice } from '../../hal/spi.js';
import { CAMERA_STATUS_BYTES, cameraCommand, cameraStatus } from '../../protocol/camera.js';

const PIECE_BYTES = 256;
const TRIES = 8;
const POLL_PERIOD = ms(100);
const LONGEST_READOUT = ms(1000);

type Command = ValueOf<typeof cameraCommand>;
type CameraStatus = ValueOf<typeof cameraStatus>;

function framed(command: Command): Uint8Array {
  const bytes = encode(cameraCommand, command);
  return concatBytes([bytes, encode(u16, crc16(bytes))]);
}

/**
 * The camera on SPI. Whatever fails its CRC is asked for again. Refusals: `timeout` for the bus,
 * `device-failed` for a camera that gives no sound answer, and `full` for too large a picture.
 */
export class CameraDriver {
  constructor(
    private readonly bus: SpiBus,
    private readonly device: SpiDevice,
  ) {}

  /** Waits up to `patience` for the camera to answer and be idle, as after power-up. */
  *awaitIdle(patience: Microseconds): Sequence<CameraStatus | Refusal> {
    for (let waited = 0; ; waited += POLL_PERIOD) {
      const answer = yield* this.ask({ command: 'status' }, CAMERA_STATUS_BYTES);
      if (answer === 'timeout') return answer;
      const status = typeof answer === 'string' ? undefined : decode(cameraStatus, answer);
      if (status?.ok === true && status.value.state === 'idle') return status.value;
      if (waited >= patience) return 'device-failed';
      yield POLL_PERIOD;
    }
  }

  /** Exposes at once, and gives the picture as the bytes of a file. */
  *takePicture(maxBytes: number): Sequence<Uint8Array | Refusal> {
    const before = yield* this.awaitIdle(LONGEST_READOUT);
    if (typeof before === 'string') return before;
    for (let tries = 0; tries < TRIES; tries++) {
      yield* this.bus.transfer(this.device, framed({ command: 'expose' }), NO_BYTES);
      const after = yield* this.awaitIdle(LONGEST_READOUT);
      if (typeof after === 'string') return after;
      // Without a new count the command was lost, and the picture there is an old one.
      if (after.pictures !== (before.pictures + 1) % 256) continue;
      return after.sizeBytes > maxBytes ? 'full' : yield* this.fetch(after.sizeBytes);
    }
    return 'device-failed';
  }

  private *fetch(sizeBytes: number): Sequence<Uint8Array | Refusal> {
    const picture = new Uint8Array(sizeBytes);
    for (let offset = 0; offset < sizeBytes; offset += PIECE_BYTES) {
      const length = Math.min(PIECE_BYTES, sizeBytes - offset);
      const piece = yield* this.ask({ command: 'read', offset }, length);
      if (typeof piece === 'string') return piece;
      picture.set(piece, offset);
    }
    return picture;
  }

  private *ask(command: Command, answerBytes: number): Sequence<Uint8Array | Refusal> {
    const answer = new Uint8Array(answerBytes + 2);
    for (let tries = 0; tries < TRIES; tries++) {
      const status = yield* this.bus.transfer(this.device, framed(command), answer);
      if (status !== 'ok') return status;
      if (crc16(answer) === 0) return answer.subarray(0, answerBytes);
    }
    return 'device-failed';
  }
}
