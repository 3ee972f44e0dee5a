import { statSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { InputError, messageOf } from '../core/errors.js';
import { explaining } from '../host/system-errors.js';

const INDEX_FILES = ['index.ts', 'index.js'];
const SOURCE_FILE = /\.[cm]?[jt]s$/;

/** Users' code gets the Flatsat that is running it, whichever copy is installed beside it, or none. */
async function entryPoints(): Promise<Record<string, unknown>> {
  return {
    flatsat: await import('../index.js'),
    'flatsat/core': await import('../core/index.js'),
    'flatsat/astro': await import('../astro/index.js'),
    'flatsat/protocol': await import('../protocol/index.js'),
    'flatsat/flight': await import('../flight/index.js'),
    'flatsat/sim': await import('../sim/index.js'),
    'flatsat/ground': await import('../ground/index.js'),
    'flatsat/verify': await import('../verify/index.js'),
    'flatsat/spacecraft': await import('../spacecraft/index.js'),
    'flatsat/parts': await import('../parts/index.js'),
    'flatsat/host': await import('../host/index.js'),
    'flatsat/upsat-bus': await import('../upsat-bus/index.js'),
    'flatsat/upsat-bus/flight': await import('../upsat-bus/flight/index.js'),
    'flatsat/missions': await import('../missions/index.js'),
  };
}

function sourceFileAt(path: string): string {
  if (explaining(path, () => statSync(path)).isDirectory()) {
    const files = INDEX_FILES.map((name) => join(path, name));
    const found = files.find((file) => statSync(file, { throwIfNoEntry: false })?.isFile());
    if (found === undefined) throw new InputError(`${path}: the folder has no ${INDEX_FILES[0]}`);
    return found;
  }
  if (!SOURCE_FILE.test(path))
    throw new InputError(`${path}: it is no TypeScript or JavaScript file`);
  return path;
}

/** The innermost line of users' own code that an error passed through, as `file:line`. */
export function placeInUserCode(error: unknown): string | undefined {
  const own = resolve(import.meta.dirname, '..');
  const stack = error instanceof Error ? (error.stack ?? '') : '';
  for (const [, file = '', line = ''] of stack.matchAll(
    /(?:^|[\s(])((?:[A-Z]:)?[/\\][^\n():]+\.[cm]?[jt]s):(\d+)/g,
  )) {
    if (!file.startsWith(own) && !file.includes('node_modules'))
      return `${relative('', file)}:${line}`;
  }
  return undefined;
}

/** Runs a TypeScript or JavaScript file, or a folder's index, and gives its default export. */
export async function importUserCode(path: string): Promise<unknown> {
  const file = sourceFileAt(path);
  const { createJiti } = await import('jiti');
  const jiti = createJiti(import.meta.url, {
    virtualModules: await entryPoints(),
    // Its proxies would slow flight code, and its cache would leave files in users' folders.
    interopDefault: false,
    fsCache: false,
  });
  try {
    return (await jiti.import<{ default?: unknown }>(resolve(file))).default;
  } catch (error) {
    const [cause = ''] = messageOf(error).split('\n');
    throw new InputError(`${placeInUserCode(error) ?? file}: ${cause.trim()}`);
  }
}

/** An error that passed through users' own code is their input's. Any other is thrown on. */
export function blameUserCode(error: unknown): InputError {
  const place = placeInUserCode(error);
  if (place === undefined) throw error;
  return new InputError(`${place}: ${messageOf(error)}`);
}
