import type { Dictionary } from '../protocol/dictionary.js';
import { adcsFunctions, dictionary as adcs } from './adcs/dictionary.js';
import { commsFunctions, dictionary as comms } from './comms/dictionary.js';
import { largeDataService } from './data/large-data-service.js';
import { CARD_SERVICES, PAYLOAD_SERVICES } from './data/services.js';
import { eventService } from './dialect/events.js';
import { housekeepingService, parameterReports } from './dialect/housekeeping.js';
import { Profile, type Service } from './dialect/service.js';
import { testService } from './dialect/test.js';
import { timeService } from './dialect/time.js';
import { verificationService } from './dialect/verification.js';
import { wodService } from './dialect/wod.js';
import { dictionary as eps, epsFunctions } from './eps/dictionary.js';
import { extendedWodService } from './extended-wod.js';
import { dictionary as obc } from './obc/dictionary.js';

/** A node with services 1, 3, 5 and 17, which all have, and its own. */
export function profileOf(dictionary: Dictionary, own: readonly Service[]): Profile {
  const common = [verificationService, housekeepingService, eventService, testService];
  return new Profile(dictionary, [...common, parameterReports(dictionary), ...own]);
}

/** What `startObc` serves. */
export const OBC_SERVICES: readonly Service[] = [timeService, wodService, extendedWodService];
/** What `startComms` serves. */
export const COMMS_SERVICES: readonly Service[] = [commsFunctions, extendedWodService];

export const obcProfile = profileOf(obc, [...OBC_SERVICES, ...CARD_SERVICES, ...PAYLOAD_SERVICES]);
export const epsProfile = profileOf(eps, [epsFunctions]);
export const adcsProfile = profileOf(adcs, [timeService, adcsFunctions]);
export const commsProfile = profileOf(comms, [...COMMS_SERVICES, largeDataService]);
