import type { Command } from 'commander';
import type { Place } from '../../astro/frames.js';
import { Orbit } from '../../astro/orbit.js';
import { findPasses, type Pass, type Span } from '../../astro/passes.js';
import { Station } from '../../astro/station.js';
import { within } from '../../core/errors.js';
import { days, durationWithin, type Microseconds, ms, toSeconds } from '../../core/time.js';
import { formatUtc, parseUtc, type UnixTime } from '../../core/utc.js';
import { readOrbitFile } from '../../host/orbit-file.js';
import { examples, jsonOption, parsedOption } from '../options.js';
import { checkAge, satelliteOption, tleOption, stationOption } from '../orbit-options.js';
import { formatTable, note, printJson, printLines } from '../output.js';
import { minElevationOption, rounded } from '../quantities.js';

const LONGEST_WINDOW_DAYS = 366;

interface Options {
  readonly tle: string;
  readonly satellite?: string;
  readonly station: Place;
  readonly from?: UnixTime;
  readonly for: Microseconds;
  readonly minElevation: number;
  readonly json?: boolean;
}

const toMs = (time: UnixTime): string => formatUtc(ms(Math.round(time / ms(1))));
const toSecond = (time: UnixTime): string => toMs(time + ms(500)).slice(0, 19);
const isPartial = (pass: Pass, window: Span): boolean =>
  pass.start === window.start || pass.end === window.end;

function passJson(pass: Pass, window: Span): object {
  return {
    aos: toMs(pass.start),
    los: toMs(pass.end),
    maxElevationDeg: rounded(pass.atCulmination.elevationDeg, 3),
    culmination: toMs(pass.culmination),
    aosAzimuthDeg: rounded(pass.atStart.azimuthDeg, 2),
    losAzimuthDeg: rounded(pass.atEnd.azimuthDeg, 2),
    rangeAtMaxKm: rounded(pass.atCulmination.rangeKm, 1),
    partial: isPartial(pass, window),
  };
}

function passRow(pass: Pass, window: Span): string[] {
  const { atStart, atCulmination, atEnd } = pass;
  return [
    toSecond(pass.start).replace('T', ' '),
    toSecond(pass.end).slice(11),
    `${(toSeconds(pass.end - pass.start) / 60).toFixed(1)} min`.padStart(8),
    `${atCulmination.elevationDeg.toFixed(1)}°`.padStart(7),
    [atStart, atEnd].map(({ azimuthDeg }) => `${azimuthDeg.toFixed(0)}°`.padStart(4)).join(' to '),
    `${atCulmination.rangeKm.toFixed(0)} km`.padStart(7),
    isPartial(pass, window) ? 'cut off by the window' : '',
  ];
}

async function run(options: Options): Promise<void> {
  const { tle, satellite, from = ms(Date.now()), minElevation } = options;
  const window = { start: from, end: from + options.for };
  const orbit = new Orbit(await readOrbitFile(tle, { satellite, near: from }));
  const passes = within(tle, () => {
    checkAge(orbit, window, '--from');
    return findPasses(orbit, new Station(options.station, minElevation), window);
  });
  const heading = ['rises (UTC)', 'sets', 'lasts', 'highest', 'azimuth', 'range', ''];
  if (options.json === true) printJson(passes.map((pass) => passJson(pass, window)));
  else if (passes.length > 0)
    printLines(formatTable([heading, ...passes.map((pass) => passRow(pass, window))]));
  else note(`${orbit.elements.name} does not rise above ${minElevation}° in that time`);
}

export function addPasses(program: Command): void {
  program
    .command('passes')
    .addOption(tleOption().makeOptionMandatory())
    .addOption(satelliteOption())
    .addOption(stationOption().makeOptionMandatory())
    .addOption(parsedOption('--from <time>', 'UTC; without it, now', parseUtc))
    .addOption(
      parsedOption(
        '--for <duration>',
        'how far to look',
        durationWithin(ms(1), days(LONGEST_WINDOW_DAYS)),
      ).default(days(1), '1d'),
    )
    .addOption(minElevationOption().default(0))
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples('passes --tle iss.txt --station 48.1,11.6,520 --for 2d --min-elevation 10'),
    )
    .action(run);
}
