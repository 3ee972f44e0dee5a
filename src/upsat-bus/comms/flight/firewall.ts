import { DEVICE, FUNCTION, FUNCTION_SERVICE } from '../../dialect/functions.js';
import { APP } from '../../dialect/ids.js';
import { appIdOf, dataOf, scheduledIn, serviceOf } from '../../dialect/packet.js';

/** Without any one of these, no command could switch it on again. */
const VITAL: readonly (number | undefined)[] = [DEVICE.obc, DEVICE.eps, DEVICE.comms];

/** Whether a command would switch off a vital subsystem: at once, or later from the schedule. */
export function cutsVitalPower(command: Uint8Array): boolean {
  const scheduled = scheduledIn(command);
  if (scheduled) return cutsVitalPower(scheduled);
  const [action, device] = dataOf(command);
  return (
    appIdOf(command) === APP.eps &&
    serviceOf(command) === FUNCTION_SERVICE &&
    action === FUNCTION.off &&
    VITAL.includes(device)
  );
}
