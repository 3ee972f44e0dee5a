import { type Band, UHF } from '../../../sim/index.js';
import {
  addComms as addUpsatComms,
  type CommsHardware,
  type UpsatPlatform,
} from '../../../upsat-bus/index.js';
import { commsCosts } from '../costs.js';
import { addTicks } from '../platform.js';
import { commsTable } from '../timetables.js';
import { bootComms } from './flight/boot.js';

/** The original's link budget, which stands for both ways here. The sensitivity is that of its radio. */
const LINK = { frequencyHz: 433e6, transmitPowerW: 1, otherLossesDb: 5.05, sensitivityDbm: -117 };
const GAINS_DBI = { satellite: 0, dish: 33.1 };

export const BAND: Band = {
  ...UHF,
  about: 'A transceiver: 433 MHz, AX.25 at 9600 baud',
  down: { ...LINK, transmitGainDbi: GAINS_DBI.satellite, receiveGainDbi: GAINS_DBI.dish },
  up: { ...LINK, transmitGainDbi: GAINS_DBI.dish, receiveGainDbi: GAINS_DBI.satellite },
  idlePowerW: 0.05,
};

export function addComms(platform: UpsatPlatform, isAntennaOut: () => boolean): CommsHardware {
  const comms = addUpsatComms(platform, {
    isAntennaOut,
    band: BAND,
    boot(board, life) {
      const timed = { ...board, cpuThermometer: board.thermometer, taskTimers: clock.port(life) };
      bootComms(timed, platform.setup.policyOf('comms'));
    },
  });
  const clock = addTicks(platform, comms.computer, commsTable, commsCosts);
  return comms;
}
