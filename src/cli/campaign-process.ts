import { InputError } from '../core/errors.js';
import { RecentMap } from '../core/recent-map.js';
import type { Order } from '../host/campaign/runner.js';
import { Campaign, type RunResult } from '../verify/campaign/campaign.js';
import type { Mission } from '../verify/mission.js';
import { readMonitorSheet } from '../verify/sheets/monitor-sheet.js';
import { findMission } from './find-mission.js';

export interface Task {
  /** A name or a path, as it was typed on this machine. */
  readonly mission: string;
  readonly order: Order;
  readonly seed: number;
}

/** An error loses its class on the way between processes, so one of input travels as its message. */
export type Answer = RunResult | { readonly refusal: string };

const campaigns = new RecentMap<string, Campaign>(8);

export function campaignOf(mission: Mission, order: Omit<Order, 'fingerprint'>): Campaign {
  const { sheet, ...options } = order;
  const monitors = typeof sheet === 'object' ? readMonitorSheet(sheet, mission) : sheet;
  return new Campaign(mission, { ...options, monitors });
}

async function setUp({ mission, order }: Task): Promise<Campaign> {
  const campaign = campaignOf(await findMission(mission), order);
  if (campaign.fingerprint() === order.fingerprint) return campaign;
  throw new InputError(
    `${mission} does not fly here as it did for the campaign: its code differs, or it uses the wall clock or Math.random`,
  );
}

/** What each process of the pool runs. */
export default async function fly(task: Task): Promise<Answer> {
  try {
    const key = JSON.stringify([task.mission, task.order]);
    const campaign = campaigns.get(key) ?? (await setUp(task));
    campaigns.set(key, campaign);
    return campaign.run(task.seed);
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    throw error;
  }
}
