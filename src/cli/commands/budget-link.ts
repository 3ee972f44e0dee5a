import type { Command, Option } from 'commander';
import { parseQuantity } from '../../core/quantity.js';
import { writeOutput } from '../../host/files.js';
import {
  linkReport,
  type LinkStudy,
  linkTable,
  linkVerdict,
  studyLink,
} from '../../analysis/reports/link.js';
import { examples, jsonOption, parsedOption } from '../options.js';
import { EXIT, formatTable, paint, printJson, printLines } from '../output.js';
import { minElevationOption, quantityOption, rounded } from '../quantities.js';

interface Options {
  readonly frequency: number;
  readonly power: number;
  readonly txGain: number;
  readonly rxGain: number;
  readonly losses: number;
  readonly sensitivity: number;
  readonly altitude: number;
  readonly minElevation: number;
  readonly report?: string;
  readonly json?: boolean;
}

function parseFrequencyMhz(text: string): number {
  if (/GHz$/.test(text)) return parseQuantity(text, { unit: 'GHz', min: 0.001, max: 300 }) * 1000;
  return parseQuantity(text, { unit: 'MHz', min: 1, max: 300_000 });
}

function parsePowerW(text: string): number {
  if (/dBm$/.test(text))
    return 10 ** (parseQuantity(text, { unit: 'dBm', min: -30, max: 90 }) / 10) / 1000;
  if (/mW$/.test(text)) return parseQuantity(text, { unit: 'mW', min: 0.001, max: 1e9 }) / 1000;
  return parseQuantity(text, { unit: 'W', min: 1e-6, max: 1e6 });
}

function gainOption(flags: string, whose: string): Option {
  return parsedOption(flags, `of the ${whose} antenna`, (text) =>
    parseQuantity(text.replace(/dB$/, 'dBi'), { unit: 'dBi', min: -60, max: 100 }),
  );
}

function studyJson({ link, altitudeKm, closes, lowest, overhead, points }: LinkStudy): object {
  const tidy = (point: object): object =>
    Object.fromEntries(Object.entries(point).map(([key, value]) => [key, rounded(+value, 2)]));
  return {
    ...link,
    altitudeKm,
    closes,
    lowest: tidy(lowest),
    overhead: tidy(overhead),
    points: points.map(tidy),
  };
}

function run(options: Options): void {
  const link = {
    frequencyHz: Math.round(options.frequency * 1e6),
    transmitPowerW: options.power,
    transmitGainDbi: options.txGain,
    receiveGainDbi: options.rxGain,
    otherLossesDb: options.losses,
    sensitivityDbm: options.sensitivity,
  };
  const study = studyLink(link, options.altitude, options.minElevation);
  if (options.report !== undefined) writeOutput(options.report, linkReport(study));
  const verdict = paint(linkVerdict(study), study.closes ? 'green' : 'red');
  if (options.json === true) printJson(studyJson(study));
  else printLines([...formatTable(linkTable(study)), '', verdict]);
  if (!study.closes) process.exitCode = EXIT.finding;
}

export function addLinkBudget(budget: Command): void {
  const losses = { unit: 'dB', min: 0, max: 200 };
  const sensitivity = { unit: 'dBm', min: -200, max: 0 };
  const altitude = { unit: 'km', min: 1, max: 1e6 };
  const options = [
    parsedOption('--frequency <MHz>', 'or as 2.425GHz', parseFrequencyMhz).default(436.5),
    parsedOption('--power <W>', 'transmitted; or as 500mW or 30dBm', parsePowerW).default(1),
    gainOption('--tx-gain <dBi>', 'transmitting').default(0),
    gainOption('--rx-gain <dBi>', 'receiving').default(14),
    quantityOption('--losses <dB>', 'cables, polarisation, pointing and air', losses).default(5),
    quantityOption('--sensitivity <dBm>', 'of the receiver', sensitivity).default(-116),
    quantityOption('--altitude <km>', 'of a circular orbit', altitude).default(500),
    minElevationOption().default(5),
  ];
  const command = budget
    .command('link')
    .description('a radio link’s margin, from the lowest elevation to overhead');
  for (const option of options) command.addOption(option);
  command
    .option('--report <file.html>', 'write a page with the table and a plot')
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples('budget link --frequency 433 --altitude 450 --rx-gain 33.1 --report link.html'),
    )
    .action(run);
}
