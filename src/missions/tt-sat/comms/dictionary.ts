import { defineDictionary } from '../../../protocol/index.js';
import { commsDictionary as upsat } from '../../../upsat-bus/flight/index.js';
import { statusOf, timedEvents, timedParameters } from '../entries.js';

export const dictionary = defineDictionary({
  ...upsat.spec,
  parameters: { ...upsat.spec.parameters, ...timedParameters },
  events: { ...upsat.spec.events, ...timedEvents },
  housekeeping: { ...upsat.spec.housekeeping, status: statusOf('framesSent framesReceived') },
});
