// All that the node can say. The ground reads this, and `make` turns it into firmware/dictionary.h.
import { bool, calibrated, i16, seconds } from 'flatsat';

export const dictionary = {
  parameters: {
    boardCelsius: {
      id: 0,
      type: calibrated(i16, { countsPerUnit: 16 }),
      unit: '°C',
      about: 'The temperature of the board',
    },
    isSensorOk: { id: 1, type: bool, about: 'Whether its sensor works' },
  },
  events: {
    busCleared: { id: 1, severity: 'low', about: 'The I²C bus was clocked by hand' },
    sensorRestarted: { id: 2, severity: 'medium', about: 'The sensor was power-cycled' },
  },
  housekeeping: {
    status: {
      id: 1,
      about: 'All that the node measures',
      period: seconds(1),
      parameters: ['boardCelsius', 'isSensorOk', 'uptime'],
    },
  },
} as const;
