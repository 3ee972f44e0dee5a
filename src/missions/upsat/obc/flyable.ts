import { ms } from '../../../core/index.js';
import type { SpiBus } from '../../../flight/index.js';
import { flyable } from '../../../spacecraft/index.js';
import { BAUD, bootObc, PROBE_BAUD } from '../../../upsat-bus/flight/index.js';
import { cardModel, nodeMemory, WATCHDOG_TIMEOUT } from '../../../upsat-bus/index.js';

/** The Linux board has no SPI, so there `takePicture` fails. */
const NO_SPI: SpiBus = {
  *transfer() {
    yield ms(1);
    return 'timeout';
  },
};

/** The OBC on a real computer. Its ports have the names of the simulated parts. */
export const flyableObc = flyable({
  watchdogTimeout: WATCHDOG_TIMEOUT,
  ports: (take) => ({
    umbilical: take.serial('umbilical', BAUD),
    eps: take.serial('eps-uart', BAUD),
    adcs: take.serial('adcs-uart', BAUD),
    comms: take.serial('comms-uart', BAUD),
    probe: take.serial('probe-uart', PROBE_BAUD),
    memory: take.memory('obc-memory', nodeMemory),
    card: take.memory('card', cardModel),
    cardPower: take.powerSwitch('card-switch'),
    cameraPower: take.powerSwitch('camera-switch'),
    cameraBus: NO_SPI,
  }),
  boot: bootObc,
});
