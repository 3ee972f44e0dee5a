import { existsSync, mkdirSync, readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { formatDuration } from '../core/time.js';
import { checkFolderWritable, writeOutput } from '../host/files.js';
import { explaining } from '../host/system-errors.js';
import type { Finding } from '../verify/campaign/campaign.js';
import { type FirmwareSwap, formatScenario } from '../verify/campaign/scenario.js';
import type { Tally } from '../verify/campaign/tally.js';
import type { Mission } from '../spacecraft/mission.js';
import { campaignReport } from '../verify/reports/campaign.js';
import { pathFromScenario } from './scenario-options.js';

const USUAL_FOLDER = 'campaign-results';
const SUPERSEDED = 'superseded';
const REPORT_FILE = /^(?:report|summary)(?:-\d+-of-(\d+))?\.(?:html|json)$/;

export interface Shard {
  /** From 1. */
  readonly index: number;
  readonly count: number;
}

/** The files of one campaign. Shards can share a folder. */
export class Results {
  private readonly folder: string;

  constructor(
    private readonly mission: Mission,
    /** Nothing for a mission that is built in. */
    private readonly path: string | undefined,
    private readonly flags: { readonly out?: string; readonly shard?: Shard },
    private readonly swaps: readonly FirmwareSwap[],
  ) {
    this.folder = flags.out ?? USUAL_FOLDER;
    checkFolderWritable(this.folder);
  }

  readonly nameOf = (seed: number): string =>
    `${this.mission.name.replace(/[^\w-]/g, '_')}-${seed}.yaml`;

  readonly pathOf = (seed: number): string => join(this.folder, this.nameOf(seed));

  writeScenario({ scenario, violation }: Finding): void {
    const { folder, mission, path } = this;
    const { monitors = '' } = scenario;
    const placed = {
      ...scenario,
      mission: path === undefined ? mission.name : pathFromScenario(folder, path),
      monitors: monitors in mission.monitorSheets ? monitors : pathFromScenario(folder, monitors),
      firmware: this.swaps.map((swap) => ({ ...swap, file: pathFromScenario(folder, swap.file) })),
    };
    const comment = `At ${formatDuration(violation.at)}: ${violation.detail}`;
    writeOutput(this.pathOf(scenario.seed), formatScenario(placed, comment));
  }

  /**
   * Returns the path of the page. A clean campaign makes no folder unasked, but where there is one it
   * writes too, or an earlier failure would pass for its result.
   */
  writeReport(tally: Tally, summary: object): string | undefined {
    const { folder } = this;
    const { out, shard } = this.flags;
    if (out === undefined && tally.failures === 0 && !existsSync(folder)) return undefined;
    const suffix = shard ? `-${shard.index}-of-${shard.count}` : '';
    const page = join(folder, `report${suffix}.html`);
    writeOutput(page, campaignReport(tally, this.nameOf));
    writeOutput(
      join(folder, `summary${suffix}.json`),
      `${JSON.stringify(summary, undefined, 2)}\n`,
    );
    explaining(folder, () => this.putAsideOthers());
    return page;
  }

  /** The reports of a campaign that was split another way, which none of this one's will replace. */
  private putAsideOthers(): void {
    const { folder, flags } = this;
    for (const name of readdirSync(folder)) {
      const match = REPORT_FILE.exec(name);
      if (!match || match[1] === flags.shard?.count.toString()) continue;
      mkdirSync(join(folder, SUPERSEDED), { recursive: true });
      try {
        renameSync(join(folder, name), join(folder, SUPERSEDED, name));
      } catch (error) {
        // Another shard may have been quicker.
        if (existsSync(join(folder, name))) throw error;
      }
    }
  }
}
