import { bool, type Layout, u32, u48 } from '../../core/layout/index.js';

/** Something that one node tells all others once a second. Any node may read it by this. */
export interface Fact<Value = unknown> {
  readonly name: string;
  readonly layout?: Layout<Value>;
}

export interface SharedFact<Value = unknown> extends Fact<Value> {
  readonly layout: Layout<Value>;
}

/**
 * @example
 * const IS_WARM = fact('isWarm', bool);
 * node.share(IS_WARM, () => celsius > 20); // on the node that lists it in `shares`
 * node.fresh(IS_WARM); // on any node
 */
export function fact<Value>(name: string, layout: Layout<Value>): SharedFact<Value> {
  return { name, layout };
}

// What the parts tell each other. A time of 0 is none.

/** Its layout is made from the table of modes. */
export const MODE: Fact<string> = { name: 'mode' };
export const MASTER_TIME_MS = fact('timeMs', u48);
/** The EPS's clock, for a computer that has just booted or is about to take over. */
export const KEPT_TIME_MS = fact('keptTimeMs', u48);
export const GPS_TIME_MS = fact('gpsTimeMs', u48);
/** A bit for each switched channel, by its code. */
export const CHANNELS_ON = fact('channelsOn', u32);
export const IS_DEPLOYED = fact('isDeployed', bool);
export const IS_POWER_LOW = fact('isPowerLow', bool);
export const IS_DETUMBLED = fact('isDetumbled', bool);
/** A payload has nothing more to do in its mode. */
export const IS_FINISHED = fact('isFinished', bool);
