// The mission, as the commands of `flatsat` take it.
import type { Mission } from 'flatsat';
import { PusProtocol } from 'flatsat/ground';
import { sheetFiles } from 'flatsat/host';
import { flyable } from 'flatsat/verify';
import { profile } from './dictionary.js';
import { boot } from './flight.js';
import { build } from './hardware.js';

const mission: Mission = {
  name: 'my-satellite',
  about: 'One computer and one thermometer',
  keyParameters: ['boardCelsius', 'boardSensorOk'],
  monitorSheets: sheetFiles(import.meta.url, 'monitors.csv'),
  failureSheets: sheetFiles(import.meta.url, 'failures.csv'),
  createProtocol: () => new PusProtocol([profile]),
  build,
  flyable: {
    obc: flyable({
      ports: (take) => ({
        umbilical: take.serial('umbilical', 115_200),
        i2c: take.i2c('i2c'),
        boardSensorPower: take.powerSwitch('board-switch'),
      }),
      boot,
    }),
  },
};

export default mission;
