import { largeDataService } from '../../upsat-bus/data/large-data-service.js';
import { CARD_SERVICES } from '../../upsat-bus/data/services.js';
import { timeService } from '../../upsat-bus/dialect/time.js';
import { epsFunctions } from '../../upsat-bus/eps/dictionary.js';
import { COMMS_SERVICES, OBC_SERVICES, profileOf } from '../../upsat-bus/profiles.js';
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
