import { InputError } from '../../core/errors.js';
import { u8 } from '../../core/layout/index.js';
import { type Band, isLow } from '../../flight/power/hysteresis.js';
import { IS_POWER_LOW } from '../../flight/runtime/facts.js';
import { contribute } from '../../spacecraft/declaration/contribution.js';
import type { NodePart } from '../../spacecraft/declaration/declaration.js';
import type { Outline } from '../../spacecraft/declaration/outline.js';
import { BATTERY } from './battery-gauge.js';
import { channelLayout, CHANNELS, switchedChannels } from './channels.js';
import { AMPLE_CHARGE } from './single-nodes.js';
import { checkOptions, fields, listOf, NUMBER, TEXT } from '../../spacecraft/declaration/rules.js';

/** In per cent of charge. */
export interface ChargeBand {
  readonly belowPercent: number;
  readonly untilPercent: number;
}

export interface SheddingStep extends ChargeBand {
  readonly channel: string;
}

const LOW_POWER: ChargeBand = { belowPercent: 40, untilPercent: 60 };
const USUAL = {
  optional: { belowPercent: 30, untilPercent: 50 },
  essential: { belowPercent: 10, untilPercent: 25 },
};

function bandOf(what: string, { belowPercent: low, untilPercent: high }: ChargeBand): Band {
  if (low > 0 && low < high && high <= AMPLE_CHARGE) return { low, high };
  throw new InputError(
    `${what}: belowPercent must be under untilPercent, and that ${AMPLE_CHARGE} at most`,
  );
}

function bandsOf(
  steps: readonly SheddingStep[] | undefined,
  spacecraft: Outline,
): Map<string, Band> {
  const usual = spacecraft.channels.flatMap(({ name, use }) =>
    use === 'optional' || use === 'essential' ? { channel: name, ...USUAL[use] } : [],
  );
  const bands = new Map<string, Band>();
  for (const step of steps ?? usual) {
    const { channel } = step;
    spacecraft.codeOf(channel);
    if (!usual.some((each) => each.channel === channel))
      throw new InputError(`${channel} cannot be shed: it feeds the hub, or a part switches it`);
    if (bands.has(channel)) throw new InputError(`${channel} has two steps`);
    bands.set(channel, bandOf(channel, step));
  }
  return bands;
}

/**
 * Switches loads off as the battery runs down, and tells all nodes when power is low. Unless told, it
 * sheds the radio's node below 10 %, and every other load but the hub below 30 %.
 */
export function loadShedding(
  steps?: readonly SheddingStep[],
  options: { readonly lowPower?: ChargeBand } = {},
): NodePart {
  const band = { belowPercent: NUMBER, untilPercent: NUMBER };
  checkOptions(
    'loadShedding',
    { steps },
    { steps: listOf(fields({ ...band, channel: TEXT }, ['channel'])) },
  );
  checkOptions('loadShedding', options, { lowPower: fields(band) });
  const { lowPower = LOW_POWER } = options;
  return {
    name: 'loadShedding',
    needs: [switchedChannels()],
    shares: [IS_POWER_LOW],
    design(_, spacecraft) {
      const bands = bandsOf(steps, spacecraft);
      const low = bandOf('lowPower', lowPower);
      const data = { channel: channelLayout(spacecraft) };
      return contribute({
        dictionary: {
          parameters: {
            loadsShed: { type: u8, about: 'How many loads are off to save the battery' },
          },
          events: {
            loadShed: { severity: 'medium', about: 'A load is off to save the battery', data },
            loadRestored: { severity: 'info', about: 'A load that was shed is back', data },
          },
        },
        boot(board, node) {
          const battery = node.use(BATTERY);
          // After a flat battery, loads must wait for the upper end of their bands.
          let isPowerLow = board.resetCause === 'power-on';
          const shed = new Set(isPowerLow ? bands.keys() : []);
          node.use(CHANNELS).hold((channel) => {
            const band = bands.get(channel);
            const wasShed = shed.has(channel);
            const isShed = band !== undefined && isLow(battery.percent, band, wasShed);
            if (isShed === wasShed) return isShed;
            if (isShed) shed.add(channel);
            else shed.delete(channel);
            if (node.parameters.uptime.raw > 0)
              node.raise(isShed ? 'loadShed' : 'loadRestored', { channel });
            return isShed;
          });
          node.onBeat(() => void (isPowerLow = isLow(battery.percent, low, isPowerLow)));
          node.status.share(IS_POWER_LOW, () => isPowerLow);
          node.parameters.loadsShed.source = () => shed.size;
        },
      });
    },
  };
}
