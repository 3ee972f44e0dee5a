import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { type Command, Option } from 'commander';
import { InputError, matchName } from '../../core/errors.js';
import { explaining } from '../../host/system-errors.js';
import { BUILT_IN } from '../../missions/built-in.js';
import { PACKAGE_FOLDER, readManifest } from '../manifest.js';
import { examples, jsonOption } from '../options.js';
import { paint, printJson, printLines } from '../output.js';

const TEMPLATES = join(PACKAGE_FOLDER, 'templates');
const WORKFLOW = '.github/workflows/flatsat.yml';
const TEMPLATE_NAME = 'my-satellite';
/** Not in the template, since npm leaves a .gitignore out of a package. */
const IGNORED = [
  'node_modules',
  'flight-state',
  'flatsat-archive',
  'campaign-results',
  'verify.html',
];

type Dependencies = Partial<Record<'dependencies' | 'devDependencies', { flatsat?: string }>>;

/** A state folder belongs to a mission by its name, so a built-in's must not be taken. */
function missionNameFor(folder: string): string {
  const words = basename(resolve(folder))
    .toLowerCase()
    .match(/[a-z\d]+/g);
  const name = words?.join('-') ?? TEMPLATE_NAME;
  return matchName(name, [...BUILT_IN.keys()]) === undefined ? name : `my-${name}`;
}

/** Flatsat as the project that has installed this copy asks for it, or else the copy itself. */
function flatsatFor(folder: string): string {
  const project = resolve(PACKAGE_FOLDER, '..', '..');
  const path = join(project, 'package.json');
  const isInstalled = basename(dirname(PACKAGE_FOLDER)) === 'node_modules' && existsSync(path);
  const manifest = (isInstalled ? JSON.parse(readFileSync(path, 'utf8')) : {}) as Dependencies;
  const wanted =
    manifest.dependencies?.flatsat ?? manifest.devDependencies?.flatsat ?? `file:${PACKAGE_FOLDER}`;
  return wanted.startsWith('file:')
    ? `file:${relative(folder, resolve(project, wanted.slice('file:'.length)))}`
    : wanted;
}

function manifestFor(name: string, folder: string): string {
  const { devDependencies } = readManifest();
  const manifest = {
    name,
    private: true,
    type: 'module',
    scripts: {
      start: 'flatsat run .',
      test: 'node --import flatsat/register --test mission.test.ts',
      check: 'tsc',
      verify: 'flatsat verify . --report verify.html',
      campaign: 'flatsat campaign . --runs 100',
    },
    dependencies: { flatsat: flatsatFor(folder) },
    devDependencies: {
      typescript: devDependencies.typescript,
      '@types/node': devDependencies['@types/node'],
    },
  };
  return `${JSON.stringify(manifest, undefined, 2)}\n`;
}

function init(folder: string, options: { template: string; json?: boolean }): void {
  const name = missionNameFor(folder);
  const read = (...path: string[]): string =>
    readFileSync(join(TEMPLATES, ...path), 'utf8').replaceAll(TEMPLATE_NAME, name);
  const files = new Map(
    readdirSync(join(TEMPLATES, options.template)).map((file) => [
      file,
      read(options.template, file),
    ]),
  )
    .set('tsconfig.json', read('common', 'tsconfig.json'))
    .set(WORKFLOW, read('common', 'workflow.yml'))
    .set('package.json', manifestFor(name, folder))
    .set('.gitignore', IGNORED.map((each) => `${each}\n`).join(''));
  // A project that is there already keeps its own settings.
  for (const file of ['package.json', 'tsconfig.json', '.gitignore', WORKFLOW])
    if (existsSync(join(folder, file))) files.delete(file);
  const taken = [...files.keys()].filter((file) => existsSync(join(folder, file)));
  if (taken.length > 0)
    throw new InputError(`${folder}: it already has ${taken.join(', ')}; nothing was written`);
  explaining(folder, () => {
    mkdirSync(join(folder, dirname(WORKFLOW)), { recursive: true });
    for (const [file, text] of files) writeFileSync(join(folder, file), text, { flag: 'wx' });
  });

  const path = /^[./]|^\w:/.test(folder) ? folder : `./${folder}`;
  const typed = /^[\w./-]+$/.test(path) ? path : `"${path}"`;
  if (options.json === true) printJson({ mission: name, path, files: [...files.keys()] });
  else {
    printLines([
      paint(`Made the mission ${name}: ${[...files.keys()].join(', ')}`),
      '',
      paint(`  flatsat verify ${typed}    judge its recovery design`),
      paint(`  flatsat run ${typed}       fly it, with the console`),
      '',
      paint(
        `Next: ${join(PACKAGE_FOLDER, 'docs', options.template === 'bench' ? 'tutorial-bench.md' : 'tutorial.md')}`,
      ),
    ]);
  }
}

export function addInit(program: Command): void {
  program
    .command('init')
    .argument('<dir>', 'the folder to put it in')
    .addOption(
      new Option('--template <name>', 'one computer on a bench, or a 2U in orbit')
        .choices(['bench', 'orbit'])
        .default('bench'),
    )
    .addOption(jsonOption())
    .addHelpText('after', examples('init mine --template orbit', 'verify ./mine'))
    .action(init);
}
