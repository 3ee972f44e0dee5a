import { u16 } from '../../core/layout/index.js';
import { ms } from '../../core/time.js';
import { GPS_TIME_MS, MASTER_TIME_MS } from '../../flight/runtime/facts.js';
import { GpsTime } from '../../flight/time/gps-time.js';
import { GpsDevice } from '../../sim/devices/gps.js';
import { contribute } from '../../spacecraft/declaration/contribution.js';
import type { NodePart } from '../../spacecraft/declaration/declaration.js';
import { device } from '../../spacecraft/declaration/device.js';
import { powerCycleAction } from '../names.js';
import { channelReader } from '../power/channels.js';
import { steadyClock, TIME } from './clocks.js';
import { checkOptions, type NoOptions } from '../../spacecraft/declaration/rules.js';

const BAUD = 9600;

const dictionary = {
  parameters: {
    gpsSilence: { type: u16, unit: 's', about: 'Since the GPS last spoke; 0 while it is off' },
    gpsRejections: { type: u16, about: 'GPS times in a row that no clock on board agreed with' },
  },
  events: {
    gpsSilent: { severity: 'low', about: 'The GPS receiver is silent' },
    gpsImplausible: { severity: 'medium', about: 'The GPS time agrees with no clock on board' },
  },
} as const;

const receiver = device({
  kind: 'receiver',
  simulate({ world, site, name, node }) {
    const supply = site.channel('gps');
    const model = new GpsDevice(world, site.space, { name, node, supply });
    supply.addLoad(() => model.powerW);
    return model;
  },
  open: (model, life) => model.port(life),
  take(source, name) {
    const port = source.serial(name, BAUD);
    return () => port;
  },
});

/** An NMEA receiver on a channel of its own. Its time counts only if a clock on board agrees. */
export function gps(options?: NoOptions): NodePart {
  checkOptions('gps', options, {});
  return {
    name: 'gps',
    requires: ['orbit', 'power'],
    needs: [steadyClock()],
    channels: [{ name: 'gps', use: 'optional' }],
    shares: [GPS_TIME_MS],
    design({ name }, spacecraft) {
      const isPowered = channelReader(spacecraft, 'gps');
      return contribute({
        devices: { gps: receiver },
        dictionary,
        boot(board, node) {
          const { status, parameters } = node;
          const { clock } = node.use(TIME);
          // The clock that it woke with is a witness still, after a wrong master has had it set.
          const wokeAt = clock.now() - node.now();
          const time = new GpsTime(node, board.gps, () => {
            const masterMs = status.fresh(MASTER_TIME_MS);
            return [clock.now(), masterMs ? ms(masterMs) : undefined, wokeAt + node.now()];
          });
          status.share(GPS_TIME_MS, () => Math.floor((time.now() ?? 0) / ms(1)));
          node.onBeat(() => {
            parameters.gpsSilence.set(time.silenceSeconds(isPowered(status) === true));
            parameters.gpsRejections.set(time.rejections);
          });
        },
        monitors: [
          `gpsSilence,,5 s,1,< 30,gpsSilent,${powerCycleAction(spacecraft, 'gps')}`,
          'gpsRejections,,5 s,1,< 3,gpsImplausible,',
        ],
        fmea: [
          `The GPS hangs,gps.hang,45 s,60 s,${name}.gpsSilence < 15`,
          `The GPS tells a wrong time,gps.wrong-time by=1h,45 s,60 s,${name}.gpsRejections >= 3`,
        ],
      });
    },
  };
}
