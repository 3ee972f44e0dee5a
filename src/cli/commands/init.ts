import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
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

/** Where a template's Makefile puts what it makes. */
const BUILD = 'build';
const COMPILER_STEP =
  '      - run: sudo apt-get update && sudo apt-get install -y gcc-arm-none-eabi\n';
/** The page to read next, for each template. */
const GUIDES = { bench: 'tutorial-bench.md', orbit: 'tutorial.md', firmware: 'own-firmware.md' };

type Template = keyof typeof GUIDES;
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

/** In order, so that `make` finds the C header no older than the dictionary that it is made from. */
function filesOf(template: Template): string[] {
  const folder = join(TEMPLATES, template);
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((file) => file.replaceAll(sep, '/'))
    .filter((file) => !file.startsWith(`${BUILD}/`) && statSync(join(folder, file)).isFile())
    .sort();
}

function manifestFor(name: string, folder: string, hasMakefile: boolean): string {
  const { devDependencies } = readManifest();
  // So that no script judges a stale build.
  const first = hasMakefile ? 'make && ' : '';
  const manifest = {
    name,
    private: true,
    type: 'module',
    scripts: {
      start: `${first}flatsat run .`,
      test: `${first}node --import flatsat/register --test mission.test.ts`,
      check: 'tsc',
      verify: `${first}flatsat verify . --report verify.html`,
      campaign: `${first}flatsat campaign . --runs 100`,
    },
    dependencies: { flatsat: flatsatFor(folder) },
    devDependencies: {
      typescript: devDependencies.typescript,
      '@types/node': devDependencies['@types/node'],
    },
  };
  return `${JSON.stringify(manifest, undefined, 2)}\n`;
}

function init(folder: string, options: { template: Template; json?: boolean }): void {
  const name = missionNameFor(folder);
  const read = (...path: string[]): string =>
    readFileSync(join(TEMPLATES, ...path), 'utf8').replaceAll(TEMPLATE_NAME, name);
  const own = filesOf(options.template);
  const hasMakefile = own.includes('Makefile');
  const setUp = hasMakefile ? COMPILER_STEP : '';
  const ignored = hasMakefile ? [...IGNORED, BUILD] : IGNORED;
  const files = new Map(own.map((file) => [file, read(options.template, file)]))
    .set('tsconfig.json', read('common', 'tsconfig.json'))
    .set(WORKFLOW, read('common', 'workflow.yml').replace(/^(?= +- run: npm install)/m, setUp))
    .set('package.json', manifestFor(name, folder, hasMakefile))
    .set('.gitignore', ignored.map((each) => `${each}\n`).join(''));
  // A project that is there already keeps its own settings.
  for (const file of ['package.json', 'tsconfig.json', '.gitignore', WORKFLOW])
    if (existsSync(join(folder, file))) files.delete(file);
  const taken = [...files.keys()].filter((file) => existsSync(join(folder, file)));
  if (taken.length > 0)
    throw new InputError(`${folder}: it already has ${taken.join(', ')}; nothing was written`);
  explaining(folder, () => {
    for (const file of files.keys()) mkdirSync(join(folder, dirname(file)), { recursive: true });
    for (const [file, text] of files) writeFileSync(join(folder, file), text, { flag: 'wx' });
  });

  const path = /^[./]|^\w:/.test(folder) ? folder : `./${folder}`;
  const typed = /^[\w./-]+$/.test(path) ? path : `"${path}"`;
  if (options.json === true) printJson({ mission: name, path, files: [...files.keys()] });
  else {
    printLines([
      paint(`Made the mission ${name}: ${[...files.keys()].join(', ')}`),
      '',
      ...(hasMakefile
        ? [paint(`  make -C ${typed}           build it, with arm-none-eabi-gcc`)]
        : []),
      paint(`  flatsat verify ${typed}    judge its recovery design`),
      paint(`  flatsat run ${typed}       fly it, with the console`),
      '',
      paint(`Next: ${join(PACKAGE_FOLDER, 'docs', GUIDES[options.template])}`),
    ]);
  }
}

export function addInit(program: Command): void {
  program
    .command('init')
    .argument('<dir>', 'the folder to put it in')
    .addOption(
      new Option('--template <name>', 'one computer on a bench, a 2U in orbit, or C on an STM32')
        .choices(Object.keys(GUIDES))
        .default('bench'),
    )
    .addOption(jsonOption())
    .addHelpText('after', examples('init mine --template orbit', 'verify ./mine'))
    .action(init);
}
