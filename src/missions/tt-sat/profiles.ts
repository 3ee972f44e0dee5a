import {
  CARD_SERVICES,
  COMMS_SERVICES,
  epsFunctions,
  largeDataService,
  OBC_SERVICES,
  profileOf,
  timeService,
} from '../../upsat-bus/flight/index.js';
import { adcsFunctions, dictionary as adcs } from './adcs/dictionary.js';
import { dictionary as comms } from './comms/dictionary.js';
import { checkFunctions, dictionary as eps, thermalFunctions } from './eps/dictionary.js';
import { dictionary as obc, modeFunctions, watchFunctions } from './obc/dictionary.js';

export const obcProfile = profileOf(obc, [
  ...OBC_SERVICES,
  ...CARD_SERVICES,
  modeFunctions,
  watchFunctions,
]);
// UPSat's last, since its `powerCycle` takes any device.
export const epsProfile = profileOf(eps, [thermalFunctions, checkFunctions, epsFunctions]);
export const adcsProfile = profileOf(adcs, [timeService, adcsFunctions]);
export const commsProfile = profileOf(comms, [...COMMS_SERVICES, largeDataService]);
