import { ms } from '../../../../core/index.js';
import { CameraDriver, type PowerSwitch, type SpiBus } from '../../../../flight/index.js';
import type { CameraSubsystem } from '../../camera/flight/board.js';
import { readableOf, serveDownloads } from '../../flight/downloads.js';
import { IMAGER, pictureCommands } from '../commands/pictures.js';

export interface ImagerPorts {
  readonly spi: SpiBus;
  readonly imagerPower: PowerSwitch;
}

const PATHS = ['/1.pgm', '/2.pgm', '/3.pgm', '/4.pgm'];
const SLOT_BYTES = 20_480;
const START_PATIENCE = ms(500);

/** Four pictures in RAM, so a reset loses them. None is ever written over. */
export function servePictures(camera: CameraSubsystem, { spi, imagerPower }: ImagerPorts): void {
  const { parameters, board } = camera.node;
  const driver = new CameraDriver(spi, IMAGER.device);
  const album = new Map<string, Uint8Array>();
  parameters.pictures.source = () => album.size;

  camera.serve(pictureCommands, {
    *takePicture(_, request) {
      const path = PATHS.find((each) => !album.has(each));
      if (path === undefined) return 'full';
      // On only for the picture, which saves power and clears a hang or a latch-up.
      imagerPower.set(true);
      const started = yield* driver.awaitIdle(START_PATIENCE);
      const exposedAt = board.realTimeClock.now();
      const picture = typeof started === 'string' ? started : yield* driver.takePicture(SLOT_BYTES);
      imagerPower.set(false);
      if (typeof picture === 'string') return picture;
      album.set(path, picture);
      request.reply({ path, exposedAt, sizeBytes: picture.length });
      return undefined;
    },
    deletePicture: ({ path }) => (album.delete(path) ? undefined : 'unknown-id'),
  });

  serveDownloads(camera, {
    space: () => ({
      capacityBytes: PATHS.length * SLOT_BYTES,
      freeBytes: (PATHS.length - album.size) * SLOT_BYTES,
    }),
    list: () => Array.from(album, ([path, { length }]) => ({ path, sizeBytes: length })),
    open(path) {
      const picture = album.get(path);
      return picture ? readableOf(picture) : 'unknown-id';
    },
  });
}
