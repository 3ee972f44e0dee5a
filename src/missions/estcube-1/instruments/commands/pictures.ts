import { noted, text, u8, u32 } from '../../../../core/index.js';
import { defineCommands } from '../../commands.js';
import { instant } from './attitude.js';

export const IMAGER = {
  device: { select: 0, clockHz: 10e6 },
  boresight: [1, 0, 0],
  widthPixels: 160,
  heightPixels: 120,
} as const;

const path = text(u8);

export const pictureCommands = defineCommands({
  takePicture: {
    id: 740,
    about: 'Take a picture into the camera’s RAM, which holds four',
    reply: { path, exposedAt: instant, sizeBytes: noted(u32, { unit: 'B' }) },
    replyName: 'picture',
  },
  deletePicture: {
    id: 741,
    about: 'Make room for another picture',
    args: { path },
    dangerous: true,
  },
});
