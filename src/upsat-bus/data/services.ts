import { FUNCTION_SERVICE, powerCommands, setCommand } from '../dialect/functions.js';
import { defineService, type Service } from '../dialect/service.js';
import { scheduleService } from './schedule-service.js';
import { probeService, scienceService } from './science-service.js';
import { storageService } from './storage-service.js';

export const payloadFunctions = defineService(FUNCTION_SERVICE, {
  ...powerCommands(['camera', 'card']),
  takePicture: setCommand('camera', 'Take a picture into the photo store', {}),
});

/** What `startCard` serves. */
export const CARD_SERVICES: readonly Service[] = [scheduleService, storageService];
/** What `startPayloads` serves. */
export const PAYLOAD_SERVICES: readonly Service[] = [
  payloadFunctions,
  scienceService,
  probeService,
];
