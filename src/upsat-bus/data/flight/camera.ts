import type { Sequence } from '../../../core/sequence.js';
import { type Microseconds, minutes, seconds } from '../../../core/time.js';
import { CameraDriver } from '../../../flight/drivers/camera.js';
import type { Task } from '../../../flight/kernel/scheduler.js';
import type { PowerSwitch } from '../../../hal/ports.js';
import type { SpiBus } from '../../../hal/spi.js';
import { DEADLINE } from '../../flight/exchange.js';
import { LONGEST_FILE_BYTES, STORE } from '../storage-service.js';
import type { Card, Failure } from './card.js';
import type { DataNode } from './node.js';

export const CAMERA_ON_SPI = { select: 0, clockHz: 1_000_000 };
const LONGEST_ON = minutes(10);
const LONGEST_START = seconds(8);

/** The camera's power and its pictures. Its task is `camera`. */
export class Camera {
  private readonly driver: CameraDriver;
  private readonly timer: Task;
  private offAt: Microseconds | undefined;
  private isBusy = false;

  constructor(
    private readonly node: DataNode,
    private readonly card: Card,
    private readonly ports: { readonly cameraBus: SpiBus; readonly cameraPower: PowerSwitch },
  ) {
    this.driver = new CameraDriver(ports.cameraBus, CAMERA_ON_SPI);
    this.timer = node.onDemand({ name: 'camera', deadline: DEADLINE }, () => {
      if (this.offAt !== undefined && node.now() < this.offAt) this.timer.runAt(this.offAt);
      else this.switch(false);
    });
  }

  /** It goes off by itself after 10 minutes. */
  switch(isOn: boolean): void {
    this.offAt = isOn ? this.node.now() + LONGEST_ON : undefined;
    this.ports.cameraPower.set(isOn);
    this.node.parameters.isCameraOn.set(Number(isOn));
    if (this.offAt !== undefined) this.timer.runAt(this.offAt);
  }

  /** A camera that was off is on for the picture only. One that fails is left off, which may mend it. */
  *takePicture(): Sequence<Failure> {
    const { card, driver } = this;
    if (this.isBusy || card.problem) return card.problem ?? 'busy';
    const wasOn = this.offAt !== undefined;
    this.isBusy = true;
    if (!wasOn) this.switch(true);
    const status = yield* driver.awaitIdle(LONGEST_START);
    const time = this.node.board.realTimeClock.now();
    const picture =
      typeof status === 'string' ? status : yield* driver.takePicture(LONGEST_FILE_BYTES);
    this.isBusy = false;
    if (!wasOn || typeof picture === 'string') this.switch(false);
    if (typeof picture === 'string') return picture;
    return yield* card.change(STORE.photos, () => card.rings.photos.journal.append(picture, time));
  }
}
