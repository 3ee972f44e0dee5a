// All that the node can say and be told. Flight code, ground, console and XTCE derive from it.
import { bool, f32, seconds } from 'flatsat';
import {
  defineDictionary,
  definePus,
  eventActionService,
  eventService,
  functionService,
  housekeepingService,
  monitoringService,
  testService,
} from 'flatsat/protocol';

export const dictionary = defineDictionary({
  name: 'obc',
  apid: 1,
  parameters: {
    boardCelsius: { id: 0, type: f32, unit: '°C', about: 'The temperature of the board' },
    boardSensorOk: { id: 1, type: bool, initial: true, about: 'Whether its sensor answers' },
  },
  events: {
    boardSensorSilent: { id: 1, severity: 'low', about: 'The board sensor does not answer' },
  },
  functions: {
    restartBoardSensor: { about: 'Power-cycle the board sensor' },
  },
  housekeeping: {
    status: {
      id: 1,
      about: 'All that the node measures',
      period: seconds(1),
      parameters: ['boardCelsius', 'boardSensorOk', 'uptime'],
    },
  },
});

export const profile = definePus(dictionary, {
  services: [
    housekeepingService,
    eventService,
    functionService,
    monitoringService,
    testService,
    eventActionService,
  ],
});
