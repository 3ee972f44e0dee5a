import {
  bool,
  enumeration,
  type EnumerationLayout,
  record,
  u8,
  u16,
  u32,
} from '../../core/layout/index.js';
import { type Microseconds, minutes } from '../../core/time.js';
import { ChannelBank } from '../../flight/power/channel-bank.js';
import type { Facility } from '../../flight/runtime/declared-node.js';
import { CHANNELS_ON } from '../../flight/runtime/facts.js';
import type { StatusBus } from '../../flight/runtime/status-bus.js';
import { contribute } from '../../spacecraft/declaration/contribution.js';
import type { NodePart } from '../../spacecraft/declaration/declaration.js';
import { device } from '../../spacecraft/declaration/device.js';
import type { Outline } from '../../spacecraft/declaration/outline.js';
import { fram } from '../memories/fram.js';
import { SELF_TESTS } from '../../flight/runtime/facilities.js';
import { batteryGauge } from './battery-gauge.js';
import { judgeNodes } from './single-nodes.js';
import { checkOptions, type NoOptions } from '../../spacecraft/declaration/rules.js';

/** A node that power cycles do not bring back may have a fault that passes all the same. */
const REST = minutes(30);

export const CHANNELS: Facility<ChannelBank> = { name: 'switched channels' };

/** A channel's code is its bit in `channelsOn` and `channelsTripped`. */
export function channelLayout(
  spacecraft: Outline,
  names = spacecraft.channels.map(({ name }) => name),
): EnumerationLayout {
  return enumeration(u8, Object.fromEntries(names.map((name) => [name, spacecraft.codeOf(name)])));
}

/** For any node: whether a channel is on, as the EPS last said. Nothing until it has been heard. */
export function channelReader(
  spacecraft: Outline,
  name: string,
): (status: StatusBus) => boolean | undefined {
  const code = spacecraft.codeOf(name);
  return (status) => {
    const mask = status.latest(CHANNELS_ON);
    return mask === undefined ? undefined : ((mask >>> code) & 1) === 1;
  };
}

/** Makes its node the EPS: it hangs on the battery, and has a channel for every other node and load. */
export function switchedChannels(options?: NoOptions): NodePart {
  checkOptions('switchedChannels', options, {});
  return {
    name: 'switchedChannels',
    role: 'eps',
    requires: ['power'],
    needs: [fram(), batteryGauge()],
    shares: [CHANNELS_ON],
    design(eps, spacecraft) {
      const { channels, nodes } = spacecraft;
      const mask = channels.length > 16 ? u32 : u16;
      const optional = channels.filter(({ use }) => use === 'optional').map(({ name }) => name);
      const optionalNodes = optional.filter((name) => nodes.some((node) => node.name === name));
      const among = (names: string[]): { channel: EnumerationLayout } => ({
        channel: channelLayout(spacecraft, names),
      });
      const functions = {
        powerCycle: {
          about: 'Switch a channel off and on again',
          args: { channel: channelLayout(spacecraft) },
          dangerous: true,
        },
        restChannel: {
          about: 'Keep a channel off for 30 min, and then try it again',
          args: among(optionalNodes),
        },
        allowChannel: {
          about: 'Keep a channel off for good, or let it be used again',
          args: { ...among(optional), allowed: bool },
          dangerous: true,
        },
      };
      const offered = Object.entries(functions).filter(
        ([, { args }]) => args.channel.labels.size > 0,
      );
      const outputs = device({
        kind: 'shared',
        simulate: ({ site }) =>
          channels.map(({ name, use }) => ({ name, use, model: site.channel(name) })),
        open: (all, life) =>
          all.map(({ name, use, model }) => ({
            name,
            port: model.port(life),
            isAutomatic: use === 'essential' || use === 'optional',
          })),
      });
      return contribute({
        devices: { channels: outputs },
        dictionary: {
          parameters: {
            channelsOn: { type: mask, about: 'A bit for each channel that is switched on' },
            channelsTripped: {
              type: mask,
              about: 'A bit for each channel that too much current has opened',
            },
          },
          functions: Object.fromEntries(offered) as typeof functions,
        },
        state: { layout: record({ forbidden: mask }), initial: { forbidden: 0 } },
        boot(board, node) {
          const { state, parameters } = node;
          const bank = node.install(CHANNELS, new ChannelBank(board.channels));
          const bits = new Map(optional.map((name) => [name, 1 << spacecraft.codeOf(name)]));
          const restsUntil = new Map<string, Microseconds>();
          for (const { name, use } of channels) if (use === 'always') bank.get(name).set(true);
          bank.hold(
            (name) =>
              (state.value.forbidden & (bits.get(name) ?? 0)) !== 0 ||
              node.now() < (restsUntil.get(name) ?? 0),
          );
          node.onBeat(() => bank.update());
          node.status.share(CHANNELS_ON, () => bank.maskOn);
          parameters.channelsOn.source = () => bank.maskOn;
          parameters.channelsTripped.source = () => bank.maskTripped;
          node.find(SELF_TESTS)?.push(() => bank.maskTripped === 0);
          node.provide({
            powerCycle: ({ channel }) => bank.cycle(channel),
            restChannel: ({ channel }) => void restsUntil.set(channel, node.now() + REST),
            allowChannel({ channel, allowed }) {
              const bit = bits.get(channel) ?? 0;
              const others = state.value.forbidden & ~bit;
              return state.set({ forbidden: (allowed ? others : others | bit) >>> 0 });
            },
          });
        },
        ...judgeNodes(eps, spacecraft),
        campaign: { commands: channels.length > 0 ? [`${eps.name}.powerCycle`] : [] },
      });
    },
  };
}
