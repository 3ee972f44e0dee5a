import { readFileSync } from 'node:fs';

/** The layers of docs/architecture.md, top row first. A layer imports only from rows below. */
const rows = [
  ['cli', 'console'],
  ['missions'],
  ['upsat-bus'],
  ['parts'],
  ['host'],
  ['analysis'],
  ['verify'],
  ['spacecraft'],
  ['sim', 'ground'],
  ['flight'],
  ['hal', 'protocol', 'astro'],
  ['core'],
];

const inLayers = (layers) => `^src/(${layers.join('|')})/`;
const downTo = (layer) => rows.slice(0, rows.findIndex((row) => row.includes(layer)) + 1).flat();
const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

const entryPoints = Object.values(JSON.parse(readFileSync('package.json', 'utf8')).exports)
  .filter(({ types }) => types)
  .map(({ types }) => `^${types.replace('./dist', 'src').replace('.d.ts', '\\.ts')}$`);

/** A part's types name the whole spacecraft, and the whole is made of parts. */
const declaration = '^src/spacecraft/declaration/';

/** All that `flatsat ground` and `sign` load as they start. It may load only more of the same. */
const station = [
  inLayers(['core', 'hal', 'protocol', 'astro', 'flight', 'ground']),
  '^src/host/(archive|server|links)/',
  '^src/host/state/(lock|manifest|manifest-file|version)\\.ts$',
  '^src/host/(csv|durable|files|kept-file|orbit-file|pacer|sheet-file|system-errors|text|workbook)\\.ts$',
  '^src/cli/commands/(ground|sign)\\.ts$',
  '^src/cli/(station|station-link|direct-client|find-mission|mission-control|live-view|views)\\.ts$',
  '^src/cli/(options|(client|orbit|radio|server)-options|firmware-notes|output|signals)\\.ts$',
  '^src/(missions/built-in|spacecraft/outside|verify/happenings)\\.ts$',
];

export default {
  forbidden: [
    forbid('no-cycles', { pathNot: declaration }, { circular: true }),
    forbid(
      'no-cycles-of-values',
      { path: declaration },
      { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } },
    ),
    forbid(
      'a-mission-uses-only-public-entry-points',
      { path: '^src/missions/([^/]+)/' },
      { path: '^src/', pathNot: ['^src/missions/$1/', ...entryPoints] },
    ),
    forbid(
      'no-mission-is-a-library',
      { path: '^src/missions/[^/]+/' },
      { path: ['^src/index', '^src/missions/index'] },
    ),
    forbid(
      'only-the-list-names-a-mission',
      { pathNot: '^src/missions/' },
      { path: '^src/missions/[^/]+/' },
    ),
    ...rows
      .flat()
      .map((layer) =>
        forbid(
          `${layer}-imports-only-from-below`,
          { path: inLayers([layer]) },
          { path: inLayers(downTo(layer).filter((other) => other !== layer)) },
        ),
      ),
    forbid(
      'flight-code-does-not-know-it-is-simulated',
      { path: '^src/(missions|upsat-bus)/.*(flight/|dictionary)' },
      {
        path: [
          inLayers(downTo('sim').filter((layer) => !/missions|upsat-bus/.test(layer))),
          '^src/upsat-bus/index',
        ],
      },
    ),
    // A rule of reach would count types too. This closed list holds nothing of sim/, nor Simulation.
    forbid(
      'a-real-station-loads-no-simulator',
      { path: station },
      { path: '^src/', pathNot: station, dependencyTypesNot: ['type-only', 'dynamic-import'] },
    ),
    forbid(
      'only-host-and-cli-touch-node',
      { path: '^src/', pathNot: inLayers(['cli', 'host']) },
      { dependencyTypes: ['core'] },
    ),
  ],
  options: {
    exclude: '\\.test\\.ts$',
    doNotFollow: 'node_modules',
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'default'] },
  },
};
