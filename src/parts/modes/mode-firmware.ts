import { days } from '../../core/time.js';
import { Firmware, type FirmwareContract } from '../../flight/boot/firmware.js';
import { serveFirmware } from '../../flight/pus/services/firmware.js';
import type { Plain } from '../../hal/sandbox.js';
import { firmwareRejected } from '../../protocol/firmware/status.js';
import { firmwareService } from '../../protocol/pus/services/firmware.js';
import type { Contribution } from '../../spacecraft/declaration/contribution.js';
import type { NodePart } from '../../spacecraft/declaration/declaration.js';
import { IMAGE_SPACE, operations } from '../operations/operations.js';
import { MODE_RULE, modeLayoutOf, modes } from './modes.js';
import { checkOptions, type NoOptions } from '../../spacecraft/declaration/rules.js';

/** A trial must outlast the wait for the next pass. */
const TRIAL_TIME = days(1);

/** Lets the ground upload an image that exports `nextMode(situation)`. The table still has the last word. */
export function modeFirmware(options?: NoOptions): NodePart {
  checkOptions('modeFirmware', options, {});
  return {
    name: 'modeFirmware',
    needs: [modes(), operations()],
    design(_, spacecraft): Contribution {
      const known = modeLayoutOf(spacecraft)?.labels;
      const isMode = (value: Plain): value is string =>
        typeof value === 'string' && known?.has(value) === true;
      const contract: FirmwareContract = {
        target: spacecraft.declaration.name,
        memoryBytes: 1024 * 1024,
        steps: 100_000,
        selfTest(script) {
          const flags = {
            isDeployed: true,
            isPowerLow: false,
            isDetumbled: false,
            isFinished: false,
          };
          const result = script.call('nextMode', { mode: 'nominal', cause: 'none', ...flags });
          if (!result.ok) return result.message;
          return isMode(result.value) ? undefined : 'nextMode returned no mode';
        },
      };
      return {
        firmwareContract: contract,
        dictionary: { events: { firmwareRejected } },
        services: [firmwareService],
        boot(__, node) {
          const firmware = new Firmware(node, {
            ...contract,
            ...node.use(IMAGE_SPACE),
            trialTime: TRIAL_TIME,
          });
          node.install(MODE_RULE, (situation) => firmware.call('nextMode', situation, isMode));
          node.serve(() => [serveFirmware(firmware)]);
        },
      };
    },
  };
}
