import type { RecordLayout, ValueOf } from '../core/layout/index.js';
import type { Dictionary } from '../protocol/dictionary.js';
import { dictionary as adcs } from './adcs/dictionary.js';
import { dictionary as comms } from './comms/dictionary.js';
import {
  HOUSEKEEPING_SERVICE,
  parameterReport,
  STRUCTURE,
  structureReport,
} from './dialect/housekeeping.js';
import { defineService } from './dialect/service.js';
import { dictionary as eps } from './eps/dictionary.js';
import { dictionary as obc } from './obc/dictionary.js';

const partOf = (dictionary: Dictionary): RecordLayout =>
  parameterReport(dictionary, 'extendedHealth').layout;

/** Each node's extended health, one after another. A node that is silent has zeros. */
const EXTENDED_WOD_PARTS = {
  obc: partOf(obc),
  comms: partOf(comms),
  adcs: partOf(adcs),
  eps: partOf(eps),
};

export const extendedWodService = defineService(HOUSEKEEPING_SERVICE, {
  extendedWod: structureReport(
    STRUCTURE.extendedWod,
    'The health of all nodes',
    EXTENDED_WOD_PARTS,
  ),
});

export type ExtendedWod = ValueOf<typeof extendedWodService.extendedWod.layout>;
