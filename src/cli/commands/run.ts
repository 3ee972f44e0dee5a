import type { Command } from 'commander';
import { type Microseconds, ms, parseDuration } from '../../core/time.js';
import { Pacer, parseSpeed } from '../../host/pacer.js';
import { isDiskFull } from '../../host/system-errors.js';
import { firmwareUsage } from '../../sim/cortex-m/inside/usage.js';
import { withoutNodes } from '../../spacecraft/outside.js';
import { summarise } from '../../spacecraft/summary.js';
import { firmwareLines } from '../firmware-report.js';
import { gdbOption, type GdbOptions, serveGdb } from '../gdb-option.js';
import { showLive } from '../live-view.js';
import type { ControlOptions, MissionControl } from '../mission-control.js';
import {
  examples,
  firmwareOption,
  injectOption,
  jsonOption,
  missionArgument,
  monitorsOption,
  parsedOption,
  prepareFlight,
  repeatableOption,
  seedOption,
  skipOption,
  startOption,
  stateOption,
} from '../options.js';
import { satelliteOption, tleOption, stationOption } from '../orbit-options.js';
import { EXIT, outlive, printJson, printLines } from '../output.js';
import { withRadioOptions } from '../radio-options.js';
import { type LinkOptions, RunLinks } from '../run-links.js';
import { loadScenario, scenarioOption, type ScenarioOptions } from '../scenario-options.js';
import { checkServerAddress, withServerOptions } from '../server-options.js';
import { onStopSignal } from '../signals.js';

interface Options extends ScenarioOptions, ControlOptions, LinkOptions, GdbOptions {
  readonly speed?: number;
  readonly for?: Microseconds;
  readonly skip?: Microseconds;
  readonly without?: readonly string[];
  readonly commissioned?: boolean;
}

async function run(missionName: string, given: Options, command: Command): Promise<void> {
  const { skip = 0, without } = given;
  const options: Options = {
    ...given,
    isCommissioned: given.commissioned,
    adapt: without && ((mission) => withoutNodes(mission, without)),
  };
  const end = skip + (options.for ?? Infinity);
  // So that on-board time is the present once the skip is over.
  const defaultStart = Math.max(0, ms(Date.now()) - skip);
  const replay = await loadScenario(options, command);
  const simulation = await (replay?.prepare(end) ??
    prepareFlight(missionName, { ...options, defaultStart }, end));
  const pacer = new Pacer(simulation.world.timeline, Infinity);
  const links = new RunLinks(simulation, options);
  if (skip > 0) {
    // They open only after the skip, which may take minutes.
    await links.check();
    await checkServerAddress(options);
  }
  const endGdb = await serveGdb(simulation.world, options);
  const isServed = options.console || options.port !== undefined;
  let control: MissionControl | undefined;
  let stopShowing: (() => void) | undefined;
  onStopSignal(() => pacer.stop());
  // The live view may go to a log on the disk that fills.
  if (options.json !== true) outlive(isDiskFull);
  try {
    if (isServed || options.state !== undefined) {
      // Loaded only here, so that other commands start without SQLite and the web server.
      control = new (await import('../mission-control.js')).MissionControl(simulation, options);
    }
    await pacer.runUntil(skip);
    await links.open();
    pacer.speed = options.speed ?? simulation.mission.liveSpeed ?? 1;
    const address = isServed ? await control?.serve(pacer) : undefined;
    stopShowing = options.json === true ? undefined : showLive(simulation, pacer, address);
    await pacer.runUntil(end);
  } finally {
    stopShowing?.();
    links.close();
    control?.close();
  }
  await endGdb?.();
  const firmware = firmwareUsage(simulation.world);
  if (options.json === true) printJson(summarise(simulation));
  else if (firmware) printLines(firmwareLines(firmware));
  if (simulation.now === end && simulation.violations.length > 0) process.exitCode = EXIT.finding;
}

export function addRun(program: Command): void {
  const command = program
    .command('run')
    .addArgument(missionArgument())
    .addOption(
      parsedOption(
        '--speed <n|max>',
        'simulated seconds to each real one (default: 1, or 60 in orbit)',
        parseSpeed,
      ),
    )
    .addOption(
      parsedOption('--for <duration>', 'stop after this much simulated time', parseDuration),
    )
    .addOption(skipOption('fast-forward first'))
    .option('--commissioned', 'start with deployment and detumbling over');
  withRadioOptions(withServerOptions(command))
    .addOption(stateOption())
    .addOption(
      repeatableOption(
        '--link <name=url>',
        'plug serial://, tcp://, udp:// or kiss:// into a line',
      ),
    )
    .addOption(
      repeatableOption('--without <node>', 'leave a node out: its links lead to a real one'),
    )
    .option('--yamcs', 'serve bare packets on TCP 10015 (telemetry) and 10025 (commands)')
    .addOption(tleOption())
    .addOption(satelliteOption())
    .addOption(stationOption())
    .addOption(injectOption())
    .addOption(firmwareOption())
    .addOption(gdbOption())
    .addOption(scenarioOption())
    .addOption(monitorsOption())
    .addOption(seedOption())
    .addOption(startOption('the date at time zero (default: now)'))
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'run fdir-bench --state bench-state --speed 10',
        'run --link umbilical=tcp://127.0.0.1:5000',
        'run fdir-bench --without obc --link umbilical=serial:///dev/ttyUSB0',
        `run fdir-bench --inject 'sensor1.dead @ 5s'`,
      ),
    )
    .action(run);
}
