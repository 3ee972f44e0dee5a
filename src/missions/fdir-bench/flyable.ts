import { fram, norFlash } from '../../sim/memories/models.js';
import { flyable } from '../../spacecraft/flyable.js';
import { dictionary } from './dictionary.js';
import { boot } from './flight/boot.js';

/** The bench on a real computer. Its ports have the names of the simulated parts. */
export const benchNodes = {
  [dictionary.name]: flyable({
    ports: (take) => ({
      umbilical: take.serial('umbilical', 115_200),
      flash: take.memory('flash', norFlash()),
      fram: take.memory('fram', fram({ blockBytes: 2048 })),
      sensor1: { bus: take.i2c('i2c1'), power: take.powerSwitch('switch1') },
      sensor2: { bus: take.i2c('i2c2'), power: take.powerSwitch('switch2') },
      dieTemperature: take.analogInput('mcu-sensor'),
      sandbox: take.sandbox(),
    }),
    boot,
  }),
};
