/** The layers of docs/architecture.md, top row first. A layer imports only from rows below. */
const rows = [
  ['cli', 'console'],
  ['missions'],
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

export default {
  forbidden: [
    forbid('no-cycles', {}, { circular: true }),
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
      { path: '^src/missions/.+/(flight/|dictionary)' },
      { path: inLayers(downTo('sim').filter((layer) => layer !== 'missions')) },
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
