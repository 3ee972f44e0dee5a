import { command, defineService, report } from './service.js';

export const testService = defineService(17, {
  ping: command(1, 'Ask for a sign of life', {}),
  pong: report(2, 'A sign of life', {}),
});
