import { type Sequence, sleep } from '../../core/sequence.js';
import { sumOf } from '../../core/statistics.js';
import { ms } from '../../core/time.js';
import { Mppt } from '../../flight/power/mppt.js';
import { contribute } from '../../spacecraft/declaration/contribution.js';
import type { NodePart } from '../../spacecraft/declaration/declaration.js';
import { device } from '../../spacecraft/declaration/device.js';
import { hundredths } from '../../flight/runtime/entries.js';
import { BATTERY } from './battery-gauge.js';
import { switchedChannels } from './channels.js';
import { checkOptions, type NoOptions } from '../../spacecraft/declaration/rules.js';

const CONVERTER_SETTLING = ms(2);

/** Tracks each group of panels by perturb and observe. Without it they stay at a fixed voltage. */
export function mppt(options?: NoOptions): NodePart {
  checkOptions('mppt', options, {});
  const solar = device({
    kind: 'shared',
    simulate: ({ site }) => site.trackers,
    open: (trackers, life) =>
      trackers.map(({ input, startVolts }) => ({ converter: input.port(life), startVolts })),
  });
  return {
    name: 'mppt',
    needs: [switchedChannels()],
    design: () =>
      contribute({
        devices: { solar },
        dictionary: {
          parameters: { solarWatts: { type: hundredths, unit: 'W', about: 'From all panels' } },
        },
        boot(board, node) {
          const battery = node.use(BATTERY);
          const trackers = board.solar.map(
            ({ converter, startVolts }) => new Mppt(converter, startVolts),
          );
          node.onBeat(function* (): Sequence {
            for (const tracker of trackers) tracker.perturb(battery.volts);
            yield* sleep(CONVERTER_SETTLING);
            for (const tracker of trackers) tracker.observe();
            node.parameters.solarWatts.set(sumOf(trackers, ({ watts }) => watts));
          });
        },
        keyParameters: ['solarWatts'],
      }),
  };
}
