import type { Command } from 'commander';
import { InputError, lookUp, within } from '../../core/errors.js';
import {
  durationWithin,
  formatDuration,
  type Microseconds,
  minutes,
  seconds,
  toSeconds,
} from '../../core/time.js';
import { checkOutputs, writeOutput } from '../../host/files.js';
import type { Probe } from '../../sim/buses/probe.js';
import { VcdRecorder } from '../../sim/buses/vcd.js';
import type { Simulation } from '../../spacecraft/simulation.js';
import {
  examples,
  type FlightOptions,
  injectOption,
  jsonOption,
  missionArgument,
  monitorsOption,
  parsedOption,
  prepareFlight,
  seedOption,
  skipOption,
} from '../options.js';
import { printJson, printLines } from '../output.js';

/** A bus that is never idle gives 2 GB in this time. */
const LONGEST = minutes(10);
const SLICE = seconds(1);

interface Options extends FlightOptions {
  readonly out: string;
  readonly bus?: string;
  readonly for: Microseconds;
  readonly skip?: Microseconds;
  readonly commissioned?: boolean;
}

function findBus({ world, mission }: Simulation, wanted: string | undefined): [string, Probe] {
  const buses = new Map([...world.probes].map((entry) => [entry[0], entry]));
  const [first, ...others] = buses.values();
  if (!first) throw new InputError(`${mission.name} has no I²C bus`);
  if (wanted !== undefined) return within('--bus', () => lookUp('I²C bus', wanted, buses));
  if (others.length === 0) return first;
  throw new InputError(`--bus must say which: ${[...buses.keys()].join(', ')}`);
}

async function exportVcd(missionName: string, options: Options): Promise<void> {
  const { skip = 0, out, commissioned: isCommissioned } = options;
  const end = skip + options.for;
  checkOutputs({ '--out': out }, [options.monitors, missionName]);
  const simulation = await prepareFlight(missionName, { ...options, isCommissioned }, end);
  const [bus, probe] = findBus(simulation, options.bus);
  writeOutput(out, '');
  simulation.run(skip);
  const recorder = new VcdRecorder(probe, bus);
  while (simulation.now < end) {
    simulation.run(Math.min(SLICE, end - simulation.now));
    writeOutput(out, recorder.take(), { append: true });
  }
  writeOutput(out, recorder.finish(end), { append: true });
  const { edges } = recorder;
  if (options.json === true) printJson({ file: out, bus, at: toSeconds(skip), edges });
  else
    printLines([`${out}: ${edges} edges on ${bus}, from ${formatDuration(skip)} into the flight`]);
}

export function addExportVcd(parent: Command): void {
  parent
    .command('vcd')
    .description('record the two lines of an I²C bus, for a logic-analyser program')
    .addArgument(missionArgument())
    .requiredOption('--out <file.vcd>', 'where to write it')
    .option('--bus <name>', 'which, where the mission has several')
    .addOption(
      parsedOption(
        '--for <duration>',
        'how long to record, up to 10min',
        durationWithin(1, LONGEST),
      ).default(seconds(10), '10s'),
    )
    .addOption(skipOption())
    .option('--commissioned', 'start with deployment over')
    .addOption(injectOption())
    .addOption(monitorsOption())
    .addOption(seedOption())
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        `export vcd fdir-bench --bus i2c1 --out bus.vcd --inject 'sensor1.sda-lock-up @ 2s'`,
        'export vcd reference --out bus.vcd --skip 1min --for 5s',
      ),
    )
    .action(exportVcd);
}
