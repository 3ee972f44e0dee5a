import { bool, seconds } from '../../../core/index.js';
import { defineDictionary } from '../../../protocol/index.js';
import { HOUSEKEEPING_ID, Profile } from '../dictionary.js';
import { downloadCommands } from '../download-commands.js';
import { INSTRUMENT_COMMANDS, INSTRUMENTS } from '../instruments/dictionary.js';

export const dictionary = defineDictionary({
  name: 'camera',
  apid: 4,
  parameters: {
    isTimeSet: { id: 0, type: bool, about: 'Whether it has had the time from the EPS since boot' },
    ...INSTRUMENTS.camera.parameters,
  },
  events: INSTRUMENTS.camera.events,
  housekeeping: {
    housekeeping: {
      id: HOUSEKEEPING_ID,
      about: 'The state of the camera’s processor',
      period: seconds(30),
      parameters: ['isTimeSet', 'resetCause', 'uptime'],
    },
    ...INSTRUMENTS.camera.housekeeping,
  },
});

export const profile = new Profile(dictionary, [downloadCommands, ...INSTRUMENT_COMMANDS.camera]);
