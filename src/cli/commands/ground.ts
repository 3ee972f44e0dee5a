import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError, quote } from '../../core/errors.js';
import { type Microseconds, parseDuration, toSeconds } from '../../core/time.js';
import type { Operations } from '../../ground/operations.js';
import { checkFolderWritable } from '../../host/files.js';
import { InUseError } from '../../host/state/lock.js';
import { STATE_MANIFEST } from '../../host/state/manifest.js';
import { isDiskFull } from '../../host/system-errors.js';
import type { SeenEvent } from '../../spacecraft/simulation.js';
import { showLive } from '../live-view.js';
import { type ControlOptions, MissionControl } from '../mission-control.js';
import { examples, jsonOption, missionArgument, monitorsOption, parsedOption } from '../options.js';
import { withOrbitOptions } from '../orbit-options.js';
import { note, outlive, printJson } from '../output.js';
import { withKeyOptions } from '../radio-options.js';
import { withServerOptions } from '../server-options.js';
import { onStopSignal } from '../signals.js';
import {
  openStation,
  type StationLink,
  stationLinkOption,
  type StationOptions,
} from '../station.js';

const ARCHIVES = 'flatsat-archive';
/** For `--json`, which lists the earliest. The archive has them all. */
const MOST_EVENTS = 100_000;

interface Options extends StationOptions, Omit<ControlOptions, 'state'> {
  readonly link: StationLink;
  readonly archive?: string;
  readonly for?: Microseconds;
  readonly json?: boolean;
}

/** In the working folder, or at home for a station that is started where it may not write. */
function usualFolder(mission: string): string {
  const path = join(ARCHIVES, encodeURIComponent(mission));
  try {
    checkFolderWritable(path);
    return path;
  } catch {
    return join(homedir(), path);
  }
}

/** A second station for one mission takes the next folder, unless it was told which to use. */
function startArchiving(operations: Operations, options: Options): MissionControl {
  const first = options.archive ?? usualFolder(operations.mission.name);
  for (let count = 1; ; count++) {
    const state = count === 1 ? first : `${first}-${count}`;
    try {
      const control = new MissionControl(operations, { ...options, state });
      if (control.isKept) note(`telemetry is kept in ${resolve(state)}`);
      return control;
    } catch (error) {
      if (!(error instanceof InUseError) || options.archive !== undefined) throw error;
    }
  }
}

async function operate(missionName: string, options: Options): Promise<void> {
  const { archive } = options;
  if (archive === '') throw new InputError('--archive: the folder has no name');
  if (archive !== undefined && existsSync(join(archive, STATE_MANIFEST)))
    throw new InputError(
      `--archive: ${quote(archive)} is a simulated satellite’s state folder; name another`,
    );
  let control: MissionControl | undefined;
  const { operations, pacer, link } = await openStation(missionName, options.link, options, {
    keepsPackets: () => control?.isWriting === true,
  });
  const events: SeenEvent[] = [];
  operations.ground.packets.subscribe(({ node, meaning: { event } }) => {
    if (event && events.length < MOST_EVENTS)
      events.push({ at: toSeconds(operations.now), node, name: event.type.name });
  });
  let stopShowing: (() => void) | undefined;
  onStopSignal(() => pacer.stop());
  // The live view may go to a log on the disk that fills.
  if (options.json !== true) outlive(isDiskFull);
  try {
    control = startArchiving(operations, options);
    const isServed = options.console || options.port !== undefined;
    const address = isServed ? await control.serve(pacer) : undefined;
    stopShowing = options.json === true ? undefined : showLive(operations, pacer, address);
    await pacer.runUntil(options.for ?? Infinity);
  } finally {
    stopShowing?.();
    link.close();
    control?.close();
  }
  if (options.json !== true) return;
  const { mission, ground } = operations;
  printJson({ mission: mission.name, counts: ground.counts, events, parameters: ground.shown });
}

export function addGround(program: Command): void {
  const command = program
    .command('ground')
    .addArgument(missionArgument())
    .addOption(stationLinkOption().makeOptionMandatory())
    .option('--archive <dir>', `keep the archive in this folder (default: ${ARCHIVES}/MISSION)`)
    .addOption(parsedOption('--for <duration>', 'stop after this long', parseDuration));
  withOrbitOptions(withKeyOptions(withServerOptions(command)))
    .addOption(monitorsOption())
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'ground fdir-bench --link serial:///dev/ttyUSB0',
        `ground ./mine --link 'udp://127.0.0.1:10015?to=127.0.0.1:10025'`,
        'ground reference --link kiss://127.0.0.1:8001 --radio-key radio.key',
        'ground ./mine --link kiss://127.0.0.1:8001 --tle mine.txt --station 58.26,26.46,70',
      ),
    )
    .action(operate);
}
