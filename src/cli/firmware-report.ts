import { basename } from 'node:path';
import { Option } from 'commander';
import { InputError } from '../core/errors.js';
import type { Happening } from '../ground/happenings.js';
import { checkOutputs, writeOutput } from '../host/files.js';
import { ADDR2LINE, sourceLines } from '../host/source-lines.js';
import type { ProgramImage } from '../sim/cortex-m/image.js';
import {
  describeLacks,
  describeUsage,
  type FirmwareUsage,
  functionsOf,
} from '../sim/cortex-m/inside/usage.js';
import { microcontrollersOf } from '../sim/cortex-m/microcontroller.js';
import type { World } from '../sim/world.js';
import { type FunctionPlace, lcovReport } from '../verify/reports/lcov.js';
import { paint } from './output.js';

/** A longer list of functions is left to the files. */
const MOST_NAMES = 8;
/** As `placeIn` writes it. */
const PLACE = /(0x[\da-f]{8}) \(([^()]+)\)/g;

export interface LcovOptions {
  readonly lcov?: string;
}

export const lcovOption = (): Option =>
  new Option('--lcov <file>', 'write which functions of the firmware were reached, as lcov');

export function firmwareLines(usages: readonly FirmwareUsage[] = []): string[] {
  return [
    ...usages.map((usage) => {
      const { node, neverReached } = usage;
      const isFew = neverReached.length > 0 && neverReached.length <= MOST_NAMES;
      const names = isFew ? ` (${neverReached.join(', ')})` : '';
      return paint(`Firmware of ${node}: ${describeUsage(usage)}${names}.`);
    }),
    ...describeLacks(usages).map((lack) => paint(`Not modelled: ${lack}.`, 'yellow')),
  ];
}

/** Adds file and line to each place in these texts, as far as the toolchain tells them. */
export function withSourceLines(image: ProgramImage, texts: readonly string[]): string[] {
  const addresses = [...texts.join('\n').matchAll(PLACE)].map(([, address]) => Number(address));
  const lines = sourceLines(image, [...new Set(addresses)]);
  const place = (whole: string, address: string, name: string): string => {
    const found = lines.get(Number(address));
    return found ? `${address} (${name}, ${basename(found.file)}:${found.line})` : whole;
  };
  return texts.map((text) => text.replace(PLACE, place));
}

/** The same for a story, each line by the firmware of its computer. */
export function placeStory(world: World, story: readonly Happening[]): Happening[] {
  const texts = new Map<Happening, string | undefined>();
  for (const { part, chip } of microcontrollersOf(world)) {
    const own = story.filter(({ computer }) => computer === part.name);
    const placed = withSourceLines(
      chip.image,
      own.map(({ text }) => text),
    );
    own.forEach((happening, index) => texts.set(happening, placed[index]));
  }
  return story.map((happening) => ({ ...happening, text: texts.get(happening) ?? happening.text }));
}

/**
 * Refuses before any flight what could not be written after it. Returns what writes the file, or
 * nothing without `--lcov`.
 */
export function prepareLcov(
  { lcov }: LcovOptions,
  worldOf: () => World,
): ((usages: readonly FirmwareUsage[] | undefined) => void) | undefined {
  if (lcov === undefined) return undefined;
  checkOutputs({ '--lcov': lcov }, []);
  const computers = microcontrollersOf(worldOf());
  if (computers.length === 0) throw new InputError('--lcov: no node runs firmware');
  const places = computers.flatMap(({ part: { name: node }, chip: { image } }) => {
    const functions = functionsOf(image);
    const lines = sourceLines(image, [...functions.values()]);
    if (lines.size === 0)
      throw new InputError(
        `--lcov: the source lines of ${node} need an ELF file built with -g, and ${ADDR2LINE} on the PATH`,
      );
    return [...functions].flatMap(([name, address]): FunctionPlace[] => {
      const line = lines.get(address);
      return line ? [{ node, name, ...line }] : [];
    });
  });
  return (usages = []) => writeOutput(lcov, lcovReport(places, usages));
}
